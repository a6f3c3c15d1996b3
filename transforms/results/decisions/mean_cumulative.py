"""Rows of `mean_cumulative_failures`."""

from collections.abc import Sequence
from math import ceil

import numpy as np
from numpy.typing import NDArray

from estimators.decisions.mean_cumulative import mean_cumulative
from schemas.period import DAYS_PER_MONTH
from schemas.tables.decisions import MEAN_CUMULATIVE_FAILURES
from transforms.results.decisions.fleet import Grouping
from transforms.results.decisions.queries import Columns, fetch_columns, sql
from transforms.results.rows import Rows
from warehouse.queries import Connection

MAX_POINTS = 120
# A car's row and its age fit in one integer, which sorts many times faster than a pair.
AGE_BITS = 20


def watched_ages(db: Connection) -> Columns:
    """The staged fleet's cars, in order of stratum, and the ages at which each was watched."""
    return fetch_columns(
        db,
        "SELECT stratum, first_day - built_on AS first, last_day - built_on AS last FROM fleet",
    )


def add_mean_cumulative(
    rows: Rows,
    db: Connection,
    study: str,
    cars: Columns,
    groupings: Sequence[Grouping],
    confidence: float,
) -> None:
    """Add the curve of every cohort of cars."""
    failures = fetch_columns(db, sql("repeated_failures"), study=study)
    keys = np.sort(failures["car"] << AGE_BITS | failures["age_days"])
    failed_car, failed_day = keys >> AGE_BITS, keys & (1 << AGE_BITS) - 1
    car_starts = np.searchsorted(cars["stratum"], np.arange(groupings[0].cohort_of.size + 1))
    failure_starts = np.searchsorted(failed_car, car_starts)
    for grouping in groupings:
        for place, cohort in enumerate(grouping.labels):
            strata = np.flatnonzero(grouping.cohort_of == place)
            sizes = np.diff(car_starts)[strata]
            shifts = car_starts[strata] - (np.cumsum(sizes) - sizes)
            curve = mean_cumulative(
                _gather(cars["first"], car_starts, strata),
                _gather(cars["last"], car_starts, strata),
                _gather(failed_car, failure_starts, strata)
                - np.repeat(shifts, np.diff(failure_starts)[strata]),
                _gather(failed_day, failure_starts, strata),
            )
            days = _grid(curve.at_risk)
            lower, upper = curve.bounds(days, confidence)
            rows.add(
                MEAN_CUMULATIVE_FAILURES,
                study=study,
                cohort=cohort,
                age_days=days,
                age_months=days / DAYS_PER_MONTH,
                at_risk=curve.at_risk[days],
                failures_per_car=curve.mean[days],
                lower=lower,
                upper=upper,
                standard_error=curve.standard_error[days],
            )


def _gather(
    values: NDArray[np.int64], starts: NDArray[np.intp], strata: NDArray[np.intp]
) -> NDArray[np.int64]:
    return np.concatenate([values[starts[s] : starts[s + 1]] for s in strata])


def _grid(at_risk: NDArray[np.int64]) -> NDArray[np.int64]:
    """Multiples of ten days at which some car was watched, and the oldest age."""
    watched = np.flatnonzero(at_risk)
    step = 10 * ceil((watched[-1] - watched[0] + 1) / MAX_POINTS / 10)
    return np.union1d(watched[watched % step == 0], watched[-1:])
