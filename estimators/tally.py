"""Ages counted by value. Whole days turn a million lives into a few thousand rows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.arrays import Counts, Flags, Floats, Numbers
from estimators.sorting import is_first_of_run

_LONG = 3_000  # rows; fewer are quickest to sort
_CHUNK = 50_000  # rows; their scratch arrays stay in the processor's cache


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
        if counts is not None and counts.max() == 1:
            counts = None
        is_long = ages.size >= _LONG
        return cls(*((is_long and _in_chunks(ages, counts)) or _by_sorting(ages, counts)))

    def below(self, ages: Numbers) -> Counts:
        """The number of lives at ages strictly below each of these."""
        return np.asarray(self._running[self.age.searchsorted(ages)])

    @cached_property
    def _running(self) -> Counts:
        return np.concatenate(([0], np.cumsum(self.count)))


def merge_rows(columns: list[Floats], weight: Floats) -> tuple[list[Floats], Floats]:
    """Equal rows as one, with their weights added, in an order that the input's does not affect."""
    order, is_new = _order_rows(columns)
    starts = is_new.nonzero()[0]
    return [column[order[starts]] for column in columns], np.add.reduceat(weight[order], starts)


def number_rows(columns: list[Floats]) -> tuple[list[Floats], Counts]:
    """The distinct rows, as `merge_rows` orders them, and each row's place among them."""
    order, is_new = _order_rows(columns)
    places, firsts = np.empty(order.size, np.int32), order[is_new]
    places[order] = np.cumsum(is_new, dtype=np.int32) - 1
    return [column[firsts] for column in columns], places


def _order_rows(columns: list[Floats]) -> tuple[Counts, Flags]:
    """An order with equal rows together, and where in it a new row begins."""
    # Sorting one key is several times as fast as sorting by each column. Rows that share a key
    # by chance are told apart below.
    order = np.argsort(sum(column * np.pi**-k for k, column in enumerate(columns)))
    is_new = np.zeros(order.size, bool)
    for column in columns:
        is_new |= is_first_of_run(column[order])
    return order, is_new


def count_intervals(lower: Floats, upper: Floats) -> tuple[Floats, Floats, Counts] | None:
    """The distinct intervals of a long list that has few, with their counts; else None.

    Each interval goes to a slot by its ends, as in `_by_slots`.
    """
    if lower.size < _LONG or np.unique(lower[:1000]).size > 400:
        return None
    key = np.where(upper < np.inf, upper, 0)
    key *= np.e
    key += lower
    if not (key.min() >= 0 and 1e-200 < (greatest := key.max()) < np.inf):
        return None
    key *= _CHUNK / greatest
    slots = key.astype(np.intp)
    starts, ends = np.empty((2, _CHUNK + 1))
    starts[slots], ends[slots] = lower, upper
    if not ((starts[slots] == lower).all() and (ends[slots] == upper).all()):
        return None
    count = np.bincount(slots)
    used = count.nonzero()[0]
    return starts[used], ends[used], count[used]


def _in_chunks(ages: Floats, counts: Counts | None) -> tuple[Floats, Counts] | None:
    parts, number = [], max(1, ages.size // _CHUNK)
    for index in range(number):
        rows = slice(ages.size * index // number, ages.size * (index + 1) // number)
        if not (part := _by_slots(ages[rows], None if counts is None else counts[rows])):
            return None
        parts.append(part)
    if number == 1:
        return parts[0]
    merged = np.concatenate([age for age, _ in parts]), np.concatenate([n for _, n in parts])
    return _by_slots(*merged) or _by_sorting(*merged)


def _by_slots(ages: Floats, counts: Counts | None) -> tuple[Floats, Counts] | None:
    """Cut the range into equal slots. Rounded ages, in any unit, get one each; others give None."""
    oldest = ages.max()
    if not (ages.min() >= 0 and 1e-200 < oldest < np.inf):
        return None
    is_younger = ages < oldest
    at_oldest = ages.size - np.count_nonzero(is_younger)
    if counts is None and at_oldest > ages.size / 2:  # as under a horizon, which most lives reach
        rest = Tally.of(ages.compress(is_younger))
        return np.concatenate((rest.age, [oldest])), np.concatenate((rest.count, [at_oldest]))
    size = min(ages.size, _CHUNK)
    slots = (ages * (size / oldest)).astype(np.intp)
    age = np.empty(size + 1)
    age[slots] = ages
    if not np.array_equal(age.take(slots), ages):
        return None
    total = np.bincount(slots, counts)
    used = (total > 0).nonzero()
    return age[used], total[used].astype(np.int64)


def _by_sorting(ages: Floats, counts: Counts | None) -> tuple[Floats, Counts]:
    if counts is None:  # sorting values is several times as fast as sorting their positions
        ages = np.sort(ages)
        edges = _run_edges(ages)
        return ages[edges[:-1]], edges[1:] - edges[:-1]
    order = np.argsort(ages)
    ages = ages[order]
    starts = _run_edges(ages)[:-1]
    return ages[starts], np.add.reduceat(counts[order], starts)


def _run_edges(ordered: Floats) -> Counts:
    is_edge = np.empty(ordered.size + 1, bool)
    is_edge[0] = is_edge[-1] = True
    np.not_equal(ordered[1:], ordered[:-1], out=is_edge[1:-1])
    return is_edge.nonzero()[0]
