"""Turning the declarations into commented tables and views."""

from collections.abc import Iterator

from schemas.declaration import Column, Table, View
from schemas.tables import KEPT_RESULTS, RESULTS, TABLES, VIEWS
from warehouse.queries import Connection, identifier, literal, load_sql


def create_tables(db: Connection) -> None:
    """Create every table of the current format in an empty database."""
    db.execute(";\n".join(statement for table in TABLES for statement in table_ddl(table)))


def create_views(db: Connection) -> None:
    """Create or replace every public view. Views hold no data, so they need no migration."""
    db.execute(";\n".join(statement for view in VIEWS for statement in view_ddl(view)))


def table_ddl(table: Table) -> Iterator[str]:
    """The statements that create and comment a table."""
    columns = ", ".join(f"{identifier(column.name)} {column.type}" for column in table.columns)
    yield f"CREATE SCHEMA IF NOT EXISTS {table.schema}"
    yield f"CREATE TABLE {table.path} ({columns})"
    yield from _comments("TABLE", table.path, table.comment, table.columns)


def view_ddl(view: View) -> Iterator[str]:
    """The statements that create and comment a view."""
    path = f"main.{identifier(view.name)}"
    yield f"CREATE OR REPLACE VIEW {path} AS\n{_query(view)}\n"
    yield from _comments("VIEW", path, view.comment, view.columns)


def _query(view: View) -> str:
    for result in RESULTS:
        if view.name == result.name:
            return f"SELECT * FROM {result.table.path}"
    for result in KEPT_RESULTS:
        if view.name == result.history:
            return load_sql(__package__, "history").format(table=result.history_table.path)
    return load_sql(__package__, f"views/{view.name}")


def _comments(kind: str, path: str, comment: str, columns: tuple[Column, ...]) -> Iterator[str]:
    yield f"COMMENT ON {kind} {path} IS {literal(comment)}"
    for column in columns:
        yield f"COMMENT ON COLUMN {path}.{identifier(column.name)} IS {literal(column.comment)}"
