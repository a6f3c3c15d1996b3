"""Bringing a file to this release's tables and views, around whatever users have added."""

from dataclasses import replace
from hashlib import sha256
from itertools import count
from pathlib import Path

import duckdb

from schemas.declaration import Column, Table
from schemas.errors import AxleboxError
from schemas.say import Say
from schemas.tables import TABLES, VIEWS
from warehouse import migrations
from warehouse.catalog import (
    column_types,
    create_tables,
    create_views,
    table_ddl,
    tables_ddl,
    views_ddl,
)
from warehouse.queries import Connection, Row, fetch_rows, identifier, load_sql


def upgrade(db: Connection, path: Path, say: Say) -> None:
    """Create or migrate the tables and renew the views, unless all are as they should be."""
    version = migrations.known_format(db, path)
    present = _present(db)
    ours: list[str] = []
    if version:
        [(ours, digest)] = db.execute("SELECT objects, views_digest FROM meta.format").fetchall()
        if version == migrations.current_format() and digest == _views_digest(present):
            return
    _clear_names(db, present, set(ours), say)
    if version:
        _migrate(db, version, say)
    db.begin()
    if version:
        _rebuild_changed_tables(db)
    else:
        create_tables(db)
    create_views(db)
    _stamp(db)
    db.commit()


def _migrate(db: Connection, version: int, say: Say) -> None:
    for target, sql in enumerate(migrations.migrations()[version - 1 :], start=version + 1):
        say(f"Migrating the warehouse to format {target}")
        try:
            db.execute(sql)
        except duckdb.Error as error:
            raise AxleboxError(
                f"The migration to format {target} failed, and the warehouse is as it was: {error}"
            ) from error


def _rebuild_changed_tables(db: Connection) -> None:
    """Give each table its declared columns, keeping its rows. A new column holds NULL."""
    present = column_types(db)
    for table in TABLES:
        declared = {column.name: column.type for column in table.columns}
        found = present.get(table.path)
        if found is None:
            db.execute(f"CREATE SCHEMA IF NOT EXISTS {table.schema}; {table_ddl(table)}")
        elif list(found.items()) != list(declared.items()):
            _rebuild(db, table, found)


def _rebuild(db: Connection, table: Table, found: dict[str, str]) -> None:
    declared = {column.name: column.type for column in table.columns}
    if table.schema == "results":  # the next run computes what is dropped here
        enums = {column.name for column in table.columns if column.values}
        found = {
            name: kind
            for name, kind in found.items()
            if declared.get(name) == kind or (name in enums and kind == "VARCHAR")
        }
    undeclared = [Column(name, kind, "") for name, kind in found.items() if name not in declared]
    old = f"{table.name}_before_rebuild"
    db.execute(f"ALTER TABLE {table.path} RENAME TO {old}")
    db.execute(table_ddl(replace(table, columns=(*table.columns, *undeclared))))
    if kept := ", ".join(map(identifier, found)):
        db.execute(f"INSERT INTO {table.path} BY NAME SELECT {kept} FROM {table.schema}.{old}")
    db.execute(f"DROP TABLE {table.schema}.{old}")


def _view_paths() -> list[str]:
    return [f"main.{view.name}" for view in VIEWS]


def _own_paths() -> list[str]:
    return [*(table.path for table in TABLES), *_view_paths()]


def _present(db: Connection) -> dict[str, Row]:
    return {row["path"]: row for row in fetch_rows(db, load_sql(__package__, "objects"))}


def _views_digest(present: dict[str, Row]) -> str:
    """Covers the stored comments too, which go when a user drops or replaces one of our views."""
    stored = [str(present[path]["comment"]) for path in _view_paths() if path in present]
    return sha256("\n".join([*tables_ddl(), *views_ddl(), *stored]).encode()).hexdigest()


def _stamp(db: Connection) -> None:
    db.execute("DELETE FROM meta.format")
    db.execute(
        "INSERT INTO meta.format VALUES ($1, $2, $3)",
        [migrations.current_format(), _own_paths(), _views_digest(_present(db))],
    )


def _clear_names(db: Connection, present: dict[str, Row], ours: set[str], say: Say) -> None:
    """Rename each table or view of a user's that has a name which this release needs."""
    for path in _own_paths():
        found = present.get(path)
        if not found or (path in ours and (found["kind"] == "VIEW") == (path in _view_paths())):
            continue
        endings = (f"_user{number if number > 1 else ''}" for number in count(1))
        new_path = next(path + ending for ending in endings if path + ending not in present)
        kind = found["kind"].lower()
        try:
            db.execute(f"ALTER {kind} {path} RENAME TO {identifier(new_path.split('.')[1])}")
        except duckdb.Error as error:
            raise AxleboxError(
                f"This release needs the name of your {kind} {path}, and could not rename it: "
                f"{error} Give it another name, then run again."
            ) from None
        say(
            f"This release needs the name {path}, so your {kind} is now {new_path}. "
            "Change the queries and views of yours that read it."
        )
