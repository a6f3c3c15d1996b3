"""The file that `axlebox fit` reads."""

from pathlib import Path
from typing import Any

import numpy as np

from axlebox.api.fit import LifeFit, fit
from estimators.arrays import Floats
from estimators.sample import SampleError
from schemas.errors import AxleboxError
from schemas.spelling import fold
from transforms.ingest.plain import PlainTable, read_table

_COLUMNS = {"time": (), "event": (), "entry": (), "count": (), "mode": ()}
_EVENTS = {
    **dict.fromkeys(("true", "yes", "failed", "failure", "истина", "да", "отказ"), "1"),
    **dict.fromkeys(("false", "no", "running", "censored", "suspended", "ложь", "нет"), "0"),
}


def fit_file(path: Path, **options: Any) -> tuple[LifeFit, bool]:
    """The fit of a file's sample, and whether the file gives modes."""
    table = read_table(path, _COLUMNS, required=("time", "event"))
    if not table.row_numbers:
        raise AxleboxError(f"{path} has no rows under its header.")
    table.cells["event"] = [_EVENTS.get(cell.lower(), cell) for cell in table.cells["event"]]
    if "entry" in table.cells:
        table.cells["entry"] = [cell or "0" for cell in table.cells["entry"]]
    columns: dict[str, Any] = {
        name: _numbers(table, name) for name in table.cells if name != "mode"
    }
    mode = _one_spelling(table.cells["mode"]) if any(table.cells.get("mode", ())) else None
    try:
        return fit(**columns, mode=mode, **options), mode is not None
    except SampleError as error:
        raise _refusal(table, error.index, error.cause) from None


def _numbers(table: PlainTable, name: str) -> Floats:
    if "" in table.cells[name]:
        raise _refusal(table, table.cells[name].index(""), f"{name} is empty")
    return np.asarray(table.numbers(name))


def _one_spelling(names: list[str]) -> list[str]:
    """`Wheel` and `WHEEL` are one mode, under the spelling that comes first."""
    first: dict[str, str] = {}
    spelling = {name: first.setdefault(fold(name), name) for name in dict.fromkeys(names)}
    return [spelling[name] for name in names]


def _refusal(table: PlainTable, index: int | None, cause: str) -> AxleboxError:
    row = "" if index is None else f", row {table.row_numbers[index]}"
    return AxleboxError(f"{table.file}{row}: {cause}.")
