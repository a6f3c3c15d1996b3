"""Finding each code that only repeats a recent record of the same car."""

from dataclasses import replace
from itertools import chain

import numpy as np
import pyarrow as pa

from estimators.arrays import Counts
from estimators.sorting import have_a_neighbour
from transforms.cohorts.records.moments import car_of, day_of
from transforms.cohorts.records.sorted_records import Records
from transforms.cohorts.records.staging import create_table, create_view
from warehouse.queries import Connection, load_sql

_REPEATED_CODES = """
    SELECT car_number, date_of(recorded) AS recorded_on, is_planned, code,
           date_of(previous) AS previous_on
    FROM found_repeats JOIN car_rows USING (car_row)
"""


def mark_repeats(db: Connection, records: Records, within_days: int) -> Records:
    """Leaves the table `repeated_codes`, and the view `counted_faults` without them."""
    markers = db.execute("SELECT code FROM fault_codes WHERE role = 'marker'").fetchall()
    row, code, previous = _find_repeats(records, within_days, [x for (x,) in markers])

    def recorded_day(rows: Counts) -> Counts:
        return day_of(records.moment[rows]) + records.days_to_recorded[rows]

    found = {"car_row": car_of(records.moment[row]), "is_planned": records.is_planned[row]}
    found |= {"code": code, "recorded": recorded_day(row), "previous": recorded_day(previous)}
    db.register("found_repeats", pa.table(found))
    create_table(db, "repeated_codes", _REPEATED_CODES)
    db.unregister("found_repeats")
    counted = load_sql(__package__, "counted_faults") if row.size else "FROM dated_records"
    create_view(db, "counted_faults", counted)
    return _without(records, row, code) if row.size else records


def _find_repeats(
    records: Records, within_days: int, markers: list[int]
) -> tuple[Counts, Counts, Counts]:
    """For each repeat: its row, its code, and the row that it repeats.

    Rough dates must be that close whichever days they stand for. A planned repair parts records.
    """
    near = have_a_neighbour(records.moment, within_days) if within_days else np.zeros(0, np.int64)
    is_planned = records.is_planned[near]
    place, code = _each_code(records, near)
    is_fault = ~np.isin(code, markers)
    place, code = place[is_fault], code[is_fault]
    order = np.lexsort((place, code))
    place, code = place[order], code[order]
    row = near[place]
    repairs_before: Counts = (np.cumsum(is_planned) - is_planned)[place]
    earliest = records.moment[row] - records.days_before[row]
    latest = records.moment[row] + records.days_after[row]
    is_repeat = (code[1:] == code[:-1]) & (repairs_before[1:] == repairs_before[:-1])
    is_repeat &= latest[1:] - earliest[:-1] <= within_days
    return row[1:][is_repeat], code[1:][is_repeat], row[:-1][is_repeat]


def _each_code(records: Records, rows: Counts) -> tuple[Counts, Counts]:
    """Every code of these records, with its record's place in `rows`."""
    sizes = np.array([len(codes) for codes in records.code_sets])
    codes = np.fromiter(chain.from_iterable(records.code_sets), np.int32)
    code_set = records.code_set[rows]
    place = np.repeat(np.arange(rows.size), sizes[code_set])
    from_end = np.cumsum(sizes[code_set])[place] - np.arange(place.size)
    return place, codes[np.cumsum(sizes)[code_set[place]] - from_end]


def _without(records: Records, row: Counts, code: Counts) -> Records:
    shortened: dict[int, tuple[int, ...]] = {}
    columns = row.tolist(), records.code_set[row].tolist(), code.tolist()
    for each, code_set, repeated in zip(*columns, strict=True):
        codes = shortened.get(each, records.code_sets[code_set])
        shortened[each] = tuple(x for x in codes if x != repeated)
    code_sets = [*records.code_sets, *dict.fromkeys(shortened.values())]
    place_of = {codes: place for place, codes in enumerate(code_sets)}
    places = records.code_set.astype(np.min_scalar_type(-len(code_sets)))
    places[list(shortened)] = [place_of[codes] for codes in shortened.values()]
    return replace(records, counted_code_set=places, code_sets=code_sets)
