"""Weighted points on [-1, 0], and a few hundred that stand in for any number of them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from estimators.arrays import Floats

_PANELS, _ORDER = 24, 10
_STEEPEST = 40.0  # up to this slope, the stand-ins give a sum to about nine digits or better
_POSITIONS = np.cos(np.pi * (np.arange(_ORDER) + 0.5) / _ORDER)
_FROM_MOMENTS = np.linalg.inv(np.vander(_POSITIONS, increasing=True))


@dataclass(frozen=True, eq=False)
class Nodes:
    """The points of a sum of weight * f(slope * y), where f is smooth."""

    y: Floats
    weight: Floats

    @cached_property
    def moments(self) -> Floats:
        """Columns of weight times 1, y and y^2."""
        first = self.weight * self.y
        return np.array((self.weight, first, first * self.y)).T

    def for_slopes(self, slopes: Floats) -> "Nodes":
        """The fewest nodes that give the same sums at these slopes."""
        is_short = self.y.size * slopes.size < 5_000 or self.y.size < 1.5 * _PANELS * _ORDER
        return self if is_short or slopes.max() > _STEEPEST else self._condensed

    @cached_property
    def _condensed(self) -> "Nodes":
        """Chebyshev points in each panel, weighted to keep the panel's first ten moments."""
        scaled = (self.y + 1) * _PANELS
        panel = np.clip(scaled.astype(np.intp), 0, _PANELS - 1)
        offset = 2 * (scaled - panel) - 1
        moments, term = np.empty((_PANELS, _ORDER)), self.weight.copy()
        for power in range(_ORDER):
            moments[:, power] = np.bincount(panel, term, _PANELS)
            term *= offset
        used = np.flatnonzero(moments.any(axis=1))
        y = (used[:, None] + (_POSITIONS + 1) / 2) / _PANELS - 1
        return Nodes(y.ravel(), (moments[used] @ _FROM_MOMENTS).ravel())
