"""The watched cars' records as arrays, by car and day.

Finding each record's car and sorting are the costly steps of a large fleet. So a run takes them
once, here, and every life, rate and forecast is computed from these arrays.
"""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from estimators.arrays import Counts, Flags, Floats
from estimators.parallel import map_on_threads, side_by_side
from estimators.sorting import have_a_neighbour, stable_order
from transforms.cohorts.records.moments import moment_of
from warehouse.queries import Connection, fetch_rows, load_sql

NOT_RELEASED = np.iinfo(np.int32).min

_COLUMNS = {
    "car": "car_row",
    "day": "day_number(occurred_on)",
    "is_planned": "is_planned",
    "first_code": "coalesce(fault_code, 0)",
    "depot": "if(is_planned, depot, NULL)",
}
_OF_ROUGH_DATES = {
    "days_before": "(occurred_on - earliest_on)::SMALLINT",
    "days_after": "(latest_on - occurred_on)::SMALLINT",
    "days_to_recorded": "(recorded_on - occurred_on)::SMALLINT",
}
_DAYS_TO_RELEASE = f"coalesce((released_on - occurred_on)::INTEGER, ({NOT_RELEASED})::INTEGER)"
_IF_EMPTY: dict[str, Any] = dict.fromkeys(_OF_ROUGH_DATES, np.int16(0))
_IF_EMPTY |= {"days_to_release": np.int32(NOT_RELEASED), "km": np.float64(0)}
_KM = "coalesce(mileage_km, 0)"
_ALL_CODES = """
    if(fault_code_2 IS NULL, NULL, concat_ws(' ', fault_code, fault_code_2, fault_code_3,
                                             array_to_string(more_codes, ' ')))
"""


@dataclass(frozen=True, eq=False)
class Records:
    """One row for each fault or planned repair up to `as_of`. In a day, faults come first."""

    moment: Counts
    """A rough date has one of its days standing in."""
    is_planned: Flags
    code_set: Counts
    """The place of the record's codes in `code_sets`."""
    counted_code_set: Counts
    """The same without the codes that only repeat a recent record."""
    code_sets: Sequence[tuple[int, ...]]
    depot: Counts
    """For a planned repair, the place of its depot in `depots`."""
    depots: Sequence[str | None]
    """The first is None."""
    days_to_release: Counts
    """`NOT_RELEASED` if the record has no such date."""
    days_before: Counts
    days_after: Counts
    """How far a rough date reaches on either side of the day that stands in."""
    days_to_recorded: Counts
    """From that day to the date that the record gives."""
    km: Floats
    """The odometer's reading; 0 if there is none, or if no study needs it."""

    def first_codes(self, among: Collection[int]) -> list[int]:
        """For each of `code_sets`, the first of its codes that is among these; else 0."""
        wanted = set(among)
        return [next((x for x in codes if x in wanted), 0) for codes in self.code_sets]

    def without_km(self) -> "Records":
        """To free their memory."""
        return replace(self, km=np.broadcast_to(0.0, self.km.size))


def read_records(db: Connection, *, has_inexact_dates: bool, with_km: bool) -> Records:
    """Reads `dated_records` and `car_rows`. A column that is empty throughout takes no memory."""
    [has] = fetch_rows(db, load_sql(__package__, "filled_columns"))
    wanted = _COLUMNS | (_OF_ROUGH_DATES if has_inexact_dates else {})
    wanted |= {"days_to_release": _DAYS_TO_RELEASE} if has["releases"] else {}
    wanted |= {"all_codes": _ALL_CODES} if has["several_codes"] else {}
    wanted |= {"km": _KM} if with_km else {}
    cells = ", ".join(f"{sql} AS {name}" for name, sql in wanted.items())
    query = f"SELECT {cells} FROM dated_records JOIN car_rows USING (car_number)"
    table = db.sql(query).to_arrow_table()
    size = table.num_rows
    columns: dict[str, Any] = dict(zip(wanted, table.columns, strict=True))
    del table  # so that each column is freed once it is sorted

    (moment, order), (code_set, code_sets), (depot, depots) = side_by_side(
        lambda: _moments(columns.pop("car").to_numpy(), columns.pop("day").to_numpy()),
        lambda: _code_sets(columns.pop("first_code"), columns.pop("all_codes", None)),
        lambda: _numbered(columns.pop("depot")),
        rows=size,
    )
    columns |= {"moment": moment, "code_set": code_set, "depot": depot}
    del moment
    names = list(columns)
    in_order = map_on_threads(lambda x: np.asarray(columns.pop(x)).take(order), names, size)
    found: dict[str, Any] = dict(zip(names, in_order, strict=True))
    if has_inexact_dates:
        _order_within_days(found)
    found = {name: np.broadcast_to(x, size) for name, x in _IF_EMPTY.items()} | found
    return Records(**found, counted_code_set=found["code_set"], code_sets=code_sets, depots=depots)


def _moments(car: Counts, day: Counts) -> tuple[Counts, Counts]:
    """The records' moments, and their order."""
    days = np.int64(np.ptp(day) + 1 if day.size else 1)
    order = stable_order(car * days + day)  # the same order in fewer bits
    return moment_of(car, day), order


def _numbered(values: pa.ChunkedArray) -> tuple[Counts, list[Any]]:
    """Each row's place among the distinct values, of which the first is None."""
    if values.null_count == len(values):
        return np.zeros(len(values), np.int8), [None]
    encoded = values.dictionary_encode().combine_chunks()
    distinct = [None, *encoded.dictionary.to_pylist()]
    places = pc.fill_null(encoded.indices, -1).to_numpy().astype(_fitting(len(distinct)))
    places += 1
    return places, distinct


def _code_sets(
    first_code: pa.ChunkedArray, all_codes: pa.ChunkedArray | None
) -> tuple[Counts, list[tuple[int, ...]]]:
    """`all_codes` is NULL for a record with one code."""
    places, codes = _numbered(first_code)
    sets: list[tuple[int, ...]] = [(code,) if code else () for code in codes]
    if all_codes is not None:
        of_several, texts = _numbered(all_codes)
        places = np.where(of_several > 0, of_several + np.int32(len(sets) - 1), places)
        sets += (tuple(dict.fromkeys(filter(None, map(int, x.split())))) for x in texts[1:])
    return places, sets


def _fitting(count: int) -> np.dtype[Any]:
    return np.min_scalar_type(-count - 1)


def _order_within_days(columns: dict[str, NDArray[Any]]) -> None:
    """A car's inexact dates may share a day with another record. Recorded dates order them."""
    rows = have_a_neighbour(columns["moment"])
    keys = (columns[name][rows] for name in ("days_to_recorded", "is_planned", "moment"))
    ordered = rows[np.lexsort(tuple(keys))]
    for column in columns.values():
        column[rows] = column[ordered]
