"""How many failures are to come, and on which cars?"""

from collections.abc import Callable

from schemas.period import DAYS_PER_MONTH
from schemas.tables.forecasts import FAILURE_FORECASTS, FORECASTS, REPAIR_DEMAND
from transforms.results.context import Context
from transforms.results.forecasts.car_risks import add_car_chances, add_car_risks
from transforms.results.forecasts.counts import add_track_record, all_failures, first_failures
from transforms.results.forecasts.demand import Demands
from transforms.results.forecasts.factors import add_monthly_rates, add_rate_factors
from transforms.results.forecasts.study import StudyForecast, begin_forecast
from transforms.results.rows import Rows


def begin_early(context: Context) -> None:
    for name in Demands(context).study_order():
        context.begun["forecasts", name] = _begin(context, name)


def _begin(context: Context, name: str) -> Callable[[], StudyForecast]:
    months_ahead = context.studies[name].settings.months_ahead
    return begin_forecast(context, name, {x: x * DAYS_PER_MONTH for x in months_ahead})


def analyse(context: Context) -> Rows:
    """Reads `comparisons`."""
    rows, demands = Rows(), Demands(context)
    for name in demands.study_order():
        _add_study(rows.about(study=name), context, name, demands)
    return rows


def _add_study(rows: Rows, context: Context, name: str, demands: Demands) -> None:
    """A large fleet's model is freed on return, before the next study's is fitted."""
    study = (context.begun.pop(("forecasts", name), None) or _begin(context, name))()
    for result, found in (
        (FAILURE_FORECASTS, all_failures(study)),
        (FORECASTS, first_failures(context.db, study)),
        (REPAIR_DEMAND, demands.of(study)),
    ):
        for row in found:
            rows.add(result, **row)
    add_track_record(rows, study)
    if forecast := study.forecasts.all_failures:
        add_rate_factors(rows, study, forecast)
        add_monthly_rates(rows, study, forecast)
        add_car_risks(rows, context.db, study, forecast)
        add_car_chances(rows, study, forecast)
