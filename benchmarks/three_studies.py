"""A night with an owner's settings, beside the first release on the same simulated files.

python -m benchmarks.three_studies [--cars 15000 1500000] [--repeats 3]

It needs the git history. Each figure is the best of the repeats, which the two take in turns.
"""

import argparse
import io
import subprocess
import tarfile
import tempfile
from datetime import date
from pathlib import Path

import numpy as np

from axlebox.demo.fleet import car_numbers
from axlebox.scaffold import create_project
from axlebox.terminal import table
from benchmarks.measure import AXLEBOX, CHECKOUT, Cost, compile_sources, measure
from benchmarks.network import LAST_DAY, ONE_STUDY, OTHER_CODES, RECORDS_PER_CAR, write_csv
from schemas.project import Project

FIRST_RELEASE = "a71768b"
FIRST_BUILD = (date(2014, 1, 1) - date(1970, 1, 1)).days
PLANTS, DEPOTS, CYCLE_DAYS, DAYS_IN_REPAIR = 30, 150, 730, 10
SETTINGS = f"""{ONE_STUDY}
[studies.between_repairs]
codes = "any"
origin = "planned_repair"
clock = "km"
by = ["depot", "plant"]
law = "best"

[studies.bogie]
component = "bogie"
origin = "planned_repair"
by = ["plant", "build_year"]
effects = ["plant", "model"]
costs = {{ planned_repair = 100_000, failure = 400_000, current_interval = 24 }}

[trees.car]
file = "car"
study = "between_repairs"
"""


def write_fleet(folder: Path, cars: int) -> Project:
    """Eleven build years, a planned repair about every two years, and a reading on each record."""
    project, random = Project(folder), np.random.default_rng(cars)
    create_project(project, SETTINGS)
    numbers, built = (
        car_numbers(50_000_000, cars),
        random.integers(FIRST_BUILD, LAST_DAY - 30, cars),
    )
    plants, models = random.integers(1, PLANTS + 1, cars), random.integers(100, 110, cars)
    register = {"car_number": numbers, "built_on": built, "plant": plants, "model": models}
    write_csv(register, project.inbox / "cars" / "cars.csv")

    lengths = random.integers(CYCLE_DAYS - 60, CYCLE_DAYS + 60, (cars, 7))
    starts = built[:, None] + np.cumsum(lengths + DAYS_IN_REPAIR, axis=1) - lengths - DAYS_IN_REPAIR
    owner, cycle = np.nonzero(starts < LAST_DAY - 1)
    start, length = starts[owner, cycle], lengths[owner, cycle]
    repaired = np.flatnonzero(start + length < LAST_DAY)
    watched = np.minimum(length, LAST_DAY - start) - 1
    weight, faults = watched**1.5, cars * RECORDS_PER_CAR - repaired.size  # Weibull shape 1.5
    failed = random.choice(start.size, faults, p=weight / weight.sum())
    failure_age = np.ceil(watched[failed] * random.random(faults) ** (1 / 1.5)).astype(int)

    row = np.concatenate([repaired, failed])
    age = np.concatenate([length[repaired], failure_age])
    is_planned = np.arange(row.size) < repaired.size
    records = {
        "car_number": numbers[owner[row]],
        "occurred_on": start[row] + age,
        "fault_code": np.where(is_planned, 570, random.choice([150, *OTHER_CODES], row.size)),
        "repair_type": np.where(is_planned, 1, 4),
        "released_on": start[row] + age + np.where(is_planned, DAYS_IN_REPAIR, 2),
        "depot": random.integers(9000, 9000 + DEPOTS, row.size),
        "mileage_km": (age * random.uniform(150, 300, cars)[owner[row]]).astype(int),
    }
    order = np.argsort(records["occurred_on"], kind="stable")
    in_order = {name: cells[order] for name, cells in records.items()}
    write_csv(in_order, project.inbox / "faults" / "faults.csv")
    return project


def first_run(source: Path, project: Project) -> Cost:
    """`python -m` imports from the working folder first, so `source` chooses the release."""
    project.warehouse.unlink(missing_ok=True)
    return measure(*AXLEBOX, "run", "--direct", "--project", project.root, folder=source)


def unpack_first_release(folder: Path) -> Path:
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE], cwd=CHECKOUT)
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(folder, **({"filter": "data"} if hasattr(tarfile, "data_filter") else {}))
    return folder


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cars", type=int, nargs="+", default=[15_000, 1_500_000])
    parser.add_argument("--repeats", type=int, default=3)
    options, lines = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as folder:
        release = unpack_first_release(Path(folder, "release"))
        compile_sources(release)
        compile_sources(CHECKOUT)
        for cars in options.cars:
            project = write_fleet(Path(folder, str(cars)), cars)
            turns = [
                (first_run(CHECKOUT, project), first_run(release, project))
                for _ in range(options.repeats)
            ]
            now, before = (min(costs) for costs in zip(*turns, strict=True))
            lines.append(
                (f"{cars:,}", str(now), str(before), f"{before.seconds / now.seconds:.1f}×")
            )
    print(table(("Cars", "axlebox", FIRST_RELEASE, "As fast"), lines))


if __name__ == "__main__":
    main()
