"""Result rows on their way to the warehouse."""

import json
from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import polars as pl
import pyarrow as pa
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError

from schemas.declaration import Result
from schemas.errors import AxleboxError
from schemas.result_frames import DTYPES, frame_schema
from schemas.tables.alerts import ALERTS
from schemas.texts import catalogue
from warehouse.queries import Connection
from warehouse.results import append_frame, result_frame

_NUMPY = (np.generic, np.ndarray)


class Rows:
    """Collects rows for any number of results. It can be pickled, so workers can return it."""

    def __init__(self) -> None:
        # By name, since hashing a whole declaration is slow.
        self._blocks: dict[str, tuple[Result, list[dict[str, Any]]]] = {}
        self._shared: dict[str, Any] = {}

    def about(self, **cells: Any) -> "Rows":
        """The same collection, seen so that every row added gets these cells too."""
        rows = Rows()
        rows._blocks, rows._shared = self._blocks, self._shared | cells
        return rows

    def add(self, result: Result, /, **cells: Any) -> None:
        """Add a row. With numpy arrays among the cells, add a row per element.

        A column that is left out is NULL.
        """
        cells = self._shared | cells
        for name, cell in cells.items():
            if isinstance(cell, _NUMPY):
                cells[name] = cell.copy() if cell.ndim else cell.item()
        self._blocks.setdefault(result.name, (result, []))[1].append(cells)

    def alert(
        self, kind: str, /, study: str | None = None, cohort: str | None = None, **details: Any
    ) -> None:
        """Add an alert whose text is `alert.<kind>` in the catalogues."""
        details = {name: _plain(value) for name, value in details.items()}
        self.add(
            ALERTS,
            kind=kind,
            study=study,
            cohort=cohort,
            message=catalogue("en").text(f"alert.{kind}", study=study, cohort=cohort, **details),
            details=json.dumps(details, default=str, ensure_ascii=False),
        )

    def extend(self, other: "Rows") -> None:
        for name, (result, blocks) in other._blocks.items():
            self._blocks.setdefault(name, (result, []))[1].extend(blocks)

    def write(self, db: Connection) -> None:
        """Validate the rows against their declarations, and append them to their tables."""
        for result, blocks in self._blocks.values():
            sizes = [
                next((len(x) for x in block.values() if isinstance(x, np.ndarray)), 1)
                for block in blocks
            ]
            owner = pl.Series(np.repeat(np.arange(len(blocks)), sizes))
            types = {column.name: DTYPES[column.type] for column in result.columns}
            columns = {
                name: _column([block.get(name) for block in blocks], sizes, owner, types[name])
                for name in dict.fromkeys(chain.from_iterable(blocks))
            }
            append_frame(db, result, _validated(result, result_frame(result, columns)))


def _column(cells: list[Any], sizes: list[int], owner: pl.Series, dtype: pl.DataType) -> Any:
    """One cell of each block, spread over the block's rows. `owner` is each row's block."""
    if np.ndarray not in set(map(type, cells)):
        return pl.Series(cells, dtype=dtype).gather(owner)
    pairs = zip(cells, sizes, strict=True)
    if dtype == pl.Float64:  # NaN becomes NULL later
        parts = [x if isinstance(x, np.ndarray) else np.full(n, x, np.float64) for x, n in pairs]
        return np.concatenate(parts).astype(np.float64, copy=False)
    lists = (x.tolist() if isinstance(x, np.ndarray) else [x] * n for x, n in pairs)
    values = list(chain.from_iterable(lists))
    return pl.Series(pa.array(values)).cast(dtype) if isinstance(dtype, pl.List) else values


def _validated(result: Result, frame: pl.DataFrame) -> pl.DataFrame:
    try:
        # Environment variables could otherwise switch the checks off.
        with config_context(True, ValidationDepth.SCHEMA_AND_DATA):
            return frame_schema(result).validate(frame)
    except SchemaError as error:
        raise AxleboxError(
            f"The rows computed for `{result.name}` are impossible, so nothing was published. "
            f"This is a fault in axlebox, not in your files.\n  {error}"
        ) from error


def cells_of(source: object, *names: str) -> dict[str, Any]:
    """Attributes that go into columns of the same names."""
    return {name: getattr(source, name) for name in names}


def bounded(name: str, estimate: Iterable[Any] | None) -> dict[str, Any]:
    """The cells `name`, `name_lower` and `name_upper`, from those three values or from none."""
    if estimate is None:
        return {}
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), estimate, strict=True))


def _plain(cell: Any) -> Any:
    return cell.item() if isinstance(cell, np.generic | np.ndarray) else cell
