"""Load a simulated year night by night, and compare the views with one load of everything.

Each night's file repeats the day before, and now and then corrects one of its records.
It prints how the file and a night's work grow; imports and the report are left out of that time.
"""

import argparse
import shutil
import tempfile
import time
from collections.abc import Iterator
from datetime import date, timedelta
from pathlib import Path
from statistics import median
from unittest.mock import patch

import numpy as np

from axlebox.demo.fleet import car_numbers
from benchmarks.network import LAST_DAY, OTHER_CODES, write_network
from flows.run import run
from schemas.project import Project
from tests.flows.views import CURRENT, dump

SETTINGS = """
[feed]
settle_seconds = 0
[studies.box]
codes = [150]
horizon = 120
by = []
"""
HEADER = "car_number,occurred_on,fault_code,repair_type\n"
FAULTS_PER_CAR_YEAR = 0.7

# These tell how the records came in, or compare with earlier runs, so they have to differ.
OF_THE_WAY = {"loads", "fault_history"}
WAY_COLUMNS = ("load_id", "run_id")
WAY_ALERTS = ("indicator_moved", "norm_lost")

Events = dict[tuple[str, date], int]


def simulated_days(cars: int, nights: int) -> Iterator[Events]:
    random, numbers = np.random.default_rng(365), car_numbers(50_000_000, cars)
    yesterday: Events = {}
    for night in range(nights):
        day = date(1970, 1, 1) + timedelta(LAST_DAY + night)
        count = 1 + random.poisson(cars * FAULTS_PER_CAR_YEAR / 365)
        codes = random.choice([150, *OTHER_CODES], count).tolist()
        owners = random.choice(numbers, count, replace=False)
        today = {(str(car), day): code for car, code in zip(owners, codes, strict=True)}
        if yesterday and night % 5 == 0:
            yesterday[next(iter(yesterday))] = 150
        yield yesterday | today
        yesterday = today


def write_events(project: Project, name: str, events: Events) -> None:
    lines = (f"{car},{day},{code},4\n" for (car, day), code in events.items())
    (project.inbox / "faults" / name).write_text(HEADER + "".join(lines))


def views(project: Project) -> dict[str, list[tuple[object, ...]]]:
    found = dump(project, CURRENT - OF_THE_WAY, WAY_COLUMNS)
    return found | {"alerts": [alert for alert in found["alerts"] if alert[0] not in WAY_ALERTS]}


def load_nights(folder: Path, nights: int, cars: int) -> list[tuple[float, float]]:
    """Each night's seconds and the file's megabytes. Raises AssertionError if a view differs."""
    nightly = write_network(folder / "nightly", cars, SETTINGS)
    at_once = Project(shutil.copytree(nightly.root, folder / "at-once"))
    everything: Events = {}
    costs = []
    with patch("reports.write_report"):
        run(nightly, direct=True)
        for night, events in enumerate(simulated_days(cars, nights)):
            everything |= events
            write_events(nightly, f"night-{night:03}.csv", events)
            started = time.perf_counter()
            run(nightly, direct=True)
            costs.append((time.perf_counter() - started, nightly.warehouse.stat().st_size / 1e6))
        write_events(at_once, "year.csv", everything)
        run(at_once, direct=True)
    expected = views(at_once)
    differing = [name for name, rows in views(nightly).items() if rows != expected[name]]
    assert not differing, f"these views differ: {differing}"
    one_load_mb = at_once.warehouse.stat().st_size / 1e6
    print(f"{len(expected)} views are equal. One load of everything takes {one_load_mb:.1f} MB.")
    return costs


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--nights", type=int, default=365)
    parser.add_argument("--cars", type=int, default=2_000)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        costs = load_nights(Path(folder), options.nights, options.cars)
    for part in np.array_split(np.arange(len(costs)), min(6, len(costs))):
        seconds, sizes = zip(*(costs[night] for night in part), strict=True)
        print(
            f"nights {part[0] + 1:3} to {part[-1] + 1:3}: median {median(seconds):.2f} s, "
            f"file up to {max(sizes):.1f} MB"
        )
