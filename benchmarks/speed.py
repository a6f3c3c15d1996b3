"""The speed table: the whole network beside bare DuckDB, and fits beside the peers.

python -m benchmarks.speed [--cars 1500000] [--repeats 3]

Each figure is the best of the repeats. `make benchmark` installs the peers and runs this.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

import duckdb

from axlebox.terminal import table
from benchmarks import fit_speed
from benchmarks.measure import AXLEBOX, CHECKOUT, Cost, compile_sources, measure
from benchmarks.network import CARS, NIGHT_RECORDS, RECORDS_PER_CAR, write_network, write_night
from schemas.project import Project

Line = tuple[str, str, str, str]
MEMORY_LIMIT = "1GB"
# Fifteen build years of twenty plants, with no horizon: a hundred failures or so in each.
MANY_COHORTS_CARS = 120_000
MANY_COHORTS = f"""
[studies.axle_box]
by = ["plant+build_year"]
where = {{ build_year = {list(range(2005, 2020))} }}
"""


def run(project: Project) -> Cost:
    return measure(*AXLEBOX, "run", "--direct", "--project", project.root)


def first_run(project: Project) -> Cost:
    project.warehouse.unlink(missing_ok=True)
    return run(project)


def floor(project: Project) -> Cost:
    out = project.root / "floor.duckdb"
    out.unlink(missing_ok=True)
    files = (project.inbox / name / f"{name}.csv" for name in ("cars", "faults"))
    return measure(sys.executable, Path(__file__).with_name("floor.py"), *files, out)


def indicators(project: Project) -> list[tuple]:
    with duckdb.connect(project.warehouse, read_only=True) as db:
        return db.execute("FROM indicators ORDER BY ALL").fetchall()


def pipeline(folder: Path, cars: int, repeats: int) -> Iterator[Line]:
    project = write_network(folder / "whole", cars)
    pairs = [(floor(project), first_run(project)) for _ in range(repeats)]
    base, first = (min(costs) for costs in zip(*pairs, strict=True))
    size = f"{cars:,} cars, {cars * RECORDS_PER_CAR:,} records"
    yield f"First run, {size}", str(first), f"floor: {base}", _times(first, base)

    unlimited, settings = indicators(project), project.settings_file.read_text()
    project.settings_file.write_text(f'{settings}\n[run]\nmemory_limit = "{MEMORY_LIMIT}"\n')
    limited = first_run(project)
    if indicators(project) != unlimited:
        raise RuntimeError("the memory limit changed a result")
    project.settings_file.write_text(settings)
    yield f"The same, memory_limit = {MEMORY_LIMIT}", str(limited), "floor", _times(limited, base)

    nights = []
    for night in range(repeats):
        write_night(project, cars, night)
        nights.append(run(project))
    work = f"One more night, {NIGHT_RECORDS:,} records"
    yield work, str(min(nights)), "floor", _times(min(nights), base)

    small = write_network(folder / "tenth", cars // 10)
    tenth = min(first_run(small) for _ in range(repeats))
    growth = f"{_times(first, tenth)}, memory {first.peak_gb / tenth.peak_gb:.1f}×"
    yield "First run, against a tenth of the data", str(first), f"a tenth: {tenth}", growth
    yield from start_up(project, 3 * repeats)


def start_up(project: Project, repeats: int) -> Iterator[Line]:
    base = min(measure(sys.executable, "-c", "import duckdb") for _ in range(repeats))
    here = ("--project", project.root)
    for name, *arguments in (("--help",), ("show", *here), ("sql", "FROM summary", *here)):
        cost = min(measure(*AXLEBOX, name, *arguments) for _ in range(repeats))
        peer = f"import duckdb: {base.seconds:.2f} s"
        yield f"axlebox {name}", f"{cost.seconds:.2f} s", peer, _times(cost, base)


def many_cohorts(folder: Path) -> Line:
    project = write_network(folder / "cohorts", MANY_COHORTS_CARS, MANY_COHORTS)
    return "A run with 300 cohorts, bootstrap included", str(first_run(project)), "", ""


def fits() -> Iterator[Line]:
    for race in fit_speed.races():
        ours = f"{1000 * race.seconds:.3g} ms"
        if peer := race.fastest_peer:
            theirs = f"{peer}: {1000 * race.peers[peer]:.4g} ms"
            yield race.work, ours, theirs, f"{race.ratio:.3g}× as fast"
        else:
            yield race.work, ours, "no peer is installed", ""


def _times(cost: Cost, base: Cost) -> str:
    return f"{cost.seconds / base.seconds:.1f}×"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cars", type=int, default=CARS)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    compile_sources(CHECKOUT)
    with tempfile.TemporaryDirectory() as folder:
        lines = [*pipeline(Path(folder), options.cars, options.repeats), many_cohorts(Path(folder))]
    print(table(("Work", "axlebox", "Beside", "Ratio"), [*lines, *fits()]))


if __name__ == "__main__":
    main()
