"""Probability paper: the scales on which a life law is a straight line."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import ndtr, ndtri

# The roundest come first; the rest are ruled only where there is room.
_ROUNDEST = (0.5, 0.1, 0.9, 0.01, 0.99, 1e-3, 0.999, 1e-4, 1e-5, 1e-6, 1e-7)
_RULINGS = (*_ROUNDEST, 0.05, 0.2, 0.02, 0.7, 0.3, 0.95, 5e-3, 2e-3, 5e-4, 2e-4, 5e-5, 2e-5)
# The ticks within a decade, by the least number of decades on the axis.
_STEPS = {3.2: [1], 2: [1, 3], 1.1: [1, 2, 5], 0.6: [1, 2, 3, 5, 7], 0: list(range(1, 10))}
_EDGE = 1e-12


@dataclass(frozen=True)
class Paper:
    """`probability` turns a height on the paper back into a chance of failure."""

    has_log_age: bool
    _height: Callable[[Any], Any]
    probability: Callable[[Any], Any]

    def height(self, probability: Any) -> Any:
        return self._height(np.clip(probability, _EDGE, 1 - _EDGE))

    def rulings(self, bottom: float, top: float, most: int) -> list[float]:
        """Round probabilities between two heights, far enough apart for `most` labels."""
        ruled: dict[float, float] = {}
        for ruling, height in zip(_RULINGS, self.height(_RULINGS).tolist(), strict=True):
            is_clear = all(abs(height - other) > (top - bottom) / most for other in ruled.values())
            if is_clear and bottom <= height <= top:
                ruled[ruling] = height
        return sorted(ruled)


def has_place(probability: Any) -> Any:
    """False for 0 and 1, which lie infinitely far away."""
    return (probability > _EDGE) & (probability < 1 - _EDGE)


def round_ages(youngest: float, oldest: float) -> list[float]:
    """Ticks for a log axis that stay readable whether it spans half a decade or six."""
    first, last = np.log10([youngest, oldest])
    steps = next(steps for decades, steps in _STEPS.items() if last - first >= decades)
    ages = [step * 10.0**power for power in range(int(first) - 1, int(last) + 1) for step in steps]
    inside = [age for age in ages if youngest <= age <= oldest]
    return inside if len(inside) > 1 else [youngest, oldest]


WEIBULL = Paper(True, lambda p: np.log(-np.log1p(-p)), lambda y: -np.expm1(-np.exp(y)))
PAPERS = {
    "weibull": WEIBULL,
    "weibull_pooled_shape": WEIBULL,
    "exponential": WEIBULL,  # a Weibull law of shape 1
    "lognormal": Paper(True, ndtri, ndtr),
    "normal": Paper(False, ndtri, ndtr),
}
