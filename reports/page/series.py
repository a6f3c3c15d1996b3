"""The numbers behind the charts of a cohort, which the browser draws when the cohort is opened.

Each file in `queries/series/` is one series. DuckDB writes the JSON, so that hundreds of cohorts
cost Python nothing per point. `static/cohort_charts.js` reads a series by its file's name.
"""

from collections import defaultdict
from importlib.resources import files
from threading import Lock

from warehouse.queries import Connection, identifier, literal, load_sql

# Six digits are finer than a screen, and keep the page small.
_ROUNDED = "if(isfinite({0}), round({0}, 5 - floor(log10(abs({0}) + 1e-200))::INTEGER), NULL)"


Series = dict[tuple[str, str], dict[str, str]]
"""For each study and cohort, the series that have rows, each as a JSON object of columns."""


def read_series(db: Connection, turn: Lock) -> Series:
    """Threads that share the connection take turns by that lock."""
    found: Series = defaultdict(dict)
    for file in sorted(files(__package__).joinpath("queries/series").iterdir(), key=str):
        name = file.name.removesuffix(".sql")
        with turn:
            rows = _as_json(db, load_sql(__package__, f"queries/series/{name}"))
        for study, cohort, columns in rows:
            found[study, cohort][name] = columns
    return found


def _as_json(db: Connection, query: str) -> list[tuple[str, str, str]]:
    rows = db.sql(query)
    names = [name for name in rows.columns if name not in ("study", "cohort")]
    types = dict(zip(rows.columns, map(str, rows.types), strict=True))
    cells = (
        _ROUNDED.format(identifier(name)) if types[name] == "DOUBLE" else identifier(name)
        for name in names
    )
    # One sorted list of rows is much cheaper than a sorted list per column.
    fields = ", ".join(f"{literal(name)}: {cell}" for name, cell in zip(names, cells, strict=True))
    columns = ", ".join(f"{literal(name)}: [x.{identifier(name)} FOR x IN cells]" for name in names)
    return db.execute(
        f"SELECT study, cohort, to_json({{{columns}}}) FROM ("
        f"  SELECT study, cohort, list_sort(list({{'#': \"#\", {fields}}})) AS cells"
        f'  FROM (SELECT *, row_number() OVER () AS "#" FROM ({query}\n))'
        "  GROUP BY study, cohort)"
    ).fetchall()
