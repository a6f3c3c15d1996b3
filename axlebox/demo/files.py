"""Writing the simulated fleet to a project, with the mistakes that real files have."""

import polars as pl

from axlebox.demo.fleet import car_numbers, simulate
from axlebox.scaffold import create_project, template
from schemas.errors import AxleboxError
from schemas.project import Project

REGISTER = "cars/simulated_register.csv"


def is_free_for_demo(project: Project) -> bool:
    """True for a folder that is missing, empty, or holds the demo already."""
    is_empty = not project.root.exists() or not any(project.root.iterdir())
    return is_empty or (project.inbox / REGISTER).exists()


def write_demo(project: Project) -> None:
    """Make the demo's project, unless it is there. Simulated cars never join a real fleet."""
    if (project.inbox / REGISTER).exists():
        return
    if any(path.exists() for path in (project.settings_file, project.inbox, project.warehouse)):
        raise AxleboxError(f"{project.root} holds a project already. Give the demo a new folder.")
    create_project(project, template("demo"))
    fleet = simulate()
    fleet.mileage.write_csv(project.inbox / "mileage" / "simulated_mileage.csv")
    for (year,), records in fleet.faults.group_by(pl.col("occurred_on").dt.year()):
        rows = pl.concat([records.cast(pl.String), _spoiled(records)])
        rows.write_csv(project.inbox / "faults" / f"simulated_faults_{year}.csv")
    fleet.cars.write_csv(project.inbox / REGISTER)


def _spoiled(records: pl.DataFrame) -> pl.DataFrame:
    """Three rows for the quarantine, and one of a car that is not in the register."""
    row = records.tail(1).cast(pl.String)
    number = records["car_number"][-1]
    mistakes = (
        {"car_number": str(number ^ 1)},
        {"occurred_on": row["occurred_on"][0][:4] + "-02-30"},
        {"mileage_km": "-1"},
        {"car_number": str(car_numbers(90_000_000, 1)[0])},
    )
    return pl.concat(
        row.with_columns(**{name: pl.lit(cell) for name, cell in mistake.items()})
        for mistake in mistakes
    )
