"""Each car's service, cut at its planned repairs, as sorted arrays.

Finding the first record after a day is a binary search here. As a join on a range of dates it
takes several times as long on a large fleet.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Counts, Flags
from transforms.cohorts.records.cars import Cars
from transforms.cohorts.records.moments import LAST_DAY, car_of, day_of, moment_of
from transforms.cohorts.records.sorted_records import NOT_RELEASED, Records


@dataclass(frozen=True, eq=False)
class Timeline:
    """One row for each car's build and for each of its planned repairs, by car and day."""

    cars: Cars
    car: Counts
    began: Counts
    """The day of the build, or on which the repair began."""
    origin: Counts
    """The day of the build or of the release; the middle, if that is rough."""
    origin_width: Counts
    """The days that a rough origin may stand for; else 0."""
    is_from_repair: Flags
    next_repair: Counts
    """The day on which the next planned repair began, or `LAST_DAY`."""
    depot: Counts
    """The place in `depots`."""
    depots: Sequence[str | None]

    @classmethod
    def of(cls, cars: Cars, records: Records) -> "Timeline":
        repairs = np.flatnonzero(records.is_planned)
        moment = records.moment[repairs]
        car, day = car_of(moment), day_of(moment)
        if (is_too_early := day < cars.built[car]).any():
            repairs, car, day = (x[~is_too_early] for x in (repairs, car, day))
        days_in_repair = records.days_to_release[repairs]
        is_released = days_in_repair != NOT_RELEASED
        reach = records.days_before[repairs] + records.days_after[repairs]

        is_from_repair = np.zeros(cars.size + repairs.size, bool)
        is_from_repair[np.arange(repairs.size) + car + 1] = True
        build_rows, repair_rows = np.flatnonzero(~is_from_repair), np.flatnonzero(is_from_repair)

        def merged(of_builds: Counts | int, of_repairs: Counts) -> Counts:
            column = np.empty(is_from_repair.size, of_repairs.dtype)
            column[build_rows], column[repair_rows] = of_builds, of_repairs
            return column

        began = merged(cars.built, day)
        next_repair = np.full_like(began, LAST_DAY)
        next_repair[repair_rows - 1] = day
        return cls(
            cars,
            merged(np.arange(cars.size), car),
            began,
            merged(cars.built, day + days_in_repair * is_released),
            merged(cars.build_width, (reach + 1) * (~is_released & (reach > 0))),
            is_from_repair,
            next_repair,
            merged(0, records.depot[repairs]),
            records.depots,
        )

    @property
    def is_origin_seen(self) -> Flags:
        """An older car's first stretch here may have begun at a repair that we never saw."""
        return np.logical_or(self.is_from_repair, self.cars.is_built_in_period[self.car])

    def counts_from(self, rows: Counts | slice) -> Counts:
        """The first moment whose record belongs to each. A repair's own belongs before it."""
        after_repair = self.began[rows] + self.is_from_repair[rows]
        return moment_of(self.car[rows], np.maximum(self.origin[rows], after_repair))
