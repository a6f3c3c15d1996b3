"""The km of each life at its entry, its exit and its limit."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts, Floats
from estimators.parallel import map_in_parts
from transforms.cohorts.calendar_lives import FIRST_DAY_AGE, CalendarLives
from transforms.cohorts.mileage.fleet import FleetMileage
from transforms.cohorts.mileage.odometer import Odometer
from transforms.cohorts.records.moments import moment_of
from transforms.cohorts.timeline import Timeline

Columns = dict[str, NDArray[Any]]


def measure_in_km(
    lives: CalendarLives, timeline: Timeline, mileage: FleetMileage, km_per_day: float | None
) -> tuple[Columns, float | None]:
    """The columns that `ages_in_km.sql` needs, and the daily run of lives with none of their own.

    That is `km_per_day`, or else the median of the lives with a reading.
    """
    start, stop = mileage.start[lives.row], mileage.stop[lives.row]
    car = timeline.car[lives.row]
    origin = moment_of(car, timeline.origin[lives.row])
    readings = _LifeReadings(mileage.odometer, origin, start, stop)
    has_own_run = stop > start
    own_run = mileage.odometer.km[stop - 1] / readings.day_of(stop - 1)
    car_run = mileage.km_per_day[car]
    km_per_day = km_per_day or _median(own_run[has_own_run], mileage.km_per_day)
    run = np.where(has_own_run, own_run, car_run)
    run[np.isnan(run)] = km_per_day

    columns: Columns = {
        "km_per_day": run,
        "has_own_run": has_own_run,
        "has_car_run": ~np.isnan(car_run),
        "has_falling_mileage": mileage.odometer.has_fall(start, stop),
    }

    def measure(part: slice) -> None:
        for name, cells in _measure(readings.take(part), lives, part, run[part]).items():
            columns.setdefault(name, np.empty(run.size, cells.dtype))[part] = cells

    map_in_parts(measure, run.size)
    return columns, km_per_day


def _median(*candidates: Floats) -> float | None:
    """The median of the first of these that has a number."""
    known = (runs[~np.isnan(runs)] for runs in candidates)
    return next((float(np.median(runs)) for runs in known if runs.size), None)


@dataclass(frozen=True, eq=False)
class _LifeReadings:
    """Each life's readings up to its next planned repair, those after its failure included.

    Days count from the life's origin, where the counter stands at 0.
    """

    odometer: Odometer
    origin: Counts
    start: Counts
    stop: Counts

    def take(self, part: slice) -> "_LifeReadings":
        return _LifeReadings(self.odometer, self.origin[part], self.start[part], self.stop[part])

    def day_of(self, place: Counts) -> Floats:
        days: Floats = np.maximum(self.odometer.moment[place] - self.origin, FIRST_DAY_AGE)
        return days

    def km_on(self, day: Floats, km_per_day: Floats) -> tuple[Floats, Floats, Floats]:
        """The km on a day, and the day and the km of the last reading up to it.

        The km lie on the line to the next reading, or else follow the daily run.
        """
        after = self.odometer.up_to(self.origin + day.astype(np.int64)).clip(self.start, self.stop)
        after = np.where(day < FIRST_DAY_AGE, self.start, after)
        last_day = np.where(after > self.start, self.day_of(after - 1), 0)
        last_km = np.where(after > self.start, self.odometer.km[after - 1], 0)
        rise, gap = self.odometer.km[after] - last_km, self.day_of(after) - last_day
        slope = np.divide(rise, gap, out=km_per_day.copy(), where=after < self.stop)
        return last_km + (day - last_day) * slope, last_day, last_km


def _measure(readings: _LifeReadings, lives: CalendarLives, part: slice, run: Floats) -> Columns:
    # The km on a roughly dated failure are those of the life's exit, whenever that was.
    odometer, failed_at = readings.odometer, lives.failed_at[part]
    place = odometer.up_to(failed_at) - 1
    is_read = (odometer.moment[place] == failed_at) & odometer.is_on_record[place]
    exit_days = np.where(is_read, readings.day_of(place), lives.exit_days[part])
    exit_km, last_day, last_km = readings.km_on(exit_days, run)
    return {
        "entry_km": readings.km_on(lives.entry_days[part], run)[0],
        "exit_km": exit_km,
        "limit_km": readings.km_on(lives.limit_days[part], run)[0],
        "last_read_km": last_km,
        "is_exit_read": last_day == exit_days,
    }
