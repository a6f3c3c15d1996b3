"""Storing a file's valid rows as new versions, and as repeats of the current ones."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from warehouse.queries import Connection, fetch_rows, fetch_value
from warehouse.records import register, spellings, suspects
from warehouse.records.kinds import CARS, FAULTS, Kind
from warehouse.records.settling import settle
from warehouse.records.workspace import Workspace, workspace


@dataclass(frozen=True)
class Stored:
    """What became of the valid rows. Several rows may have made one record."""

    rows_accepted: int = 0
    rows_duplicate: int = 0
    records: int = 0


def store_rows(
    db: Connection, kind: Kind, load_id: int, staged: Sequence[str], extras: Mapping[str, str]
) -> Stored:
    """Store the relation `staged_rows`, which has the columns `staged`.

    Among them are a gapless `position` and the `key_hash` of the row's record. The relation
    `crowded` lists the hashes that come more than once. `extras` gives the header of each extra
    register column, by key.
    """
    with workspace(db, kind) as work:
        given = {name: name for name in staged} | spellings.respelled(work, load_id, staged)
        if kind is CARS:
            given |= register.layout_columns(db, staged, extras)
        if kind is FAULTS:
            given["cancelled"] = f"coalesce({given.get('cancelled', 'NULL')}, false)"
        columns = ", ".join(
            f"CAST({given.get(column.name, 'NULL')} AS {column.type}) AS {column.name}"
            for column in kind.columns
        )
        work.name("incoming", f"SELECT position, key_hash, {columns} FROM staged_rows")
        work.name("arrivals", _under_current_numbers(work, _one_row_per_record(work)))
        stored = _add_versions(work, load_id)
        if kind is CARS:
            register.refresh(work, work.sql("touched_numbers"), load_id=load_id)
        else:
            suspects.check_load(work, load_id)
    return stored


def _one_row_per_record(work: Workspace) -> str:
    if fetch_value(work.db, "SELECT count(*) FROM crowded"):
        work.keep("merged", work.sql(f"merge_{work.kind.name}"))
        return work.sql("records")
    work.name("merged", "SELECT 0 AS position, 0 AS row_count, 0 AS distinct_rows LIMIT 0")
    return "SELECT * EXCLUDE (key_hash), 1 AS row_count FROM incoming"


def _under_current_numbers(work: Workspace, records: str) -> str:
    if work.kind is CARS:
        return records
    if fetch_value(work.db, "SELECT count(*) FROM store.renumberings"):
        return work.sql("renumbered", records=records)
    return f"SELECT *, CAST(NULL AS VARCHAR) AS recorded_number FROM ({records})"


def _add_versions(work: Workspace, load_id: int) -> Stored:
    versions = work.kind.versions.path
    last_id = fetch_value(work.db, f"SELECT coalesce(max(version_id), 0) FROM {versions}")
    recorded_number = "NULL" if work.kind is CARS else "{}.recorded_number"
    numbers = {"arrived_as": recorded_number.format("a"), "stored_as": recorded_number.format("v")}
    work.keep("matches", work.sql("matches", **numbers), is_empty=last_id == 0)
    has_repeats = fetch_value(work.db, "SELECT bool_or(is_repeat) FROM matches")
    work.name("fresh", work.sql("fresh") if has_repeats else "FROM arrivals")
    added = work.run("add_versions", load_id=load_id, last_id=last_id)
    if has_repeats:
        work.run("add_repeats", load_id=load_id)
    settle(work, work.sql("contested", **numbers), load_id=load_id)
    return Stored(**fetch_rows(work.db, work.sql("counts"), {"added": added})[0])
