"""Rows of `repair_demand`: the same forecast for every failure code, split by component."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import partial

import numpy as np

from estimators.arrays import Counts, Floats
from estimators.parallel import begin, map_in_parts
from estimators.rates.counts import Prediction
from estimators.rates.exposure import Calendar
from estimators.rates.forecast import Forecast, Forecasts, forecast_failures
from estimators.rates.level import Level
from estimators.rates.outlook import AllFailures
from estimators.rates.spells import RUNNING
from schemas.settings import Study
from transforms.cohorts.history import DEPOT, STANDARD_FACTORS
from transforms.results.context import Context
from transforms.results.forecasts.counts import before_any_failure, season_status, tabulate
from transforms.results.forecasts.study import StudyForecast
from transforms.results.rates.histories import StudyHistories, read_histories
from transforms.results.rates.uncouplings import ALL_COMPONENTS
from warehouse.queries import Row

LEAST_MONTHS = 3

Parts = dict[str, tuple[Prediction, Level | None, list[str]]]
"""By component: its prediction, its level, and the status of each span."""


class Demands:
    """Studies of the same cars have the same demand, so it is forecast once."""

    def __init__(self, context: Context) -> None:
        self._context = context
        self._known: dict[str, Parts] = {}
        self._begun_keys: set[str] = set()

    def study_order(self) -> list[str]:
        """A study that counts every uncoupling comes first, because its forecast is the demand."""
        return sorted(self._context.studies, key=lambda name: not self._counts_all(name))

    def begin_early(self, name: str, spans: Mapping[int, float]) -> None:
        """Call it in the order of `study_order`."""
        context, settings = self._context, self._context.studies[name].settings
        key = _key(settings, spans)
        if key not in self._begun_keys and not self._counts_all(name):
            context.begun["demand", key] = _begin(read_histories(context, name), settings, spans)
        self._begun_keys.add(key)

    def of(self, study: StudyForecast) -> Iterator[Row]:
        """A row for each component and span; none if no car is in service."""
        settings = study.settings
        if not (cars := int((study.spells.ending == RUNNING).sum())):
            return
        key = _key(settings, study.spans)
        if key not in self._known:
            self._known[key] = self._forecast(study, cars)
        for component, (prediction, level, statuses) in self._known[key].items():
            table = tabulate(prediction, settings.confidence)
            spares = prediction.quantile(settings.service_level)
            for span, (months, status) in enumerate(zip(study.spans, statuses, strict=True)):
                row = {"component": component, "months_ahead": months, "cars": cars}
                row |= table[span][0] | {"status": status, "is_seasonal": False}
                if level:
                    row |= {"is_seasonal": level.is_seasonal, "months_used": level.months_used}
                    row["dispersion"] = None if status == "too_few_months" else level.dispersion
                if status == "no_failures":
                    row["expected"] = None
                if status == "too_few_months":
                    row["lower"] = row["upper"] = None
                if status == "ok" or (status == "no_failures" and _has_a_year(study)):
                    row |= {"service_level": settings.service_level, "spares": int(spares[span, 0])}
                yield row

    def _counts_all(self, name: str) -> bool:
        fleet = self._context.history
        return np.array_equal(fleet.is_studied[name], fleet.component >= 0)

    def _forecast(self, study: StudyForecast, cars: int) -> Parts:
        histories = study.histories
        forecast = study.forecasts.all_failures
        if not self._counts_all(study.fitted.name):
            begun = self._context.begun.pop(("demand", _key(study.settings, study.spans)), None)
            forecast = (begun or _begin(histories, study.settings, study.spans))().all_failures
        if forecast is None:
            prediction = before_any_failure(study.spells, cars, study)
            return {ALL_COMPONENTS: (prediction, None, ["no_failures"] * len(study.spans))}

        calendar = forecast.outlook.design.cells.calendar
        return _by_component(forecast, _monthly_uncouplings(histories, calendar))


def _key(settings: Study, spans: Mapping[int, float]) -> str:
    return repr((settings.where, spans, settings.confidence))


def _begin(
    histories: StudyHistories, settings: Study, spans: Mapping[int, float]
) -> Callable[[], Forecasts]:
    """The forecast of every uncoupling of a study's cars."""
    fleet = histories.fleet
    spells = replace(
        fleet.with_failures(fleet.component >= 0).take(histories.is_kept),
        groups={name: histories.spells.groups[name] for name in STANDARD_FACTORS},
        repair_groups=frozenset([DEPOT]),
    )
    return begin(partial(forecast_failures, spells, spans, settings.confidence))


def _monthly_uncouplings(histories: StudyHistories, calendar: Calendar) -> dict[str, Floats]:
    """For each component that has any."""
    fleet = histories.fleet

    def count(rows: slice) -> Counts:
        is_counted = histories.is_kept[fleet.failed_spell[rows]] & ~fleet.is_before_watch[rows]
        is_counted &= fleet.component[rows] >= 0
        month = calendar.month[fleet.failed_day[rows][is_counted] - calendar.first_day]
        cells = fleet.component[rows][is_counted] * np.int64(calendar.months) + month
        return np.bincount(cells, minlength=len(fleet.components) * calendar.months)

    counts = np.sum(map_in_parts(count, fleet.component.size), axis=0, dtype=float)
    monthly = zip(fleet.components, counts.reshape(-1, calendar.months), strict=True)
    return {name: months for name, months in monthly if months.any()}


def _has_a_year(study: StudyForecast) -> bool:
    return study.spells.days >= 365


def _by_component(forecast: Forecast[AllFailures], monthly: dict[str, np.ndarray]) -> Parts:
    """The components are scaled to add up to the whole."""
    outlook, whole = forecast.outlook, forecast.total()
    statuses = [season_status(forecast, span) for span in range(len(whole.expected))]
    if outlook.level.months_used < LEAST_MONTHS:
        statuses = ["too_few_months"] * len(statuses)
    found: Parts = {ALL_COMPONENTS: (whole, outlook.level, statuses)}
    if len(monthly) == 1:
        return found | dict.fromkeys(monthly, found[ALL_COMPONENTS])

    parts = {name: outlook.part(counts) for name, counts in monthly.items()}
    total = sum(expected for _, expected, _ in parts.values())
    for name, (level, expected, log_variance) in parts.items():
        other_variance = (log_variance - outlook.level_variance).clip(0)
        found[name] = (
            whole.adjusted((expected / total)[:, None], other_variance[:, None]),
            level,
            statuses,
        )
    return found
