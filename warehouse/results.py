"""Writing computed rows to the result tables and to their history."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

import polars as pl

from schemas.declaration import Column, Result
from schemas.tables import KEPT_RESULTS, RESULTS
from schemas.tables.lives import STUDIES, STUDY_HISTORY
from warehouse.queries import Connection, identifier

_POLARS_TYPES: dict[str, pl.DataType] = {
    "BIGINT": pl.Int64(),
    "BOOLEAN": pl.Boolean(),
    "DATE": pl.Date(),
    "DOUBLE": pl.Float64(),
    "INTEGER": pl.Int32(),
    "INTEGER[]": pl.List(pl.Int32()),
    "JSON": pl.String(),
    "VARCHAR": pl.String(),
    "VARCHAR[]": pl.List(pl.String()),
}


def clear_results(db: Connection) -> None:
    """Empty the tables behind the current views."""
    db.execute(";".join(f"DELETE FROM {result.table.path}" for result in RESULTS))


def append_result(db: Connection, result: Result, columns: Mapping[str, Sequence[Any]]) -> None:
    """Add rows, given column by column. NaN and infinity are stored as NULL."""
    declared = {column.name: column for column in result.columns}
    frame = pl.DataFrame(
        [
            pl.Series(name, cells, _POLARS_TYPES[declared[name].type])
            for name, cells in columns.items()
        ]
    )
    selection = ", ".join(_finite(declared[name]) for name in columns)
    db.register("new_rows", frame)
    db.execute(f"INSERT INTO {result.table.path} BY NAME SELECT {selection} FROM new_rows")
    db.unregister("new_rows")


def append_row(db: Connection, result: Result, /, **cells: Any) -> None:
    """Add one row."""
    append_result(db, result, {name: [cell] for name, cell in cells.items()})


def keep_history(db: Connection, as_of: date, run_id: int) -> None:
    """Copy the current results to history, in place of the same studies' rows for that date."""
    studies = STUDIES.table.path
    for table in (STUDY_HISTORY, *(result.history_table for result in KEPT_RESULTS)):
        db.execute(
            f"DELETE FROM {table.path} WHERE as_of = $1 AND study IN (SELECT study FROM {studies})",
            [as_of],
        )
    db.execute(f"INSERT INTO {STUDY_HISTORY.path} SELECT * FROM {studies}")
    for result in KEPT_RESULTS:
        db.execute(
            f"INSERT INTO {result.history_table.path} SELECT $1, *, $2 FROM {result.table.path}",
            [as_of, run_id],
        )


def _finite(column: Column) -> str:
    name = identifier(column.name)
    return f"if(isfinite({name}), {name}, NULL) AS {name}" if column.type == "DOUBLE" else name
