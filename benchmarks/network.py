"""A simulated fleet the size of the whole 1520 mm network, as clean CSV files."""

from datetime import date
from pathlib import Path

import numpy as np
import polars as pl

from axlebox.demo.fleet import AXLE_BOX_SCALE_MONTHS, AXLE_BOX_SHAPE, COMPONENTS, car_numbers
from axlebox.scaffold import create_project, template
from schemas.period import DAYS_PER_MONTH
from schemas.project import Project

CARS, RECORDS_PER_CAR, NIGHT_RECORDS = 1_500_000, 7, 10_000
FIRST_DAY, LAST_DAY = ((date(year, 1, 1) - date(1970, 1, 1)).days for year in (1995, 2025))
OTHER_CODES = [code for _, codes in COMPONENTS.values() for code in codes if code != 150]


def write_network(folder: Path, cars: int = CARS, settings: str | None = None) -> Project:
    """A project with `cars.csv` and `faults.csv`; by default its study is the one `init` writes."""
    project = Project(folder)
    create_project(project, settings or template("project"))
    random = np.random.default_rng(cars)
    numbers = car_numbers(50_000_000, cars)
    built = random.integers(FIRST_DAY, LAST_DAY - 30, cars)
    plants = random.integers(1, 21, cars)
    register = {"car_number": numbers, "built_on": built, "plant": plants}
    _write(register, project.inbox / "cars" / "cars.csv")

    life_days = AXLE_BOX_SCALE_MONTHS * DAYS_PER_MONTH * random.weibull(AXLE_BOX_SHAPE, cars)
    failed_on = built + np.ceil(life_days).astype(np.int64)
    failed = np.flatnonzero(failed_on < LAST_DAY)
    span = LAST_DAY - built
    others = random.choice(cars, cars * RECORDS_PER_CAR - len(failed), p=span / span.sum())
    days = np.concatenate([failed_on[failed], built[others] + random.integers(1, span[others])])
    codes = np.concatenate([np.full(len(failed), 150), random.choice(OTHER_CODES, len(others))])
    order = np.argsort(days, kind="stable")
    owners = numbers[np.concatenate([failed, others])]
    records = _records(random, owners[order], days[order], codes[order])
    _write(records, project.inbox / "faults" / "faults.csv")
    return project


def write_night(project: Project, cars: int, night: int) -> None:
    """One more day's records."""
    random = np.random.default_rng(night)
    count = min(NIGHT_RECORDS, cars)
    owners = random.choice(car_numbers(50_000_000, cars), count, replace=False)
    codes = random.choice([150, *OTHER_CODES], count)
    records = _records(random, owners, np.full(count, LAST_DAY + night), codes)
    _write(records, project.inbox / "faults" / f"night_{night}.csv")


def _records(
    random: np.random.Generator, owners: np.ndarray, days: np.ndarray, codes: np.ndarray
) -> dict[str, np.ndarray]:
    return {
        "car_number": owners,
        "occurred_on": days,
        "fault_code": codes,
        "repair_type": random.integers(3, 5, len(days)),
        "depot": random.integers(9000, 9200, len(days)),
        "railway": random.integers(10, 99, len(days)),
    }


def _write(columns: dict[str, np.ndarray], path: Path) -> None:
    pl.DataFrame(columns).with_columns(pl.col("^.*_on$").cast(pl.Date)).write_csv(path)
