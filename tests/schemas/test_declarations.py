from schemas.tables import VIEWS
from warehouse.queries import fetch_rows


def test_each_view_has_exactly_its_declared_columns_and_comments(db):
    found = fetch_rows(
        db,
        "SELECT table_name, column_name, data_type, comment FROM duckdb_columns() "
        "WHERE schema_name = 'main' AND NOT internal ORDER BY table_name, column_index",
    )
    declared = [
        (view.name, column.name, column.type, column.comment)
        for view in sorted(VIEWS, key=lambda view: view.name)
        for column in view.columns
    ]
    assert [tuple(row.values()) for row in found] == declared
    assert all(comment for *_, comment in declared)


def test_each_view_has_its_comment(db):
    found = fetch_rows(db, "SELECT view_name, comment FROM duckdb_views() WHERE NOT internal")
    assert dict(row.values() for row in found) == {view.name: view.comment for view in VIEWS}
