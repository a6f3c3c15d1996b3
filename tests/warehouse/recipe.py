"""Write the recipe of the current format: `python -m tests.warehouse.recipe`.

A recipe is the SQL that builds a small warehouse as a release left it. Write one for each new
format. Once that format is released, its recipe is never written again.
"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from flows.run import run
from schemas.tables import TABLES
from tests.flows import paper
from warehouse.catalog import tables_ddl
from warehouse.migrations import current_format
from warehouse.queries import literal
from warehouse.reading import open_read_only

RECIPES = Path(__file__).parent / "formats"
RESULT_ROWS = 3


def statements(db):
    yield from tables_ddl()
    for table in TABLES:
        limit = f"LIMIT {RESULT_ROWS}" if table.schema in ("results", "history") else ""
        rows = db.execute(f"SELECT COLUMNS(*)::VARCHAR FROM {table.path} {limit}").fetchall()
        if values := ",\n".join(f"  ({', '.join(map(_value, row))})" for row in rows):
            yield f"INSERT INTO {table.path} VALUES\n{values}"


def _value(cell):
    return "NULL" if cell is None else literal(cell)


def main():
    with TemporaryDirectory() as folder:
        project = paper.paper_project(Path(folder))
        paper.deliver(project, "faults/night-2.csv", paper.CORRECTION + "C,some day,150\n")
        paper.deliver(
            project, "mileage/km.csv", "car_number,read_on,mileage_km\nC,2020-02-01,9000\n"
        )
        run(project, direct=True)
        with open_read_only(project) as db:
            sql = "".join(f"{statement};\n" for statement in statements(db))
    recipe = RECIPES / f"{current_format()}.sql"
    heading = "-- The paper fleet after its correction. Written by tests/warehouse/recipe.py.\n"
    recipe.write_text(heading + sql, encoding="utf-8")
    print(f"Wrote {recipe}", file=sys.stderr)


if __name__ == "__main__":
    main()
