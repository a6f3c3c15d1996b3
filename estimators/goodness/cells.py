"""Cutting a sample's ages into the cells of a life table."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from estimators.arrays import Counts, Floats
from estimators.fit import Fit
from estimators.goodness.life_table import LifeTable
from estimators.law import Distribution
from estimators.rounding import Rounding
from estimators.sample import Sample
from estimators.tally import Tally

# Edges at equal steps of the fitted law, and at equal counts of the lives that enter or leave.
_USUAL, _FEWER, _COARSE, _FINER = (128, 24), (64, 24), (40, 12), ((128, 96), (128, 384))
_FILLS_THE_USUAL = 400  # failures
_ENOUGH_KEPT = 0.8
_MANY_GROUPS = 800


def tabulate(sample: Sample, limit: Floats, fit: Fit, rounding: Rounding) -> LifeTable:
    """Finer cells if the usual lose many failures; coarser if they are slow to simulate."""
    lives = _Lives.of(sample, limit, fit, rounding)

    def keeps_enough(table: LifeTable) -> bool:
        return bool(table.failed_by_cell.sum() >= _ENOUGH_KEPT * sample.failures)

    table = lives.table(*(_USUAL if sample.failures >= _FILLS_THE_USUAL else _FEWER))
    if table.lives.size > _MANY_GROUPS and keeps_enough(coarse := lives.table(*_COARSE)):
        return coarse
    for counts in _FINER:
        if not keeps_enough(table):
            table = lives.table(*counts)
    return table


@dataclass(frozen=True)
class _Lives:
    """A sample's rows in whole steps."""

    sample: Sample
    law: Distribution
    neighbours: Distribution
    rounding: Rounding
    entry: Floats
    time: Floats
    limit: Floats
    ends: Tally
    """The late entries and the limits."""

    @classmethod
    def of(cls, sample: Sample, limit: Floats, fit: Fit, rounding: Rounding) -> "_Lives":
        assert fit.distribution is not None
        entry, time = rounding.down(sample.entry), rounding.up(sample.time)
        limit = np.maximum(rounding.down(limit), np.where(sample.is_failure, time, 0))
        ages, counts = np.append(entry, limit), np.tile(sample.count, 2)
        is_end = (ages > 0) & (ages < np.inf) & (counts > 0)
        ends = Tally.of(ages[is_end], counts[is_end])
        return cls(sample, fit.distribution, fit.neighbours(), rounding, entry, time, limit, ends)

    def table(self, by_law: int, by_watch: int) -> LifeTable:
        edges = np.union1d(self._edges_by_law(by_law), self._edges_by_watch(by_watch))
        is_failure, count = self.sample.is_failure, self.sample.count
        first, last = self._places(edges, self.entry), self._places(edges, self.limit, "right") - 1
        cell = np.maximum(self._places(edges, self.time) - 1, 0)
        is_kept = (first < last) & (~is_failure | (first <= cell))
        failed = count * (is_kept & is_failure & (cell < last))
        keys = (first * edges.size + last)[is_kept]
        lives = np.bincount(keys, count[is_kept])
        groups = lives.nonzero()[0]
        ages = self.rounding.true_age(edges)
        return LifeTable(
            edges,
            np.where(edges > 0, self.law.cumulative_hazard(ages), 0),
            np.where(edges > 0, self.neighbours.cumulative_hazard(ages[:, None]).T, 0),
            groups // edges.size,
            groups % edges.size,
            lives[groups].astype(np.int64),
            np.bincount(keys, failed[is_kept])[groups].astype(np.int64),
            np.bincount(cell, failed, edges.size)[: edges.size - 1].astype(np.int64),
        )

    def _places(
        self, edges: Floats, ages: Floats, side: Literal["left", "right"] = "left"
    ) -> Counts:
        """`edges.searchsorted`. Where the ages outnumber the steps, each step is sought once."""
        step = self.rounding.step
        if not (step and ages.max() < step * ages.size / 2):
            return edges.searchsorted(ages, side)
        steps = np.rint(ages / step).astype(np.intp)
        return edges.searchsorted(np.arange(steps.max() + 1) * step, side)[steps]

    def _edges_by_law(self, count: int) -> Floats:
        law, start = self.law, self.sample.youngest_age
        past_nearly_all = float(law.age_at(law.cumulative_hazard(self.entry.max()) + 7))
        if past_nearly_all == np.inf:  # some lives never fail
            past_nearly_all = 10 * self.sample.oldest_age
        end = min(self.limit.max(), max(self.sample.oldest_age, past_nearly_all), 1e100)
        before = law.cumulative_hazard(start) if start else 0.0
        reach = -np.expm1(before - law.cumulative_hazard(end))
        ages = law.age_at(before - np.log1p(-reach * np.arange(1, count) / count))
        return self.rounding.down(np.append(ages[(start < ages) & (ages < end)], [start, end]))

    def _edges_by_watch(self, count: int) -> Floats:
        if not self.ends.age.size:
            return self.ends.age
        ranks = self.ends.count.sum() * (np.arange(count) + 0.5) / count
        return np.asarray(self.ends.age[self.ends.count.cumsum().searchsorted(ranks)])
