"""Rows of `mean_cumulative_failures`."""

from collections.abc import Sequence
from math import ceil

import numpy as np

from estimators.arrays import Counts
from estimators.parallel import map_on_threads
from estimators.rates.mean_cumulative import MeanCumulative, mean_cumulative
from estimators.rates.spells import Spells
from schemas.period import DAYS_PER_MONTH
from schemas.tables.rates import MEAN_CUMULATIVE_FAILURES
from transforms.cohorts.records.moments import car_of, day_of, moment_of
from transforms.results.rates.fleet import Grouping, Strata
from transforms.results.rows import Rows

MAX_POINTS = 120


class WatchedCars:
    """The fleet's cars in order of stratum, with the ages at which each was watched."""

    def __init__(self, strata: Strata) -> None:
        cars = strata.fleet.cars
        # Short integers are sorted by radix.
        order = strata.of_car.astype(np.min_scalar_type(strata.size)).argsort(kind="stable")
        self.first_day = (cars.first_day - cars.built)[order]
        self.last_day = (cars.last_day - cars.built)[order]
        self.starts = np.append(0, np.cumsum(np.bincount(strata.of_car)))
        self.place_of_car = np.empty_like(order)
        self.place_of_car[order] = np.arange(order.size)


def add_mean_cumulative(
    rows: Rows,
    cars: WatchedCars,
    spells: Spells,
    groupings: Sequence[Grouping],
    confidence: float,
) -> None:
    """Add the curve of every cohort of cars. `spells` are the fleet's, with a study's failures."""
    at_build = moment_of(cars.place_of_car[spells.car], -spells.built)
    moments = at_build.take(spells.failed_spell)
    moments += spells.failed_day
    moments.sort()
    failed_car, failed_day = car_of(moments), day_of(moments)
    del at_build, moments
    failure_starts = np.searchsorted(failed_car, cars.starts.astype(failed_car.dtype))

    def curve_of(strata: Counts) -> MeanCumulative:
        sizes = np.diff(cars.starts)[strata]
        skipped_cars = cars.starts[strata] - (np.cumsum(sizes) - sizes)
        return mean_cumulative(
            _gather(cars.first_day, cars.starts, strata),
            _gather(cars.last_day, cars.starts, strata),
            _gather(failed_car, failure_starts, strata)
            - np.repeat(skipped_cars, np.diff(failure_starts)[strata]),
            _gather(failed_day, failure_starts, strata),
        )

    strata_of = {
        cohort: np.flatnonzero(grouping.cohort_of == place)
        for grouping in groupings
        for place, cohort in enumerate(grouping.labels)
    }
    curves = map_on_threads(curve_of, strata_of.values(), spells.size)
    for cohort, curve in zip(strata_of, curves, strict=True):
        _add_curve(rows.about(cohort=cohort), curve, confidence)


def _gather(values: Counts, starts: Counts, strata: Counts) -> Counts:
    return np.concatenate([values[starts[s] : starts[s + 1]] for s in strata], dtype=np.int64)


def _add_curve(rows: Rows, curve: MeanCumulative, confidence: float) -> None:
    """At multiples of ten days at which some car was watched, and at the oldest age."""
    watched = np.flatnonzero(curve.at_risk)
    step = 10 * ceil((watched[-1] - watched[0] + 1) / MAX_POINTS / 10)
    days = np.union1d(watched[watched % step == 0], watched[-1:])
    lower, upper = curve.bounds(days, confidence)
    rows.add(
        MEAN_CUMULATIVE_FAILURES,
        age_days=days,
        age_months=days / DAYS_PER_MONTH,
        at_risk=curve.at_risk[days],
        failures_per_car=curve.mean[days],
        lower=lower,
        upper=upper,
        standard_error=curve.standard_error[days],
    )
