"""Listing the cars that may have unmatched records, so that the view need not join them all."""

from warehouse.records.kinds import FAULTS, MILEAGE
from warehouse.records.workspace import Workspace


def check_load(work: Workspace, load_id: int) -> None:
    """Add the cars of a load's faults or readings that do not fit the register."""
    work.db.execute(work.sql("note_suspects", scope="v.load_id = $1"), [load_id])


def check_cars(work: Workspace, numbers_sql: str) -> None:
    """Judge anew the cars that a query gives, after a change in the register."""
    work.db.execute(f"DELETE FROM store.suspects WHERE car_number IN ({numbers_sql})")
    for records in (work.of(FAULTS), work.of(MILEAGE)):
        work.db.execute(records.sql("note_suspects", scope=f"v.car_number IN ({numbers_sql})"))
