"""Life data: checked, weighted rows with right censoring and late entry."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from estimators import checks
from estimators.arrays import Counts, Flags, Floats, Numbers
from estimators.checks import SampleError
from estimators.tally import Tally

__all__ = ["Sample", "SampleError"]


@dataclass(frozen=True, eq=False)
class Sample:
    """Each row is `count` lives at risk on (entry, time]. Build it with `Sample.of`."""

    time: Floats
    is_failure: Flags
    entry: Floats
    count: Counts

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        event: ArrayLike,
        entry: ArrayLike | None = None,
        count: ArrayLike | None = None,
    ) -> "Sample":
        """Check the columns. Equal rows are merged unless `entry` or `count` is given."""
        ages = checks.numbers("time", time)
        if not ages.size:
            raise SampleError("there are no rows")
        is_failure = checks.events(event, ages.size)
        if entry is None and count is None:
            return cls._merged(ages, is_failure)
        checks.check_ages("time", ages)
        return cls(
            ages.copy(),
            is_failure.copy(),
            np.zeros(ages.size) if entry is None else checks.entries(entry, ages).copy(),
            np.ones(ages.size, np.int64) if count is None else checks.counts(count, ages.size),
        )

    @classmethod
    def _merged(cls, ages: Floats, is_failure: Flags) -> "Sample":
        exits = Tally.of(ages)
        if not checks.are_ages(exits.age).all():
            checks.check_ages("time", ages)
        failed = Tally.of(ages[is_failure.nonzero()])
        survivors = exits.count.copy()
        survivors[exits.age.searchsorted(failed.age)] -= failed.count
        kept = survivors.nonzero()
        time = np.concatenate((failed.age, exits.age[kept]))
        count = np.concatenate((failed.count, survivors[kept]))
        sample = cls(time, np.arange(time.size) < failed.age.size, np.zeros(time.size), count)
        # Spares the cached properties a second count.
        vars(sample).update(exits=exits, failed=failed, entered=Tally.of(ages[:0]), late_entries=0)
        return sample

    def only(self, is_kept: Flags) -> "Sample":
        """The same lives, with the failures of every other row counted as censored."""
        sample = Sample(self.time, self.is_failure & is_kept, self.entry, self.count)
        vars(sample).update(exits=self.exits, entered=self.entered)
        return sample

    @cached_property
    def exits(self) -> Tally:
        """The ages at which lives end, for any reason."""
        return self._tally(self.time, self.count > 0)

    @cached_property
    def failed(self) -> Tally:
        """The ages at failure."""
        return self._tally(self.time, self.is_failure)

    @cached_property
    def entered(self) -> Tally:
        """The ages at entry of the lives that enter late."""
        return self._tally(self.entry, self.entry > 0)

    def _tally(self, ages: Floats, is_counted: Flags) -> Tally:
        rows = (is_counted & (self.count > 0)).nonzero()
        return Tally.of(ages[rows], self.count[rows])

    @cached_property
    def lives(self) -> int:
        return int(self.count.sum())

    @cached_property
    def failures(self) -> int:
        return int(self.failed.count.sum())

    @property
    def censored(self) -> int:
        return self.lives - self.failures

    @cached_property
    def late_entries(self) -> int:
        return int(self.entered.count.sum())

    @property
    def exposure(self) -> float:
        return float(((self.time - self.entry) * self.count).sum())

    @property
    def youngest_age(self) -> float:
        """The least age at entry."""
        return float(self.entered.age[0]) if self.late_entries == self.lives else 0.0

    @property
    def oldest_age(self) -> float:
        return float(self.exits.age[-1])

    @property
    def test_plan(self) -> Literal["NUN", "NUT", "mixed"]:
        """NUN: all watched from age 0 to failure. NUT: to failure or one common age."""
        if self.late_entries:
            return "mixed"
        if not self.censored:
            return "NUN"
        is_cut_short = self.exits.below(self.oldest_age) > self.failed.below(self.oldest_age)
        return "mixed" if is_cut_short else "NUT"

    def at_risk(self, ages: Numbers) -> Counts:
        """The number of lives with entry < age <= time. Those seen from the start count at 0."""
        return self.lives - self.late_entries + self.entered.below(ages) - self.exits.below(ages)
