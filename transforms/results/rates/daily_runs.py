"""How far the cars of each stratum run in a day, which turns car-days into km."""

import numpy as np
import polars as pl

from estimators.arrays import Floats
from schemas.period import Period
from transforms.results.queries import fetch_columns
from transforms.results.rates.fleet import Strata
from warehouse.queries import Connection, fetch_value, load_sql

# Daily runs are read from about so many cars, and from all the cars of a smaller fleet.
SAMPLED_CARS = 50_000
LEAST_SAMPLED_PER_STRATUM = 200
LEAST_DAYS_OF_RUN = 30
# A faster rise of the counter is a misread or a missed reset.
MAX_KM_PER_DAY = 2_000


def daily_runs(db: Connection, period: Period, strata: Strata) -> tuple[Floats, Floats]:
    """For each stratum, the share of car-days with a known run, and that run."""
    known_share, km_per_day = np.zeros((2, strata.size))
    if fetch_value(db, load_sql(__package__, "has_mileage")):
        db.register("fleet", _cars_to_sample(strata))
        runs = fetch_columns(
            db,
            load_sql(__package__, "daily_runs"),
            as_of=period.as_of,
            least_days=LEAST_DAYS_OF_RUN,
            max_km_per_day=MAX_KM_PER_DAY,
        )
        db.unregister("fleet")
        known_share[runs["stratum"]] = runs["known_share"]
        km_per_day[runs["stratum"]] = runs["km_per_day"]
    return known_share, km_per_day


def _cars_to_sample(strata: Strata) -> pl.DataFrame:
    """Every car. The query takes one in `step` of its stratum."""
    cars = strata.fleet.cars
    wanted = max(SAMPLED_CARS / strata.size, LEAST_SAMPLED_PER_STRATUM)
    if cars.size <= SAMPLED_CARS:
        wanted = cars.size
    step = np.ceil(np.bincount(strata.of_car) / wanted).astype(np.uint64)
    days = {"built_on": cars.built, "first_day": cars.first_day, "last_day": cars.last_day}
    dated = pl.DataFrame(days).cast(pl.Date).with_columns(strata.fleet.car_numbers)
    return dated.with_columns(stratum=strata.of_car, step=step[strata.of_car])
