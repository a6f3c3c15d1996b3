"""Checks on a finished copy of the warehouse, before it is published.

An audit is a query for offending rows, so no rows is a pass. Each file in `audits/` is one;
its first comment says what is wrong with the rows that it returns.
"""

from collections.abc import Iterator
from importlib.resources import files

from schemas.errors import AxleboxError
from schemas.tables import RESULTS
from warehouse.queries import Connection, fetch_rows, identifier

SHOWN_ROWS = 3


def audit(db: Connection) -> None:
    """Raise `AxleboxError`, naming every audit that fails and its first rows."""
    failures = [
        f"\n  {name}: {rows}"
        for name, query in _audits()
        if (rows := fetch_rows(db, f"SELECT * FROM ({query}\n) LIMIT {SHOWN_ROWS}"))
    ]
    if failures:
        raise AxleboxError(
            "The results failed their audit, so nothing was published. "
            "This is a fault in axlebox, not in your files." + "".join(failures)
        )


def _audits() -> Iterator[tuple[str, str]]:
    for file in sorted((files(str(__package__)) / "audits").iterdir(), key=lambda file: file.name):
        if file.name.endswith(".sql"):
            yield file.name.removesuffix(".sql"), file.read_text(encoding="utf-8")
    for result in RESULTS:
        if result.key:
            key = ", ".join(map(identifier, result.key))
            repeats = f"SELECT {key} FROM {result.table.path} GROUP BY ALL HAVING count(*) > 1"
            yield f"{result.name}_repeats_a_key", repeats
