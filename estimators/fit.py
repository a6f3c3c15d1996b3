"""Maximum likelihood for one law, with an honest status."""

from dataclasses import dataclass, field, replace
from math import isfinite
from typing import Literal

import numpy as np

from estimators import region
from estimators.arrays import Floats
from estimators.checks import check_confidence
from estimators.law import Distribution, quiet
from estimators.laws import LAWS
from estimators.likelihood import Likelihood, likelihood_of
from estimators.region import Region
from estimators.sample import Sample

Status = Literal["ok", "no_failures", "unbounded", "not_converged"]
POOLED_SHAPE = "weibull_pooled_shape"
NOTABLE_MASS_BELOW_ZERO = 0.01
LEAST_FAILURES = 5
WIDEST_SHAPE_BOUNDS = 10.0

_NO_FAILURES = "No life has failed, so there is no estimate. Widen the sample, or give it a shape."
_ONE_SIDED = "No life has failed, so there is no estimate, only a one-sided bound."
_AGE_ZERO = "A failure at age 0 leaves this law no maximum. Give it its true age, or half a step."
_ALL_OLDEST = (
    "No life outlasted a failure, so the likelihood rises without end as the law narrows. "
    "Widen the sample, or wait for more records."
)
_FLAT = (
    "Every life entered late, and the likelihood keeps rising as the law flattens (shape 0). "
    "Pool these lives with younger ones."
)
_NOT_CONVERGED = "The search for the maximum failed. Look for ages that are far out of line."


@dataclass(frozen=True, eq=False)
class Fit:
    """A law fitted to a sample. Unless `status` is `ok`, it has no distribution or loglik."""

    law: str
    status: Status
    sample: Sample = field(repr=False)
    likelihood: Likelihood = field(repr=False)
    distribution: Distribution | None = field(default=None, repr=False)
    loglik: float | None = None
    message: str = ""
    held_spread: float | None = None
    """The spread, if it was not estimated from this sample."""
    pooled: "Fit | None" = field(default=None, repr=False)
    """The fit that lent its shape."""
    _limits: dict[float, Floats] = field(default_factory=dict, repr=False)
    _regions: dict[float, Region | None] = field(default_factory=dict, repr=False)

    @property
    def params(self) -> dict[str, float | None]:
        """The parameters by name; None where there is no estimate."""
        # With no failures the likelihood is greatest at an infinite life, which is a rate of 0.
        location = np.inf if self.status == "no_failures" else np.nan
        law = self.likelihood.law
        known = self.distribution or Distribution(law, location, self.held_spread or np.nan)
        return {name: float(x) if isfinite(x) else None for name, x in known.params.items()}

    @property
    def free_parameters(self) -> int:
        return 2 if self.held_spread is None else 1

    @property
    def aic(self) -> float | None:
        return None if self.loglik is None else 2 * self.free_parameters - 2 * self.loglik

    @property
    def shape_source(self) -> Literal["own", "pooled", "given"] | None:
        if self.params.get("shape") is None:
            return None
        return "own" if self.held_spread is None else "pooled" if self.pooled else "given"

    @property
    def mass_below_zero(self) -> float | None:
        """The law's share of negative ages, if it is over 1%."""
        if self.distribution is None or self.distribution.law.is_logarithmic:
            return None
        mass = float(self.distribution.failure_probability(0.0))
        return mass if mass > NOTABLE_MASS_BELOW_ZERO else None

    @property
    @quiet
    def covariance(self) -> Floats | None:
        """Of (location, ln spread), from the observed information."""
        if self.distribution is None:
            return None
        spread = self.distribution.spread
        slope = self.likelihood.slope_of(spread)
        at = self.likelihood.profile(slope)
        variance = 0.0
        if self.held_spread is None:
            variance = -1 / (at.curvature * slope**2)[0]
        elif self.pooled and (lent := self.pooled.covariance) is not None:
            variance = lent[1, 1]
        along = np.append(spread * (at.intercept - slope * at.drift), 1.0)
        across = np.diag(np.append(spread**2 / at.precision, 0))
        return np.asarray(variance * np.outer(along, along) + across)

    def slope_limits(self, confidence: float) -> Floats:
        """Bounds on 1 / spread up to a factor, for a fit that estimated it; 0 if open below."""
        assert self.distribution is not None
        if confidence not in self._limits:
            slope = float(self.likelihood.slope_of(self.distribution.spread)[0])
            self._limits[confidence] = region.slope_limits(self.likelihood, slope, confidence)
        return self._limits[confidence]

    def why_thin(self, confidence: float) -> str | None:
        """Why these lives cannot carry a shape of their own; None if they can, or need none."""
        if self.held_spread:
            return None
        if self.sample.failures < LEAST_FAILURES:
            return f"there are fewer than {LEAST_FAILURES} failures"
        if self.status != "ok":
            return "these lives alone give no estimate"
        lower, upper = self.slope_limits(confidence)
        if upper <= WIDEST_SHAPE_BOUNDS * lower:
            return None
        return f"these lives alone do not fix the shape within a factor of {WIDEST_SHAPE_BOUNDS:g}"

    def firm_shape(self, confidence: float) -> float | None:
        """The pooled shape, if its own lives fix it well enough to take it as known."""
        is_firm = self.pooled and not self.pooled.why_thin(confidence)
        return self.params["shape"] if is_firm else None

    def region(self, confidence: float) -> Region | None:
        """The laws that the data allow at this confidence, or None if they set no bounds."""
        check_confidence(confidence)
        if confidence not in self._regions:
            self._regions[confidence] = self._trace(confidence)
        return self._regions[confidence]

    def _trace(self, confidence: float) -> Region | None:
        if self.status == "no_failures" and self.held_spread and self.sample.oldest_age:
            spreads = np.array([self.held_spread])
            if self.pooled and self.pooled.why_thin(confidence):
                spreads = np.append(spreads, region.spreads_across(self.pooled.region(confidence)))
            return region.without_failures(self.likelihood, spreads, confidence)
        if self.distribution is None or self.loglik is None:
            return None
        if self.held_spread is None:
            limits = self.slope_limits(confidence)
            return region.trace(self.likelihood, limits, self.loglik, confidence)
        lender = self.pooled and self.pooled.region(confidence)
        return region.borrow(self.likelihood, lender or region.held(self.distribution, confidence))

    def noting(self, message: str) -> "Fit":
        """The same fit, with one more thing to know."""
        return replace(self, message=f"{self.message} {message}".strip())


