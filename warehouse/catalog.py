"""Turning the declarations into commented tables and views."""

from collections.abc import Iterator

from schemas.declaration import Column, View
from schemas.tables import KEPT_RESULTS, RESULTS, TABLES, VIEWS
from warehouse.queries import Connection, identifier, literal, load_sql


def create_tables(db: Connection) -> None:
    """Create every table of the current format in an empty database."""
    db.execute(";\n".join(tables_ddl()))


def create_views(db: Connection) -> None:
    """Create or replace every public view, and write the comments of tables and views.

    Neither holds data, so a change to them needs no migration.
    """
    db.execute(";\n".join(views_ddl()))


def tables_ddl() -> Iterator[str]:
    for schema in dict.fromkeys(table.schema for table in TABLES):
        yield f"CREATE SCHEMA IF NOT EXISTS {schema}"
    for table in TABLES:
        columns = ", ".join(map(_column_ddl, table.columns))
        yield f"CREATE TABLE {table.path} ({columns})"


def views_ddl() -> Iterator[str]:
    for table in TABLES:
        yield from _comments("TABLE", table.path, table.comment, table.columns)
    for view in VIEWS:
        path = f"main.{identifier(view.name)}"
        yield f"CREATE OR REPLACE VIEW {path} AS\n{_query(view)}\n"
        yield from _comments("VIEW", path, view.comment, view.columns)


def _column_ddl(column: Column) -> str:
    compression = f" USING COMPRESSION {column.compression}" if column.compression else ""
    return f"{identifier(column.name)} {column.type}{compression}"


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
