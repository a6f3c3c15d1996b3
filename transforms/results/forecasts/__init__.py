"""How many failures are to come, and on which cars?"""

from collections.abc import Callable, Iterable
from functools import partial

from estimators.parallel import map_on_threads
from schemas.declaration import Result
from schemas.period import DAYS_PER_MONTH
from schemas.tables.forecasts import FAILURE_FORECASTS, FORECASTS, REPAIR_DEMAND
from transforms.results.context import Context
from transforms.results.forecasts.car_risks import add_car_chances, add_car_risks
from transforms.results.forecasts.counts import add_track_record, all_failures, first_failures
from transforms.results.forecasts.demand import Demands
from transforms.results.forecasts.factors import add_monthly_rates, add_rate_factors
from transforms.results.forecasts.study import begin_forecast
from transforms.results.rows import Rows
from warehouse.memory import release_memory
from warehouse.queries import Row

MOST_SPELLS_AHEAD = 2_000_000
"""Of all the studies that are begun early, since their models then wait in memory together."""


def begin_early(context: Context) -> None:
    demands = Demands(context)
    for name in demands.study_order()[: MOST_SPELLS_AHEAD // max(context.history.spells.size, 1)]:
        spans = _spans(context, name)
        context.begun["forecasts", name] = begin_forecast(context, name, spans)
        demands.begin_early(name, spans)


def analyse(context: Context) -> Rows:
    """Reads `comparisons`."""
    rows, demands = Rows(), Demands(context)
    for name in demands.study_order():
        _add_study(rows, context, name, demands)
    return rows


def _spans(context: Context, name: str) -> dict[int, float]:
    return {x: x * DAYS_PER_MONTH for x in context.studies[name].settings.months_ahead}


def _add_study(rows: Rows, context: Context, name: str, demands: Demands) -> None:
    """A large fleet's model is freed on return, before the next study's is fitted."""
    begun = context.begun.pop(("forecasts", name), None)
    get_study = begun or begin_forecast(context, name, _spans(context, name))
    release_memory(context.db)
    study = get_study()
    release_memory(context.db)
    _add_each(rows.about(study=name), REPAIR_DEMAND, demands.of(study))
    steps: list[Callable[[Rows], None]] = [
        partial(_add_each, result=FORECASTS, found=first_failures(study)),
        partial(_add_each, result=FAILURE_FORECASTS, found=all_failures(study)),
        partial(add_track_record, study=study),
    ]
    if forecast := study.forecasts.all_failures:
        # No other step uses the warehouse, which serves one thread at a time.
        steps.insert(0, partial(add_car_risks, db=context.db, study=study, forecast=forecast))
        for add in (add_rate_factors, add_monthly_rates, add_car_chances):
            steps.append(partial(add, study=study, forecast=forecast))

    def rows_of(step: Callable[[Rows], None]) -> Rows:
        step(own := Rows().about(study=name))
        return own

    for found in map_on_threads(rows_of, steps, study.spells.size):
        rows.extend(found)


def _add_each(rows: Rows, result: Result, found: Iterable[Row]) -> None:
    for row in found:
        rows.add(result, **row)
