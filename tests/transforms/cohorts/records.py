"""A warehouse whose input views are plain tables, filled with a few rows."""

from datetime import date

import duckdb
import polars as pl

from schemas.period import Period
from schemas.settings import Settings
from schemas.tables import VIEWS
from transforms.cohorts.build import build_cohorts
from warehouse.catalog import create_tables
from warehouse.queries import fetch_rows

INPUTS = ("cars", "faults", "mileage", "fault_codes")
CODES = [
    {"code": 102, "component": "wheelset", "role": "failure", "cause": "wear"},
    {"code": 150, "component": "axle_box", "role": "failure", "cause": "quality"},
    {"code": 151, "component": "axle_box", "role": "failure", "cause": "quality"},
    {"code": 157, "component": "axle_box", "role": "failure", "cause": "quality"},
    {"code": 160, "component": "wheelset", "role": "administrative", "cause": "wear"},
    {"code": 570, "component": None, "role": "planned", "cause": "wear"},
    {"code": 912, "component": None, "role": "marker", "cause": "quality"},
]


def day(number):
    """Days are numbered from 1 January 2020, so that ages can be read off the tests."""
    return date.fromordinal(date(2020, 1, 1).toordinal() + number)


def car(number, built, retired=None, **cells):
    retired_on = None if retired is None else day(retired)
    row = {"built_on": day(built), "built_precision": "day", "retired_on": retired_on}
    return {"car_number": number, **row, **cells}


def fault(number, on, *codes, **cells):
    row = dict(zip(("fault_code", "fault_code_2", "fault_code_3"), codes, strict=False))
    row |= {"more_codes": list(codes[3:]) or None, "is_planned": False, "occurred_precision": "day"}
    return {"car_number": number, "occurred_on": day(on), **row, **cells}


def repair(number, on, *codes, released=None, **cells):
    released_on = None if released is None else day(released)
    return fault(number, on, *codes, is_planned=True, released_on=released_on, **cells)


def reading(number, on, km):
    return {"car_number": number, "read_on": day(on), "mileage_km": km}


class Records:
    def __init__(self):
        self.db = duckdb.connect(config={"threads": 1})
        create_tables(self.db)
        for view in VIEWS:
            if view.name in INPUTS:
                columns = ", ".join(f'"{column.name}" {column.type}' for column in view.columns)
                self.db.execute(f"CREATE TABLE {view.name} ({columns})")

    def build(
        self, cars, faults=(), mileage=(), *, start=0, as_of=1000, extra=(), feed=None, **study
    ):
        """Load the rows and build one study, by default in days and with no grouping."""
        for name, rows in zip(INPUTS, (cars, faults, mileage, CODES), strict=True):
            self.db.execute(f"DELETE FROM {name}")
            if rows:
                self.db.register("new", pl.DataFrame(list(rows), infer_schema_length=None))
                self.db.execute(f"INSERT INTO {name} BY NAME FROM new")
        self.settings = Settings(
            feed={"extra_columns": extra, **(feed or {})},
            studies={"s": {"clock": "days", "by": [], **study}},
        )
        self.period = Period(day(start), day(as_of))
        fleet = build_cohorts(self.db, self.settings, self.period, run_id=1)
        self.cohorts, self.history = fleet.cohorts["s"], fleet.history
        return self

    def lives(self, columns="car_number, entry_days, exit_days, end_reason"):
        query = f"SELECT {columns} FROM results.lifetimes ORDER BY car_number, origin_on, exit_days"
        return self.db.execute(query).fetchall()

    def rows(self, query):
        return fetch_rows(self.db, query)
