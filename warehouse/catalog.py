"""Turning the declarations into commented tables and views."""

from collections.abc import Iterator

from schemas.declaration import Column, Table, View
from schemas.tables import KEPT_RESULTS, RESULTS, TABLES, VIEWS
from warehouse.queries import Connection, fetch_value, identifier, literal, load_sql
from warehouse.records.register import inherited_columns


def create_tables(db: Connection) -> None:
    """Create every table of the current format in an empty database."""
    db.execute(";\n".join(tables_ddl()))


def create_views(db: Connection) -> None:
    """Create or replace every public view, and write the comments of tables and views.

    Neither holds data, so a change to them needs no migration.
    """
    db.execute(";\n".join(views_ddl()))


def pad_older_views(db: Connection) -> None:
    """Put temporary views before those that an older file lacks, or has with fewer columns."""
    present, ours = column_types(db), fetch_value(db, "SELECT objects FROM meta.format")
    database = identifier(fetch_value(db, "SELECT current_database()"))
    for view in VIEWS:
        name, path = identifier(view.name), f"main.{view.name}"
        found = present.get(path, {}) if path in ours else {}
        if view.reads_only_views and not found:
            db.execute(f"CREATE TEMP VIEW {name} AS {view_query(view)}")
        elif any(column.name not in found for column in view.columns):
            cells = ", ".join(
                identifier(x.name) if x.name in found else f"NULL::{x.type} AS {identifier(x.name)}"
                for x in view.columns
            )
            source = f"FROM {database}.main.{name}" if found else "WHERE false"
            db.execute(f"CREATE TEMP VIEW {name} AS SELECT {cells} {source}")


def column_types(db: Connection) -> dict[str, dict[str, str]]:
    """The columns that the file really has, in order, by the path of their table or view."""
    query = """
        SELECT lower(schema_name || '.' || table_name),
               map(list(column_name ORDER BY column_index), list(data_type ORDER BY column_index))
        FROM duckdb_columns() WHERE database_name = current_database() GROUP BY ALL
    """
    return dict(db.execute(query).fetchall())


def tables_ddl() -> Iterator[str]:
    for schema in dict.fromkeys(table.schema for table in TABLES):
        yield f"CREATE SCHEMA IF NOT EXISTS {schema}"
    for table in TABLES:
        yield table_ddl(table)


def table_ddl(table: Table) -> str:
    return f"CREATE TABLE {table.path} ({', '.join(map(_column_ddl, table.columns))})"


def views_ddl() -> Iterator[str]:
    for table in TABLES:
        yield from _comments("TABLE", table.path, table.comment, table.columns)
    for view in VIEWS:
        path = f"main.{identifier(view.name)}"
        yield f"CREATE OR REPLACE VIEW {path} AS\n{view_query(view)}\n"
        yield from _comments("VIEW", path, view.comment, view.columns)


def _column_ddl(column: Column) -> str:
    compression = f" USING COMPRESSION {column.compression}" if column.compression else ""
    return f"{identifier(column.name)} {column.type}{compression}"


def view_query(view: View) -> str:
    for result in RESULTS:
        if view.name == result.name:
            texts = ", ".join(f"{x.name}::{x.type} AS {x.name}" for x in result.columns if x.values)
            return f"SELECT *{texts and f' REPLACE ({texts})'} FROM {result.table.path}"
    for result in KEPT_RESULTS:
        if view.name == result.history:
            return load_sql(__package__, "history").format(table=result.history_table.path)
    query = load_sql(__package__, f"views/{view.name}", **inherited_columns())
    return f"SELECT {', '.join(identifier(column.name) for column in view.columns)} FROM ({query})"


def _comments(kind: str, path: str, comment: str, columns: tuple[Column, ...]) -> Iterator[str]:
    yield f"COMMENT ON {kind} {path} IS {literal(comment)}"
    for column in columns:
        yield f"COMMENT ON COLUMN {path}.{identifier(column.name)} IS {literal(column.comment)}"
