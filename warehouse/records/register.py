"""Keeping `store.register` at the latest word on each column of each car."""

from collections.abc import Mapping, Sequence
from typing import Any

from warehouse.queries import Connection, fetch_value, identifier, literal
from warehouse.records import extras, suspects
from warehouse.records.kinds import CARS, EXTRA_PREFIX
from warehouse.records.renumbering import follow_renumberings
from warehouse.records.workspace import Workspace


def layout_columns(
    db: Connection, staged: Sequence[str], headers: Mapping[str, str]
) -> dict[str, str]:
    """The SQL for `layout_id` and `extra` of a register file with these columns."""
    names = extras.names_for(db, headers)
    stated = [column.name for column in CARS.values if column.name in staged]
    stated += (EXTRA_PREFIX + key for key in names)
    columns = {"layout_id": str(_layout_id(db, stated))}
    if names:
        cells = ", ".join(identifier(EXTRA_PREFIX + key) for key in names)
        columns["extra"] = f"MAP([{', '.join(map(literal, names.values()))}], [{cells}])"
    return columns


def refresh(work: Workspace, numbers_sql: str, **parameters: Any) -> None:
    """Work out anew the rows of the numbers that a query gives."""
    if not work.keep("touched", numbers_sql, **parameters):
        return
    work.db.execute("DELETE FROM store.register WHERE car_number IN (FROM touched)")
    # Only a car that is in files with different columns needs its versions combined.
    if work.keep("candidates", work.sql("overlaid_versions")):
        work.db.execute(work.sql("register_overlaid", statements=work.sql("statements")))
    work.run("register_single")
    follow_renumberings(work)
    suspects.check_cars(work, "FROM touched")


def _layout_id(db: Connection, columns: list[str]) -> int:
    find = "SELECT layout_id FROM store.layouts WHERE columns = $columns"
    add = (
        "INSERT INTO store.layouts SELECT count(*) + 1, $columns FROM store.layouts "
        "RETURNING layout_id"
    )
    parameters = {"columns": columns}
    return int(fetch_value(db, find, parameters) or fetch_value(db, add, parameters))
