"""What the readings tell of each car, whatever the study: its daily run, and whether it resets."""

from dataclasses import dataclass

import numpy as np
import pyarrow as pa

from estimators.arrays import Counts, Flags, Floats
from schemas.period import Period
from schemas.settings.feed import Feed
from transforms.cohorts.mileage.odometer import Odometer
from transforms.cohorts.records.moments import day_of, moment_of
from transforms.cohorts.records.sorted_records import Records
from transforms.cohorts.records.staging import create_table
from transforms.cohorts.timeline import Timeline
from warehouse.queries import Connection, fetch_value, load_sql

MAX_KM_PER_DAY = 1500
LEAST_DAYS_FOR_A_RUN = 30
# A counter that is reset reads higher after a repair than before it about half of the time.
_LEAST_REPAIRS, _LEAST_RISING_SHARE = 10, 0.9


@dataclass(frozen=True, eq=False)
class FleetMileage:
    odometer: Odometer
    start: Counts
    """With `stop`, the range of the readings of each row of the timeline."""
    stop: Counts
    km_per_day: Floats
    """For each car; NaN where the car's run is not known."""


@dataclass(frozen=True, eq=False)
class _Spans:
    """The stretches between two resets of a counter that have a reading, by car and day."""

    car: Counts
    is_after_repair: Flags
    first_km: Floats
    last_km: Floats
    run_km: Floats
    """From the reset to the last reading; from the first reading if the reset is not known."""
    run_days: Counts


def prepare_mileage(
    db: Connection, feed: Feed, period: Period, records: Records, timeline: Timeline
) -> FleetMileage:
    """Read the odometers. Leaves the temporary tables `car_runs` and `unreset_cars`."""
    odometer = _read_odometer(db, period, records)
    start, stop = odometer.ranges(timeline)
    cars = timeline.cars.size
    spans = _spans(odometer, timeline, start, stop)
    km_per_day = _daily_runs(spans, cars) if feed.daily_run == "car" else np.full(cars, np.nan)
    known = np.flatnonzero(~np.isnan(km_per_day))
    _keep(db, "car_runs", car_row=known, km_per_day=km_per_day[known])
    _keep(db, "unreset_cars", car_row=_unreset_cars(spans))
    return FleetMileage(odometer, start, stop, km_per_day)


def _read_odometer(db: Connection, period: Period, records: Records) -> Odometer:
    rows = np.flatnonzero(records.km > 0)  # on a fault record, 0 stands for an empty cell
    moment, km = records.moment.take(rows), records.km.take(rows)
    if fetch_value(db, "SELECT EXISTS (FROM mileage)"):
        files = db.execute(load_sql(__package__, "readings"), {"as_of": period.as_of}).fetchnumpy()
        car, day = np.asarray(files["car_row"]), np.asarray(files["day"])
        moment, km = np.append(moment, moment_of(car, day)), np.append(km, files["km"])
    is_on_record = np.zeros(moment.size, bool)
    is_on_record[: rows.size] = True
    return Odometer.of(moment, km, is_on_record)


def _keep(db: Connection, name: str, **columns: Counts | Floats) -> None:
    db.register("found", pa.table(columns))
    numbered = "SELECT car_number, found.* FROM found JOIN car_rows USING (car_row)"
    create_table(db, name, f"SELECT * EXCLUDE (car_row) FROM ({numbered})")
    db.unregister("found")


def _spans(odometer: Odometer, timeline: Timeline, start: Counts, stop: Counts) -> _Spans:
    is_read = stop > start
    first, last, is_seen = start[is_read], stop[is_read] - 1, timeline.is_origin_seen[is_read]
    first_km, last_km = odometer.km[first], odometer.km[last]
    first_day, last_day = day_of(odometer.moment[first]), day_of(odometer.moment[last])
    return _Spans(
        timeline.car[is_read],
        timeline.is_from_repair[is_read],
        first_km,
        last_km,
        last_km - np.where(is_seen, 0, first_km),
        last_day - np.where(is_seen, timeline.origin[is_read], first_day),
    )


def _daily_runs(spans: _Spans, cars: int) -> Floats:
    is_sound = (spans.last_km >= spans.first_km) & (spans.run_km > 0)
    is_sound &= spans.run_km <= MAX_KM_PER_DAY * spans.run_days
    km, days = (np.bincount(spans.car, x * is_sound, cars) for x in (spans.run_km, spans.run_days))
    return np.where(days >= LEAST_DAYS_FOR_A_RUN, km / np.maximum(days, 1), np.nan)


def _unreset_cars(spans: _Spans) -> Counts:
    """Cars that cannot have run so far since a repair, and any that rise where nearly all do."""
    is_unreset = spans.is_after_repair & (spans.run_days >= LEAST_DAYS_FOR_A_RUN)
    is_unreset &= spans.run_km > MAX_KM_PER_DAY * spans.run_days
    after = 1 + np.flatnonzero(spans.car[1:] == spans.car[:-1])
    rises = spans.first_km[after] > spans.last_km[after - 1]
    if after.size >= _LEAST_REPAIRS and rises.mean() >= _LEAST_RISING_SHARE:
        is_unreset[after[rises]] = True
    return np.unique(spans.car[is_unreset])
