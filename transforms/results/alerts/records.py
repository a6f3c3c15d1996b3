"""Alerts on records that could not be taken as they stand, or that contradict each other."""

from collections.abc import Sequence

from schemas.settings.feed import Feed
from schemas.tables.inputs import DATE_HEAPS
from transforms.cohorts.dates import rough_dates
from transforms.results.rows import Rows
from warehouse.queries import Connection, fetch_value, load_sql

NAMED_CARS = 5
_FEW_RECORDS = 10
_MOST_REPEATS = 0.05  # some come by chance, and the run has said how many there were
_MOST_IN_DOUBT = 0.15  # dates by the month leave about 5% in doubt, and do no harm


def note_heaped_dates(rows: Rows, db: Connection) -> None:
    """A heap is a guess of ours, unlike a cell that is written as a month, or a setting."""
    if heaped := set(db.execute(f"SELECT dates, precision FROM {DATE_HEAPS.path}").fetchall()):
        for found in rough_dates(db):
            if (found["dates"], found["precision"]) in heaped:
                setting = "build_dates" if found["dates"] == "build" else "fault_dates"
                rows.alert("rough_dates", **found, setting=setting)


def note_repeats(rows: Rows, db: Connection, feed: Feed, records: int) -> None:
    repeats = fetch_value(
        db, "SELECT count(DISTINCT (car_number, occurred_on)) FROM repeated_faults"
    )
    if repeats > _FEW_RECORDS:
        share = repeats / max(records, 1)
        if share > _MOST_REPEATS:
            rows.alert("many_repeats", records=repeats, share=share, days=feed.repeat_within_days)


def note_faults_in_doubt(rows: Rows, db: Connection, records: int) -> None:
    if (faults := fetch_value(db, "FROM faults_in_doubt")) > _FEW_RECORDS:
        share = faults / max(records, 1)
        if share > _MOST_IN_DOUBT:
            rows.alert("order_unknown", records=faults, share=share)


def note_silent_cars(rows: Rows, db: Connection) -> None:
    _name_cars(rows, db, "silent_cars", "SELECT car_number FROM results.silent_cars")


def note_build_dates_that_disagree(rows: Rows, db: Connection) -> None:
    _name_cars(rows, db, "build_dates_disagree", load_sql(__package__, "disputed_build_dates"))


def note_odometers_never_reset(rows: Rows, db: Connection) -> None:
    _name_cars(rows, db, "odometer_never_resets", "FROM unreset_cars")


def _name_cars(rows: Rows, db: Connection, kind: str, query: str) -> None:
    """Count the cars of a query, and name the first few."""
    summary = f"SELECT count(*), min(car, {NAMED_CARS}) FROM ({query}) AS found (car)"
    [(cars, first)] = db.execute(summary).fetchall()
    if cars:
        rows.alert(kind, cars=cars, numbers=_listed(first, cars))


def _listed(first: Sequence[str], cars: int) -> str:
    return ", ".join(first) + (f" (+{cars - len(first)})" if cars > len(first) else "")
