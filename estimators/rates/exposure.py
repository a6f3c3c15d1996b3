"""Time in service, split by calendar month, age and time since planned repair.

Spells with the same months of build and of origin follow one line of the Lexis diagram, and a
cell is one calendar month of a line. A spell covers a run of its line's cells, the first and the
last in part. Sums over that run are differences of cumulative sums, so no table of car-months is
ever made: the work grows with the spells plus the cells, not with their product.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts, Floats
from estimators.rates.spells import KINDS, Spells, first_day_of, month_of
from estimators.sorting import distinct_values

# From this age in months, the month of build is rounded to so many months. Fewer lines remain.
BUILD_ROUNDING = ((18, 3), (36, 7), (72, 13))
# Work on so many numbers at a time stays in the processor's cache.
VALUES_AT_ONCE = 2**15


@dataclass(frozen=True, eq=False)
class Calendar:
    """The months of the records. Months are counted from the first of them."""

    first_month: int
    first_day: int
    covered_days: Floats
    """By month: its days that the records cover."""
    month: Counts
    days_before: NDArray[np.uint8]
    days_through: NDArray[np.uint8]
    """By day: its month, and that month's covered days before the day, and up to its end."""

    @classmethod
    def of(cls, spells: Spells) -> "Calendar":
        # One day more, for the spells that begin today.
        days = np.arange(spells.first_day, spells.today + 1)
        is_covered = days < spells.today
        for start, end in spells.gaps:
            is_covered &= (days < start) | (days >= end)
        month = month_of(days)
        first_month, month = int(month[0]), month - month[0]
        covered = np.bincount(month, is_covered).astype(float)
        elapsed = np.cumsum(is_covered) - (np.cumsum(covered) - covered)[month]
        through = elapsed.astype(np.uint8)
        return cls(first_month, spells.first_day, covered, month, through - is_covered, through)

    @property
    def months(self) -> int:
        return self.covered_days.size

    @property
    def starts(self) -> Counts:
        """The first day of each month."""
        return first_day_of(self.first_month + np.arange(self.months))

    def monthly(self, days: Counts) -> Floats:
        """How many of these days fall in each month."""
        return np.bincount(self.month[days - self.first_day], minlength=self.months).astype(float)

    def days_in_service(self, spells: Spells) -> Floats:
        """The spells' covered days in each month."""
        come, gone = (
            np.bincount(x - self.first_day, minlength=self.month.size)
            for x in (spells.start, spells.end)
        )
        daily = np.cumsum(come - gone) * (self.days_through - self.days_before)
        return np.bincount(self.month, daily).astype(float)


@dataclass(frozen=True, eq=False)
class Lines:
    """The distinct lines of some spells, with their months of origin and of build."""

    of_spell: Counts
    kind: Counts
    origin_month: Counts
    build_month: Counts

    @classmethod
    def of(cls, spells: Spells, first_month: int) -> "Lines":
        """Months are counted from `first_month`."""
        origin, built = month_of(spells.origin), month_of(spells.built)
        age = month_of(spells.start) - built
        step = np.ones(int(age.max(initial=0)) + 1, np.int32)
        for least_age, months in BUILD_ROUNDING:
            step[least_age:] = months
        step = step[age]
        built += step // 2 - built % step
        earliest = int(min(origin.min(initial=0), built.min(initial=0)))
        span = int(max(origin.max(initial=0), built.max(initial=0))) - earliest + 1
        keys = ((origin - earliest).astype(np.int64) * span + (built - earliest)) * len(KINDS)
        distinct, of_spell = distinct_values(keys + spells.kind)
        months_key, kind = np.divmod(distinct, len(KINDS))
        origin_month, build_month = np.divmod(months_key, span)
        shift = earliest - first_month
        return cls(of_spell, kind, origin_month + shift, build_month + shift)


@dataclass(frozen=True, eq=False)
class Exposure:
    """The cells that some spells pass through, and the days that each spell spends in each."""

    calendar: Calendar
    lines: Lines
    month: Counts
    age: Counts
    since: Counts
    kind: Counts
    """By cell. `age` and `since` are the calendar months begun since the build and the origin."""
    failed_cell: Counts
    """By failure."""
    _first_cell: Counts
    _last_cell: Counts
    _days_to_entry: NDArray[np.uint8]
    _days_to_exit: NDArray[np.uint8]
    """By spell: the days of its first cell before it begins, and of its last until it ends."""

    @classmethod
    def of(cls, spells: Spells) -> "Exposure":
        calendar = Calendar.of(spells)
        lines = Lines.of(spells, calendar.first_month)
        first = spells.start - calendar.first_day
        last = np.maximum(spells.end - 1 - calendar.first_day, first)
        first_month, last_month = calendar.month[first], calendar.month[last]

        begins = np.full(lines.kind.size, calendar.months, first_month.dtype)
        ends = np.zeros_like(begins)
        np.minimum.at(begins, lines.of_spell, first_month)
        np.maximum.at(ends, lines.of_spell, last_month + 1)
        line = np.repeat(np.arange(begins.size), ends - begins)
        cell_of_month_0 = (np.cumsum(ends - begins) - ends).astype(np.int32)
        month = np.arange(line.size) - cell_of_month_0[line]
        base = cell_of_month_0[lines.of_spell]

        return cls(
            calendar,
            lines,
            month,
            age=np.maximum(month - lines.build_month[line], 0),
            since=np.maximum(month - lines.origin_month[line], 0),
            kind=lines.kind[line],
            failed_cell=base[spells.failed_spell]
            + calendar.month[spells.failed_day - calendar.first_day],
            _first_cell=base + first_month,
            _last_cell=base + last_month,
            _days_to_entry=calendar.days_before[first],
            _days_to_exit=calendar.days_through[last],
        )

    def per_spell(self, daily: Floats) -> Floats:
        """Each spell's sum over its days of a value given by cell, or of each column of values."""
        across = (-1, *[1] * (daily.ndim - 1))
        whole = daily * self.calendar.covered_days[self.month].reshape(across)
        before = np.cumsum(whole, axis=0) - whole
        sums = np.empty((self._first_cell.size, *daily.shape[1:]))
        rows = VALUES_AT_ONCE // daily[0].size if daily.size else VALUES_AT_ONCE
        for some in (slice(start, start + rows) for start in range(0, len(sums), rows)):
            first, last = self._first_cell[some], self._last_cell[some]
            np.subtract(before.take(last, axis=0), before.take(first, axis=0), out=sums[some])
            sums[some] += daily.take(last, axis=0) * self._days_to_exit[some].reshape(across)
            sums[some] -= daily.take(first, axis=0) * self._days_to_entry[some].reshape(across)
        return sums

    def per_cell(self, weight: Floats) -> Floats:
        """Each cell's days in service, with each spell's days multiplied by its weight."""
        size = self.month.size
        first, last = self._first_cell, self._last_cell
        present = np.cumsum(np.bincount(first, weight, size) - np.bincount(last, weight, size))
        days = present * self.calendar.covered_days[self.month]
        days += np.bincount(last, weight * self._days_to_exit, size)
        days -= np.bincount(first, weight * self._days_to_entry, size)
        return np.asarray(days.clip(0))

    def per_month(self, by_cell: Floats) -> Floats:
        return np.bincount(self.month, by_cell, self.calendar.months).astype(float)
