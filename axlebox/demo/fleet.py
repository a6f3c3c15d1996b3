"""A seeded, simulated fleet in two parts, each shaped like the one in a paper.

Tank cars of one plant fail in the axle box by Kruglikov's Weibull law of age. Gondolas of three
plants fail in six components by laws of mileage since their last planned repair, whose sum has
about the mean and the spread that Ivanova, Petrovykh and Nalabordin found.
"""

from dataclasses import dataclass
from datetime import date
from math import gamma

import numpy as np
import polars as pl
from numpy.typing import NDArray

from schemas.period import DAYS_PER_MONTH

SEED = 1353
FIRST_DAY, LAST_DAY = date(2005, 1, 1), date(2009, 12, 31)

TANK_CARS = 22_888
AXLE_BOX_SHAPE, AXLE_BOX_SCALE_MONTHS = 1.68, 133.3
TANK_REPAIR_DAYS = 3 * 365

GONDOLAS = 3_000
GONDOLA_SHAPE, GONDOLA_MEAN_KM = 2.35, 84_934
REPAIR_KM, REPAIR_DAYS = 160_000, 2 * 365
DEPOTS = ("Central", "East", "North", "South", "West")
# Each component's share of the first failures, as a count in the paper, and its usual codes.
COMPONENTS = {
    "wheelset": (1565, (102, 107, 106)),
    "axle_box": (996, (157, 150, 119)),
    "bogie": (2421, (214, 205, 220)),
    "coupler": (240, (348, 304, 318)),
    "brake": (462, (403, 441, 404)),
    "body": (2961, (540, 503, 531)),
}
BAD_BATCH_PLANT, BAD_BATCH_YEAR, BAD_BATCH_HAZARD = "C", 2006, 2.0
POOR_DEPOT, POOR_DEPOT_HAZARD = "East", 1.6

_FIRST, _LAST = ((day - date(1970, 1, 1)).days for day in (FIRST_DAY, LAST_DAY))
_DEPOT_REPAIR, _UNPLANNED_REPAIR, _REPAIR_DUE = 1, 4, 570


@dataclass(frozen=True)
class Fleet:
    """The three inputs, with the column names that axlebox reads."""

    cars: pl.DataFrame
    faults: pl.DataFrame
    mileage: pl.DataFrame


def simulate(seed: int = SEED) -> Fleet:
    """The register, and the records that the fleet made from `FIRST_DAY` to `LAST_DAY`."""
    random = np.random.default_rng(seed)
    tanks = _register(random, 50_000_000, TANK_CARS, "tank", ("A",), ("15-9901",), years=3)
    gondolas = _register(
        random, 60_000_000, GONDOLAS, "gondola", ("B", "C", "D"), ("12-9901", "12-9902"), years=3
    )
    cycles = _repair_cycles(random, gondolas)
    records = [*_tank_records(random, tanks), *_gondola_records(random, cycles)]
    faults = pl.concat(records, how="diagonal_relaxed").filter(pl.col("occurred_on") <= _LAST)
    faults = faults.with_columns(
        released_on=pl.when(pl.col("released_on") <= _LAST).then("released_on")
    )
    return Fleet(
        _with_dates(pl.concat([tanks, gondolas])),
        _with_dates(faults.sort("occurred_on", "car_number", maintain_order=True)),
        _with_dates(_last_readings(random, cycles)),
    )


