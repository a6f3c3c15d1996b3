"""Ages counted by value. Whole days turn a million lives into a few thousand rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.arrays import Counts, Floats, Numbers


@dataclass(frozen=True, eq=False)
class Tally:
    """Distinct ages in rising order, and how many lives each stands for."""

    age: Floats
    count: Counts

    @classmethod
    def of(cls, ages: Floats, counts: Counts | None = None) -> "Tally":
        """Count the ages; each row is one life unless `counts` says otherwise."""
        if not ages.size:
            return cls(ages, np.zeros(0, np.int64))
        if counts is None or counts.max() == 1:
            # Sorting values is several times as fast as sorting their positions.
            ages = np.sort(ages)
            edges = _run_edges(ages)
            return cls(ages[edges[:-1]], edges[1:] - edges[:-1])
        order = np.argsort(ages)
        ages = ages[order]
        starts = _run_edges(ages)[:-1]
        return cls(ages[starts], np.add.reduceat(counts[order], starts))

    def below(self, ages: Numbers) -> Counts:
        """The number of lives at ages strictly below each of these."""
        return np.asarray(self._running[np.searchsorted(self.age, ages)])

    @cached_property
    def _running(self) -> Counts:
        return np.concatenate(([0], np.cumsum(self.count)))


def _run_edges(ordered: Floats) -> Counts:
    is_edge = np.empty(ordered.size + 1, bool)
    is_edge[0] = is_edge[-1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=is_edge[1:-1])
    return is_edge.nonzero()[0]