def fit_law(sample: Sample, law: str = "weibull") -> Fit:
    """Fit one of `LAWS`. Valid data never raise: see the status and the message."""
    likelihood = likelihood_of(LAWS[law], sample)
    return _solve(Fit(law, "not_converged", sample, likelihood, held_spread=LAWS[law].fixed_spread))


def fit_with_shape(sample: Sample, shape: Fit | float) -> Fit:
    """Fit the Weibull scale alone. The shape is a number, or that of a sound Weibull fit."""
    pooled = shape if isinstance(shape, Fit) else None
    value = shape.params.get("shape") if isinstance(shape, Fit) else shape
    if value is None or not 0 < value < np.inf:
        raise ValueError("shape must be a number above 0, or a Weibull fit that has one")
    name, likelihood = POOLED_SHAPE if pooled else "weibull", likelihood_of(LAWS["weibull"], sample)
    return _solve(
        Fit(name, "not_converged", sample, likelihood, held_spread=1 / value, pooled=pooled)
    )


@quiet
def _solve(fit: Fit) -> Fit:
    likelihood, spread = fit.likelihood, fit.held_spread
    if not fit.sample.failures:
        return replace(fit, status="no_failures", message=_ONE_SIDED if spread else _NO_FAILURES)
    if reason := _why_unbounded(fit):
        return replace(fit, status="unbounded", message=reason)
    slope = likelihood.slope_of(spread) if spread else np.array([likelihood.best_slope()])
    at = likelihood.profile(slope)
    if not (isfinite(at.loglik[0]) and at.precision[0] > 0):
        return replace(fit, message=_NOT_CONVERGED)
    found = likelihood.distribution(float(at.intercept[0]), float(slope[0]))
    found = Distribution(found.law, float(found.location), spread or found.spread)
    # So near the flat limit that no float holds the scale, a maximum is one in name only.
    is_out_of_range = found.law.is_proportional and abs(at.intercept[0] * found.spread) > 500
    if is_out_of_range or (not spread and slope[0] <= likelihood.flattest):
        if likelihood.is_all_late and not spread:
            return replace(fit, status="unbounded", message=_FLAT)
        return replace(fit, message=_NOT_CONVERGED)
    fit = replace(fit, status="ok", distribution=found, loglik=float(at.loglik[0]))
    if mass := fit.mass_below_zero:
        return fit.noting(f"This law puts {mass:.1%} of its mass on ages below zero.")
    return fit


def _why_unbounded(fit: Fit) -> str | None:
    sample = fit.sample
    first = sample.failed.age[0]
    has_density_at_zero = fit.held_spread == 1 or not fit.likelihood.law.is_logarithmic
    if not sample.oldest_age or (first == 0 and not has_density_at_zero):
        return _AGE_ZERO
    if fit.held_spread:
        return None
    if first == sample.oldest_age:
        return _ALL_OLDEST
    return _FLAT if fit.likelihood.rises_to_flat else None