def car_numbers(first: int, count: int) -> NDArray[np.int64]:
    """Consecutive eight-digit numbers from `first`, each ending in its check digit."""
    stems = first // 10 + np.arange(count, dtype=np.int64)
    weighted = stems[:, None] // 10 ** np.arange(6, -1, -1) % 10 * (2, 1, 2, 1, 2, 1, 2)
    numbers: NDArray[np.int64] = 10 * stems + -(weighted // 10 + weighted % 10).sum(axis=1) % 10
    return numbers


def _register(
    random: np.random.Generator,
    first_number: int,
    count: int,
    car_type: str,
    plants: tuple[str, ...],
    models: tuple[str, ...],
    years: int,
) -> pl.DataFrame:
    return pl.DataFrame(
        {
            "car_number": car_numbers(first_number, count),
            "built_on": _FIRST + np.sort(random.integers(0, 365 * years, count)),
            "plant": random.choice(plants, count),
            "model": random.choice(models, count),
            "car_type": car_type,
        }
    )


def _weibull_events(
    random: np.random.Generator, expected: NDArray[np.float64], shape: float
) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
    """Failures of units that are mended to be as old as before: whose, and how far in its span."""
    owners = np.repeat(np.arange(len(expected)), random.poisson(expected))
    return owners, random.random(len(owners)) ** (1 / shape)


def _uncouplings(
    random: np.random.Generator, owners: pl.DataFrame, day: pl.Expr, codes: tuple[int, ...]
) -> pl.DataFrame:
    weights = 0.5 ** np.arange(len(codes))
    return owners.select(
        "car_number",
        occurred_on=day,
        fault_code=random.choice(codes, len(owners), p=weights / weights.sum()),
        repair_type=_UNPLANNED_REPAIR,
        released_on=day + pl.Series(random.integers(1, 8, len(owners))),
        depot=pl.Series(random.choice(DEPOTS, len(owners))),
    )


def _tank_records(random: np.random.Generator, tanks: pl.DataFrame) -> list[pl.DataFrame]:
    span_days = (_LAST - tanks["built_on"]).to_numpy()
    records = []
    for codes, shape, scale_months in (
        ((150, 151), AXLE_BOX_SHAPE, AXLE_BOX_SCALE_MONTHS),
        ((157,), 1.0, 6000.0),
        (COMPONENTS["wheelset"][1], 2.0, 110.0),
        (COMPONENTS["brake"][1], 1.0, 150.0),
    ):
        expected = (span_days / (scale_months * DAYS_PER_MONTH)) ** shape
        owners, fractions = _weibull_events(random, expected, shape)
        age_days = pl.Series(np.ceil(fractions * span_days[owners]).astype(np.int64))
        records.append(_uncouplings(random, tanks[owners], pl.col("built_on") + age_days, codes))
    due = _uncouplings(random, tanks, pl.col("built_on") + TANK_REPAIR_DAYS, (_REPAIR_DUE,))
    return [*records, due.with_columns(repair_type=_DEPOT_REPAIR)]


def _repair_cycles(random: np.random.Generator, gondolas: pl.DataFrame) -> pl.DataFrame:
    """One row per gondola and stretch between planned repairs; some begin after the last day."""
    is_bad_batch = (pl.col("plant") == BAD_BATCH_PLANT) & (
        pl.col("built_on").cast(pl.Date).dt.year() == BAD_BATCH_YEAR
    )
    cycle = gondolas.select(
        "car_number",
        began="built_on",
        km_per_day=pl.Series(random.normal(230, 30, len(gondolas)).round().astype(np.int64)),
        batch_hazard=pl.when(is_bad_batch).then(BAD_BATCH_HAZARD).otherwise(1.0),
        depot=pl.lit(None, pl.String),
    ).with_columns(days=pl.min_horizontal(REPAIR_KM // pl.col("km_per_day"), REPAIR_DAYS))
    cycles = []
    while (cycle["began"] <= _LAST).any():
        cycle = cycle.with_columns(
            released_on=pl.col("began") + pl.col("days") + random.integers(4, 12, len(cycle)),
            next_depot=pl.Series(random.choice(DEPOTS, len(cycle))),
        )
        cycles.append(cycle)
        cycle = cycle.with_columns(began="released_on", depot="next_depot")
    return pl.concat(cycles)


def _gondola_records(random: np.random.Generator, cycles: pl.DataFrame) -> list[pl.DataFrame]:
    scale_km = GONDOLA_MEAN_KM / gamma(1 + 1 / GONDOLA_SHAPE)
    depot_hazard = pl.when(pl.col("depot") == POOR_DEPOT).then(POOR_DEPOT_HAZARD).otherwise(1.0)
    span_km = pl.col("days") * pl.col("km_per_day")
    expected = cycles.select(
        (span_km / scale_km) ** GONDOLA_SHAPE * pl.col("batch_hazard") * depot_hazard
    ).to_series()
    all_failures = sum(count for count, _ in COMPONENTS.values())
    records = []
    for count, codes in COMPONENTS.values():
        share = count / all_failures
        owners, fractions = _weibull_events(random, share * expected.to_numpy(), GONDOLA_SHAPE)
        failed = cycles[owners].with_columns(age=(pl.col("days") * fractions).ceil().cast(int))
        found = _uncouplings(random, failed, pl.col("began") + pl.col("age"), codes)
        records.append(found.with_columns(mileage_km=failed["age"] * failed["km_per_day"]))
    planned = cycles.select(
        "car_number",
        "released_on",
        occurred_on=pl.col("began") + pl.col("days"),
        fault_code=_REPAIR_DUE,
        repair_type=_DEPOT_REPAIR,
        depot="next_depot",
        mileage_km=span_km,
    )
    # One car and day is one event, so a failure on the day of a repair would hide the depot.
    failures = pl.concat(records).join(
        planned, on=["car_number", "occurred_on"], how="anti", maintain_order="left"
    )
    return [failures, planned]


def _last_readings(random: np.random.Generator, cycles: pl.DataFrame) -> pl.DataFrame:
    """The mileage of nine in ten running gondolas on the last day."""
    age = _LAST - pl.col("began")
    running = cycles.filter(age.is_between(1, pl.col("days") - 1))
    return running.filter(random.random(len(running)) < 0.9).select(
        "car_number", read_on=_LAST, mileage_km=age * pl.col("km_per_day")
    )


def _with_dates(frame: pl.DataFrame) -> pl.DataFrame:
    return frame.with_columns(pl.col("^.*_on$").cast(pl.Date))
