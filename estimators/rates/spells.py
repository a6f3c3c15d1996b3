"""A fleet's history: each car's time in service, cut at its planned repairs, and its failures.

Days are counted from 1 January 1970, and months from January 1970.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts, Flags, Floats
from estimators.parallel import side_by_side
from estimators.sorting import is_first_of_run

# What a spell's origin is: the car's build, a planned repair, or the day on which the records
# begin to see an older car, whose last repair is then unknown.
NEW, REPAIRED, UNKNOWN = KINDS = range(3)
# How a spell ends. Only a life is ended by a failure or by the study's horizon.
RUNNING, IN_REPAIR, LEFT, LIFE_ENDED = range(4)

DAYS_PER_MONTH = 365.25 / 12

_BY_SPELL = ("car", "start", "end", "built", "origin", "kind", "ending", "is_life")
_GOLDEN_RATIO = (5**0.5 - 1) / 2


@dataclass(frozen=True, eq=False)
class Spells:
    """One row per car between two planned repairs, in order of car and then of time.

    A spell is at risk on the days from `start` up to, but not including, `end`.
    """

    first_day: int
    """The first day of the records."""
    today: int
    """The day after their last: the first day of any forecast."""
    car: Counts
    start: Counts
    end: Counts
    built: Counts
    origin: Counts
    kind: Counts
    ending: Counts
    is_life: Flags
    """True if the study counts the spell's first failure as the end of a life."""
    failed_spell: Counts
    failed_day: Counts
    """The failures, in order of spell and then of day."""
    groups: Mapping[str, Counts] = field(default_factory=dict)
    """For each factor, such as the plant, the number of each spell's level."""
    repair_groups: frozenset[str] = frozenset()
    """The factors that a planned repair sets anew, such as the depot."""
    build_groups: frozenset[str] = frozenset()
    """The factors that depend on the date of build."""
    horizon: Floats | None = None
    """The day from which the study no longer follows the life."""
    usage: Floats | None = None
    """A known multiplier of the rate, such as that of a car's daily run."""
    gaps: tuple[tuple[int, int], ...] = ()
    """Stretches of days for which the feed has lost its records. They count as no exposure."""
    build_date_months: float = 1.0
    """The months that a build date stands for, on average: 12 if only years are known."""

    @property
    def size(self) -> int:
        return self.car.size

    @property
    def days(self) -> int:
        """The length of the records."""
        return self.today - self.first_day

    @property
    def cars(self) -> int:
        """One more than the highest number of a car."""
        return int(self.car[-1]) + 1 if self.size else 0

    def take(self, is_kept: Flags, with_failures: bool = True) -> "Spells":
        """These spells with their failures. The cars keep their numbers."""
        rows = np.flatnonzero(is_kept)
        if rows.size == self.size:
            return self
        names = [x for x in (*_BY_SPELL, "horizon", "usage") if getattr(self, x) is not None]

        def kept_failures() -> dict[str, Any]:
            kept = np.flatnonzero(is_kept.take(self.failed_spell)) if with_failures else slice(0)
            new_row = np.cumsum(is_kept, dtype=np.int32) - 1  # half the memory of the default type
            return {
                "failed_spell": new_row.take(self.failed_spell[kept]),
                "failed_day": self.failed_day[kept],
            }

        failures, columns, groups = side_by_side(
            kept_failures,
            lambda: {name: getattr(self, name).take(rows) for name in names},
            lambda: {name: codes.take(rows) for name, codes in self.groups.items()},
            rows=rows.size,
        )
        return replace(self, **failures, **columns, groups=groups)

    def sample(self, share: float) -> "Spells":
        """About this share of the cars, spread evenly over their numbers, and numbered anew."""
        if share >= 1:
            return self
        is_kept = evenly_spread(self.cars) < share
        kept = self.take(is_kept[self.car])
        return replace(kept, car=(np.cumsum(is_kept) - 1)[kept.car])

    def until(self, today: int) -> "Spells":
        """The history as it stood on the morning of an earlier day."""
        is_past = self.failed_day < today
        cut = replace(
            self,
            today=today,
            end=np.minimum(self.end, today),
            origin=np.minimum(self.origin, today - 1),
            ending=np.where(self.end > today, RUNNING, self.ending),
            failed_spell=self.failed_spell[is_past],
            failed_day=self.failed_day[is_past],
        )
        return cut.take(self.has_begun(today))

    def has_begun(self, today: int) -> Flags:
        """A car that went for repair yesterday has begun its next spell, though with no day yet."""
        is_after_repair = np.append(False, self.car[1:] == self.car[:-1])
        return np.asarray(self.start - is_after_repair < today)

    def is_running_on(self, today: int) -> Flags:
        """The spells that were running on the morning of this day."""
        return np.asarray(self.has_begun(today) & ((self.end > today) | (self.ending == RUNNING)))

    def lives(self) -> "Spells":
        """The study's lives: spells cut at their first failure and at the horizon."""
        is_first = np.flatnonzero(is_first_of_run(self.failed_spell))
        spell, day = self.failed_spell[is_first], self.failed_day[is_first]
        end = self.end.copy()
        if self.horizon is not None:
            end = np.minimum(end, self.horizon).astype(end.dtype)
        ending = np.where(end < self.end, LIFE_ENDED, self.ending)
        is_counted = day < end[spell]
        spell, day = spell[is_counted], day[is_counted]
        end[spell], ending[spell] = day + 1, LIFE_ENDED
        cut = replace(self, end=end, ending=ending, failed_spell=spell, failed_day=day)
        has_age = (end > self.start) & ((end > self.origin + 1) | (ending != RUNNING))
        return cut.take(self.is_life & has_age)


def evenly_spread(size: int) -> Floats:
    """Numbers from 0 to 1 that fill that range evenly in any run of rows, for sampling."""
    turns = np.arange(size) * _GOLDEN_RATIO
    return np.asarray(turns - np.floor(turns))


def month_of(day: NDArray[np.integer] | int) -> Counts:
    """The calendar month of each day."""
    day = np.asarray(day)
    first, last = (int(day.min()), int(day.max())) if day.size else (0, 0)
    # A table of the days is many times faster than converting a million dates.
    months = np.arange(first, last + 1).astype("datetime64[D]").astype("datetime64[M]")
    return np.asarray(months.astype(np.int32)[day - first])


def first_day_of(month: NDArray[np.integer] | int) -> Counts:
    """The first day of each month."""
    return np.asarray(month).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64)


def add_months(day: int, months: int) -> int:
    """The same day of another month, or that month's last day."""
    month = int(month_of(day))
    start, target, after = first_day_of(np.array([month, month + months, month + months + 1]))
    return int(min(target + day - start, after - 1))
