import duckdb

from schemas.project import Project
from tests.warehouse.drafts import publish, rows, write_as_user
from warehouse import compact

USERS_OBJECTS = """
CREATE SCHEMA mine;
CREATE TYPE grade AS ENUM ('good', 'bad');
CREATE SEQUENCE ticket;
CREATE TABLE mine.depots (id INTEGER PRIMARY KEY DEFAULT nextval('ticket'), grade grade);
INSERT INTO mine.depots (grade) VALUES ('bad');
COMMENT ON COLUMN mine.depots.grade IS 'by audit';
CREATE MACRO twice(x) AS 2 * x;
CREATE VIEW doubled AS SELECT twice(id) FROM mine.depots;
"""
COMMENTS = "SELECT schema_name, table_name, column_name, comment FROM duckdb_columns() ORDER BY ALL"
STORAGE = "SELECT tags['storage_version'] FROM duckdb_databases() WHERE database_name = 'warehouse'"


def test_a_file_that_is_mostly_free_shrinks_and_keeps_everything(published, monkeypatch):
    monkeypatch.setattr(compact, "LEAST_FREE_BYTES", 1 << 20)
    write_as_user(published, "CREATE TABLE bulk AS SELECT hash(range) FROM range(1e6::INT)")
    write_as_user(published, USERS_OBJECTS)
    large = published.warehouse.stat().st_size
    comments = [row for row in rows(published, COMMENTS) if row[1] != "bulk"]

    publish(published, "DROP TABLE bulk")

    assert published.warehouse.stat().st_size < large / 3
    assert rows(published, COMMENTS) == comments
    assert rows(published, STORAGE) == [("v1.2.0+",)]
    write_as_user(published, "INSERT INTO mine.depots (grade) VALUES ('good')")
    assert rows(published, "FROM doubled ORDER BY 1") == [(2,), (4,)]


def test_a_file_that_a_client_made_before_the_first_run_is_adopted(tmp_path):
    project = Project(tmp_path)
    with duckdb.connect(project.warehouse) as db:
        db.execute("CREATE TABLE notes AS SELECT 'mine'")
    assert rows(project, STORAGE) != [("v1.2.0+",)]
    publish(project)
    assert rows(project, STORAGE) == [("v1.2.0+",)]
    assert rows(project, "SELECT *, (SELECT count(*) FROM summary) FROM notes") == [("mine", 0)]
