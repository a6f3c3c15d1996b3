"""What was known of a mean life before the records."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import inf, isfinite
from weakref import WeakKeyDictionary

import numpy as np
from scipy.special import log_ndtr

from estimators.arrays import Floats
from estimators.fit import Fit
from estimators.indicators import indicator
from estimators.region import normal_point

MOST_CELLS = 10_000
# Each cohort of a grouping is asked once for every other one.
_LOG_MEANS: WeakKeyDictionary[Fit, tuple[float, float] | None] = WeakKeyDictionary()


@dataclass(frozen=True)
class Prior:
    """A normal law, cut to `cells` equal cells of 0..a_max. Left out, they suit the posterior."""

    mean: float
    sd: float
    a_max: float | None = None
    cells: int | None = None

    def __post_init__(self) -> None:
        if not all(0 < x < inf for x in (self.mean, self.sd, self.a_max) if x is not None):
            raise ValueError("the prior's mean, sd and a_max must be finite numbers above 0")
        if self.cells is not None and not 2 <= self.cells <= MOST_CELLS:
            raise ValueError(f"the prior's cells must number from 2 to {MOST_CELLS:,}")

    def log_masses(self, edges: Floats) -> Floats:
        """ln of each cell's mass. In logs, so that data far out in a tail can still prevail."""
        z = (edges - self.mean) / self.sd
        is_above = z[:-1] + z[1:] > 0
        near = log_ndtr(np.where(is_above, -z[:-1], z[1:]))
        far = log_ndtr(np.where(is_above, -z[1:], z[:-1]))
        return np.asarray(near + np.log(np.maximum(-np.expm1(far - near), 1e-300)))


def prior_from_others(fits: Iterable[Fit]) -> Prior | None:
    """Where one more cohort's mean life may lie, by the others'. It needs two with estimates.

    Cohorts are weighted as in DerSimonian and Laird (1986), on the log scale, so that a wild
    estimate from a thin one counts for little. The spread keeps their errors of estimation in:
    too wide a prior costs less than too narrow a one.
    """
    known = [pair for fit in fits if (pair := _log_mean(fit))]
    if len(known) < 2:
        return None
    values, variances = np.array(known).T
    weights, count = 1 / variances, len(known)
    excess = weights @ (values - np.average(values, weights=weights)) ** 2 - (count - 1)
    between = max(0.0, excess / (weights.sum() - weights @ weights / weights.sum()))
    weights = 1 / (variances + between)
    centre = np.average(values, weights=weights)
    scatter = max(1.0, weights @ (values - centre) ** 2 / (count - 1))
    mean, sd = np.exp(centre) * np.array([1, np.sqrt(scatter * (count + 1) / weights.sum())])
    return Prior(float(mean), float(sd)) if isfinite(sd) and sd > 0 else None


def _log_mean(fit: Fit) -> tuple[float, float] | None:
    """ln of the mean life and its variance, as the bounds imply it."""
    if fit not in _LOG_MEANS:
        mean, pair = indicator(fit, "mean_life"), None
        if mean.value and mean.lower and mean.upper:
            width = np.log(mean.upper) - np.log(mean.lower)
            pair = np.log(mean.value), (width / 2 / normal_point(0.95)) ** 2
        _LOG_MEANS[fit] = pair
    return _LOG_MEANS[fit]
