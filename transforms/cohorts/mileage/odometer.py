"""All the readings of a fleet, sorted by car and day."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.arrays import Counts, Flags, Floats
from estimators.parallel import map_in_parts
from estimators.sorting import have_a_neighbour, is_first_of_run
from transforms.cohorts.records.moments import moment_of
from transforms.cohorts.timeline import Timeline


@dataclass(frozen=True, eq=False)
class Odometer:
    """One reading for each car and day. A first and a last row of no car bound every search."""

    moment: Counts
    km: Floats
    is_on_record: Flags
    """It stands on a fault or repair record, and not in a mileage file."""

    @classmethod
    def of(cls, moment: Counts, km: Floats, is_on_record: Flags) -> "Odometer":
        """Of a day's readings, that on a record is kept, and of two such the greater."""
        if (moment[1:] <= moment[:-1]).any():
            order = np.argsort(moment, kind="stable")  # quick for the records, which are in order
            shared = have_a_neighbour(moment[order])
            rows = order[shared]
            order[shared] = rows[np.lexsort((km[rows], is_on_record[rows], moment[rows]))]
            order = order[np.roll(is_first_of_run(moment[order]), -1)]
            moment, km, is_on_record = moment[order], km[order], is_on_record[order]
        ends = np.concatenate([[-1], moment, [np.iinfo(np.int64).max]])
        return cls(ends, np.pad(km, 1), np.pad(is_on_record, 1))

    def up_to(self, moment: Counts) -> Counts:
        """The place after the last reading that is no later than each moment."""
        return np.searchsorted(self.moment, moment, side="right")

    def ranges(self, timeline: Timeline) -> tuple[Counts, Counts]:
        """The start and the stop of the readings that belong to each row of the timeline.

        The counter is reset at a repair. A snapshot on the day of release may precede that,
        and a reading of 0 on the day of the next repair follows it, so both are left out.
        """
        starts, stops = np.empty((2, timeline.car.size), np.int32)

        def find(rows: slice) -> None:
            car = timeline.car[rows]
            origin, repair = (
                moment_of(car, x[rows]) for x in (timeline.origin, timeline.next_repair)
            )
            start = np.searchsorted(self.moment, timeline.counts_from(rows))
            start += (self.moment[start] == origin) & ~self.is_on_record[start]
            stop = self.up_to(repair)
            stop -= (self.moment[stop - 1] == repair) & (self.km[stop - 1] == 0)
            starts[rows], stops[rows] = start, np.maximum(start, stop)

        map_in_parts(find, starts.size)
        return starts, stops

    def has_fall(self, start: Counts, stop: Counts) -> Flags:
        """Whether a reading of each range lies below the one before it."""
        return np.greater(self._falls[np.maximum(stop - 1, start)], self._falls[start])

    @cached_property
    def _falls(self) -> Counts:
        return np.cumsum(np.append(False, self.km[1:] < self.km[:-1]), dtype=np.int32)
