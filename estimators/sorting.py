"""Ordering and numbering millions of integers faster than numpy's general functions do."""

import numpy as np

from estimators.arrays import Counts, Flags, Floats

_KEY_BITS = 63


def stable_order(keys: Counts) -> Counts:
    """As a stable `np.argsort`.

    Values are sorted several times as fast as positions, so each key takes its position along
    in its lowest bits where they are free.
    """
    place_bits = keys.size.bit_length()
    if not keys.size or int(np.ptp(keys)).bit_length() + place_bits > _KEY_BITS:
        return np.argsort(keys, kind="stable")
    packed: Counts = np.subtract(keys, keys.min(), dtype=np.int64)
    packed <<= place_bits
    packed |= np.arange(keys.size, dtype=np.min_scalar_type(-keys.size))
    packed.sort()
    packed &= (1 << place_bits) - 1
    return packed


def distinct_values(keys: Counts) -> tuple[Counts, Counts]:
    """As `np.unique` with the inverse, but with no sorting where the keys lie close together."""
    if not keys.size or np.ptp(keys) > 20 * keys.size:
        return np.unique(keys, return_inverse=True)
    least = keys.min()
    offsets = np.subtract(keys, least, dtype=np.intp)
    is_used = np.zeros(offsets.max() + 1, bool)
    is_used[offsets] = True
    return np.flatnonzero(is_used) + least, (np.cumsum(is_used, dtype=np.int32) - 1)[offsets]


def is_first_of_run(values: Counts | Floats) -> Flags:
    """True where a value differs from the one before it."""
    is_first = np.ones(values.size, bool)
    np.not_equal(values[1:], values[:-1], out=is_first[1:])
    return is_first


def have_a_neighbour(ordered: Counts, within: int = 0) -> Counts:
    """The places of the sorted values that lie so close to the one before or after them."""
    earlier = np.flatnonzero(np.diff(ordered) <= within)
    return np.union1d(earlier, earlier + 1)
