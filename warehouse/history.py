"""Carrying one date's history from a scratch copy to the draft."""

from dataclasses import dataclass
from datetime import date

import pyarrow as pa

from schemas.tables import KEPT_RESULTS
from schemas.tables.lives import STUDIES, STUDY_HISTORY
from warehouse.queries import Connection, fetch_value

_TABLES = (STUDY_HISTORY, *(result.history_table for result in KEPT_RESULTS))


@dataclass(frozen=True)
class Snapshot:
    """The history rows of the studies just computed, by table. It can be pickled."""

    as_of: date
    studies: list[str]
    rows: dict[str, pa.Table]


def take_snapshot(db: Connection, as_of: date) -> Snapshot:
    studies = fetch_value(db, f"SELECT list(study) FROM {STUDIES.table.path}") or []
    rows = {
        table.path: db.sql(_rows_of(table.path), params=[as_of, studies]).to_arrow_table()
        for table in _TABLES
    }
    return Snapshot(as_of, studies, rows)


def put_snapshot(db: Connection, snapshot: Snapshot) -> None:
    for path, rows in snapshot.rows.items():
        db.execute(f"DELETE {_rows_of(path)}", [snapshot.as_of, snapshot.studies])
        db.register("snapshot", rows)
        db.execute(f"INSERT INTO {path} SELECT * FROM snapshot")
        db.unregister("snapshot")


def _rows_of(path: str) -> str:
    return f"FROM {path} WHERE as_of = $1 AND list_contains($2, study)"
