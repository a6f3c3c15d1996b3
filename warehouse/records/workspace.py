"""Running the queries in `sql/` for one input, with the temporary tables that they share."""

import json
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from typing import Any

import duckdb

from schemas.declaration import Table
from warehouse.queries import Connection, fetch_value, load_sql
from warehouse.records.kinds import Kind


@dataclass(frozen=True)
class Workspace:
    """A connection, and the input whose table and columns fill the queries' blanks."""

    db: Connection
    kind: Kind
    temporaries: dict[str, str] = field(default_factory=dict)

    def of(self, kind: Kind) -> "Workspace":
        return replace(self, kind=kind)

    def sql(self, query: str, **blanks: str) -> str:
        values = [column.name for column in self.kind.values]
        return load_sql(__package__, f"sql/{query}").format(
            input=self.kind.name,
            versions=self.kind.versions.path,
            part=self.kind.part.name,
            values=", ".join(values),
            is_same=" AND ".join(f"a.{name} IS NOT DISTINCT FROM v.{name}" for name in values),
            **blanks,
        )

    def run(self, query: str, **parameters: Any) -> int:
        """Run a change, and count the rows that it touched."""
        return int(fetch_value(self.db, self.sql(query), parameters))

    def keep(self, name: str, sql: str, **parameters: Any) -> int:
        """Keep a query's rows as a temporary table, and count them."""
        self.temporaries[name] = "TABLE"
        statement = f"CREATE OR REPLACE TEMP TABLE {name} AS {sql}"
        return int(fetch_value(self.db, statement, parameters))

    def name(self, name: str, sql: str) -> None:
        """Name a query as a temporary view."""
        self.temporaries[name] = "VIEW"
        self.db.execute(f"CREATE OR REPLACE TEMP VIEW {name} AS {sql}")


@contextmanager
def workspace(db: Connection, kind: Kind) -> Iterator[Workspace]:
    """A workspace, inside a transaction whose rollback would clear it too."""
    work = Workspace(db, kind)
    yield work
    db.execute(";".join(f"DROP {what} temp.{name}" for name, what in work.temporaries.items()))


@contextmanager
def transaction(db: Connection) -> Iterator[None]:
    """All of the changes, or none."""
    db.begin()
    try:
        yield
    except BaseException:
        with suppress(duckdb.Error):  # a fatal error has ended the transaction already
            db.rollback()
        raise
    db.commit()


def insert_rows(db: Connection, table: Table, rows: Sequence[Mapping[str, Any]]) -> None:
    """Add a few rows. One JSON parameter binds far faster than a parameter per cell."""
    types = {column.name: column.type for column in table.columns}
    cells = [{name: row.get(name) for name in types} for row in rows]
    if cells:
        db.execute(
            f"INSERT INTO {table.path} SELECT unnest(from_json_strict($1, $2), max_depth := 2)",
            [json.dumps(cells), json.dumps([types])],
        )


@contextmanager
def registered(db: Connection, **relations: object) -> Iterator[None]:
    """Let SQL read Arrow tables or relations by name, inside a transaction."""
    for name, relation in relations.items():
        db.register(name, relation)
    yield
    for name in relations:
        db.unregister(name)
