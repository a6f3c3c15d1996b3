"""The rows of the public views, each view read once however many cohorts ask for it."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cached_property, partial
from importlib.resources import files
from threading import Lock
from typing import Any

from reports.page.series import Series, read_series
from warehouse.queries import Connection, Row, fetch_rows, identifier, load_sql


class Views:
    """A name is that of a file in `queries/`, which thins or joins views, or else of a view."""

    def __init__(self, db: Connection) -> None:
        self._db, self._turn = db, Lock()
        self._series: Callable[[], Series] = partial(read_series, db, self._turn)
        self._rows: dict[str, list[Row]] = {}
        self._groups: dict[tuple[str, ...], dict[tuple[Any, ...], list[Row]]] = {}

    def rows(self, name: str, **where: Any) -> list[Row]:
        """The rows that have the given values."""
        if name not in self._rows:
            self._rows[name] = self.fetch(_query(name))
        if (name, *where) not in self._groups:
            groups = self._groups[name, *where] = defaultdict(list)
            for row in self._rows[name]:
                groups[tuple([row[column] for column in where])].append(row)
        return self._groups[name, *where].get(tuple(where.values()), [])

    def fetch(self, query: str, parameters: Row | None = None) -> list[Row]:
        with self._turn:
            return fetch_rows(self._db, query, parameters)

    @cached_property
    def series(self) -> Series:
        return self._series()

    @contextmanager
    def reading_series_ahead(self) -> Iterator[None]:
        """DuckDB needs no interpreter, so it can make the series while Python fills templates."""
        with ThreadPoolExecutor(max_workers=1) as background:
            self._series = background.submit(self._series).result
            yield

    def row(self, name: str, **where: Any) -> Row | None:
        """The first such row, if there is one."""
        return next(iter(self.rows(name, **where)), None)


def _query(name: str) -> str:
    if files(__package__).joinpath(f"queries/{name}.sql").is_file():
        return load_sql(__package__, f"queries/{name}")
    return f"SELECT * FROM {identifier(name)}"
