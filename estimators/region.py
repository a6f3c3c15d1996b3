"""The likelihood region of a fit, traced once and used for the bounds of every figure.

A likelihood-ratio bound on a figure is its extreme over the laws whose log-likelihood lies
within chi-square(1) / 2 of the maximum. The extreme is on the region's boundary, a smooth loop.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtri

from estimators.arrays import Floats
from estimators.law import Distribution, quiet
from estimators.likelihood import Likelihood
from estimators.roots import falling_root

_STENCIL = np.arange(-3, 4)
# The polynomial through seven neighbours on the loop, read finely around the middle one.
_BETWEEN = (np.vander(np.linspace(-0.7, 0.7, 281), 7) @ np.linalg.inv(np.vander(_STENCIL))).T
_NEAR_END = 16  # points; over these the slope of an open loop about doubles
_SPREADS_ACROSS = 5  # few enough that `limits` does not take them for a loop


@dataclass(frozen=True, eq=False)
class Region:
    """Laws around the boundary: from the flattest, by the steepest, back to the flattest."""

    boundary: Distribution
    root: Floats
    """For each law, the signed root of twice its distance below the profile of its slope."""
    is_open: bool = False
    """True if the region reaches slope 0, so that the loop has two loose ends."""

    @quiet
    def limits(self, values: Floats) -> tuple[Floats, Floats]:
        """The least and greatest of each row of values on the boundary; infinite where open.

        Give the values on a scale that has no ends, such as the log of an age.
        """
        rows = values.reshape(-1, values.shape[-1])
        lower, upper = self._greatest(np.concatenate((-rows, rows))).reshape(2, *values.shape[:-1])
        return -lower, upper

    def _greatest(self, rows: Floats) -> Floats:
        size, index = rows.shape[1], np.arange(len(rows))
        place = rows.argmax(axis=1)
        greatest = rows[index, place]
        if size > _STENCIL.size:
            around = rows[index[:, None], (place[:, None] + _STENCIL) % size]
            rise = ((around - greatest[:, None]) @ _BETWEEN).max(axis=1)
            is_smooth = np.isfinite(rise)
            if self.is_open:
                is_inside = np.minimum(place, size - 1 - place) > _STENCIL[-1]
                inner = rows[index, np.where(place < size / 2, _NEAR_END, -1 - _NEAR_END)]
                has_settled = greatest - inner < 1e-3
                greatest = np.where(is_inside | has_settled, greatest, np.inf)
                is_smooth &= is_inside
            greatest = greatest + np.where(is_smooth, rise, 0)
        return np.where(np.isnan(greatest), np.inf, greatest)


def normal_point(confidence: float) -> float:
    """The two-sided point of the standard normal law: 1.96 for 0.95."""
    return float(ndtri((1 + confidence) / 2))


@quiet
def slope_limits(likelihood: Likelihood, slope: float, confidence: float) -> Floats:
    """The likelihood-ratio bounds on the slope. The lower is 0 if the region is open."""
    target = normal_point(confidence)
    at = likelihood.profile(np.array([slope, likelihood.flattest][: 1 + likelihood.is_all_late]))
    is_open = likelihood.is_all_late and at.loglik[0] - at.loglik[-1] <= target**2 / 2
    side = np.array([1.0] if is_open else [-1.0, 1.0])

    def excess(distance: Floats) -> tuple[Floats, Floats]:
        slopes = slope * np.exp(side * distance)
        profile = likelihood.profile(slopes)
        reached = np.sqrt(2 * np.maximum(at.loglik[0] - profile.loglik, 0))
        return target - reached, side * slopes * profile.gradient / reached

    wald = np.fmin(target / (slope * np.sqrt(-at.curvature[0])), 1.0)
    farthest = np.where(side < 0, np.log(slope / likelihood.flattest), np.inf)
    distance = falling_root(excess, np.minimum(wald, farthest / 2), 0.0, farthest)
    limits = slope * np.exp(side * distance)
    return np.append(0.0, limits) if is_open else limits


@quiet
def trace(likelihood: Likelihood, limits: Floats, loglik: float, confidence: float) -> Region:
    """The region of a law with both parameters free, between the limits of its slope."""
    is_open = bool(limits[0] == 0)
    low, high = np.log([limits[0] or likelihood.flattest, limits[1]])
    half = 32 if high - low < 1 else 64 if high - low < 3 and not is_open else 128
    # Even steps in an angle crowd the slopes at both tips, where the loop turns.
    angle = np.pi * (np.arange(half) + 0.5) / half
    slopes = np.exp(low + (high - low) * (1 - np.cos(angle)) / 2)
    profile = likelihood.profile(slopes)
    root = np.sqrt(np.maximum(normal_point(confidence) ** 2 - 2 * (loglik - profile.loglik), 0))
    out, back = (likelihood.intercepts_at(slopes, profile, sign * root) for sign in (1, -1))
    boundary = likelihood.distribution(np.append(out, back[::-1]), np.append(slopes, slopes[::-1]))
    return Region(boundary, np.append(root, -root[::-1]), is_open)


@quiet
def borrow(likelihood: Likelihood, lender: Region) -> Region:
    """The region of a law whose spread, with its uncertainty, comes from another region.

    Each spread keeps the share of the allowed drop that it left over for the lender's location.
    """
    slopes = likelihood.slope_of(lender.boundary.spread)
    intercepts = likelihood.intercepts_at(slopes, likelihood.profile(slopes), lender.root)
    return replace(lender, boundary=likelihood.distribution(intercepts, slopes))


def held(known: Distribution, confidence: float) -> Region:
    """The two-point region that lends a spread known exactly."""
    boundary = replace(known, spread=np.full(2, known.spread))
    return Region(boundary, normal_point(confidence) * np.array([1.0, -1.0]))


def spreads_across(lender: Region | None) -> Floats:
    """A few spreads from the least to the greatest that a region allows."""
    if lender is None:
        return np.zeros(0)
    spreads = lender.boundary.spread
    return np.geomspace(np.min(spreads), np.max(spreads), _SPREADS_ACROSS)


@quiet
def without_failures(likelihood: Likelihood, spreads: Floats, confidence: float) -> Region:
    """The one-sided region: the laws that give no failure a fair chance.

    Its first law never fails. Then comes the worst law for each of the spreads, in their order.
    """
    slopes = np.concatenate([likelihood.slope_of(spread) for spread in spreads])
    total = np.exp(np.outer(slopes, likelihood.exposed.y)) @ likelihood.exposed.weight
    least = np.log(total / -np.log1p(-confidence))
    laws = likelihood.distribution(np.append(np.inf, least), np.append(slopes[0], slopes))
    return Region(laws, np.zeros(least.size + 1))
