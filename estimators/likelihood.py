"""The log-likelihood of a censored sample with late entry, in coordinates free of the unit.

Ages are mapped to y in [-1, 0], and a law is z = slope * y - intercept. The log-likelihood is
the sum of ln hazard at the failures, less the cumulative hazard at the exits, plus that at the
late entries. Methods take an array of slopes and answer for each. Call them under `quiet`.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from estimators.arrays import Floats, Numbers
from estimators.law import Distribution, Law
from estimators.nodes import Nodes
from estimators.roots import falling_root
from estimators.sample import Sample
from estimators.tally import Tally


class Profile(NamedTuple):
    """The likelihood at the best intercept for each slope."""

    intercept: Floats
    loglik: Floats
    gradient: Floats
    """d loglik / d slope."""
    curvature: Floats
    """d gradient / d slope."""
    precision: Floats
    """The information on the intercept, with the slope held."""
    drift: Floats
    """d intercept / d slope."""


class Likelihood:
    """For any law, by Newton's method."""

    def __init__(self, law: Law, sample: Sample) -> None:
        self.law = law
        self.failures = sample.failures
        self.is_all_late = sample.youngest_age > 0
        self._oldest = sample.oldest_age or 1.0
        exit_y, exit_count = self._relative(sample.exits)
        entry_y, entry_count = self._relative(sample.entered)
        failed_y, failed_count = self._relative(sample.failed)
        y = np.concatenate((exit_y, entry_y))
        self._width = -float(y.min(initial=0.0)) or 1.0
        self.exposed = Nodes(y / self._width, np.concatenate((exit_count, -entry_count)))
        self.failed = Nodes(failed_y / self._width, failed_count)
        self._failed_sum = float(self.failed.y @ failed_count)
        self._span = self._width * (1.0 if law.is_logarithmic else self._oldest)
        # Turns densities of y into densities of age.
        self._constant = -self.failures * np.log(self._width * self._oldest)
        if law.is_logarithmic:
            self._constant -= self._failed_sum * self._width

    def _relative(self, tally: Tally) -> tuple[Floats, Floats]:
        ratio, count = tally.age / self._oldest, tally.count.astype(np.float64)
        if not self.law.is_logarithmic:
            return ratio - 1, count
        first = int(ratio.size and ratio[0] == 0)  # no hazard has built up by age 0
        return np.log(ratio[first:]), count[first:]

    def slope_of(self, spread: Numbers) -> Floats:
        return np.atleast_1d(self._span / spread)

    def distribution(self, intercept: Numbers, slope: Numbers) -> Distribution:
        spread = self._span / slope
        return Distribution(self.law, self.law.to_axis(self._oldest) + intercept * spread, spread)

    @cached_property
    def exposure(self) -> float:
        """The time at risk along y, where every life enters late."""
        return float(self.exposed.y @ self.exposed.weight)

    @property
    def rises_to_flat(self) -> bool:
        """True if the likelihood is greatest at slope 0, where the hazard along y is constant.

        That limit exists only if every life enters late. The likelihood rises away from it
        exactly when the failures are older, on average, than the time at risk.
        """
        if not self.is_all_late:
            return False
        mean_at_risk = self.exposed.moments[:, 2].sum() / 2 / self.exposure
        return bool(self._failed_sum / self.failures <= mean_at_risk + 1e-9)

    @property
    def flattest(self) -> float:
        """A slope that is 0 for every purpose, and at which rounding still does no harm."""
        return 1e-3 * self.failures / self.exposure if self.is_all_late else 1e-12

    def best_slope(self) -> float:
        """The slope of greatest likelihood, or NaN."""

        def score(log_slope: Floats) -> tuple[Floats, Floats]:
            slope = np.exp(log_slope)
            profile = self.profile(slope)
            return profile.gradient, profile.curvature * slope

        depth = -self._failed_sum / self.failures
        start = np.log([max(1 / depth, 2 * self.flattest)])
        return float(np.exp(falling_root(score, start, lower=np.log(self.flattest / 2))[0]))

    def profile(self, slopes: Floats) -> Profile:
        def score(intercepts: Floats) -> tuple[Floats, Floats]:
            terms = self._terms(intercepts, slopes)
            return terms[1], terms[3]

        share = self.failures / max(self.failures + 1.0, self.exposed.weight.clip(0).sum())
        start = slopes * self._failed_sum / self.failures - self.law.z_at(np.asarray(share))
        intercepts = falling_root(score, start)
        loglik, by_a, by_b, by_aa, by_ab, by_bb = self._terms(intercepts, slopes)
        drift = -by_ab / by_aa
        return Profile(
            intercepts, loglik, by_b + drift * by_a, by_bb + drift * by_ab, -by_aa, drift
        )

    def intercepts_at(self, slopes: Floats, profile: Profile, root: Floats) -> Floats:
        """Intercepts where loglik is root^2 / 2 below the profile, on the side of root's sign."""
        side = np.where(root < 0, -1.0, 1.0)

        def excess(distance: Floats) -> tuple[Floats, Floats]:
            loglik, by_a = self._terms(profile.intercept + side * distance, slopes)[:2]
            reached = np.sqrt(2 * np.maximum(profile.loglik - loglik, 0))
            return abs(root) - reached, np.where(root == 0, -np.inf, side * by_a / reached)

        distance = falling_root(excess, abs(root) / np.sqrt(profile.precision), lower=0.0)
        return profile.intercept + side * distance

    def _terms(self, a: Floats, b: Floats) -> tuple[Floats, ...]:
        """loglik at intercepts a and slopes b, then its derivatives: a, b, aa, ab, bb."""
        failed, exposed = self.failed.for_slopes(b), self.exposed.for_slopes(b)
        log_hazard, rise, bend = self.law.log_hazard(b[:, None] * failed.y - a[:, None])
        z = b[:, None] * exposed.y - a[:, None]
        exposed_log_hazard, exposed_rise, _ = self.law.log_hazard(z)
        hazard = np.exp(exposed_log_hazard)
        loglik = log_hazard @ failed.weight - self.law.cumulative_hazard(z) @ exposed.weight
        first = (rise @ failed.moments - hazard @ exposed.moments).T
        second = (bend @ failed.moments - (hazard * exposed_rise) @ exposed.moments).T
        return (
            loglik + self.failures * np.log(b) + self._constant,
            -first[0],
            first[1] + self.failures / b,
            second[0],
            -second[1],
            second[2] - self.failures / b**2,
        )


class ProportionalLikelihood(Likelihood):
    """For the Weibull law, whose best intercept has a closed form."""

    @property
    def flattest(self) -> float:
        return 1e-7 if self.is_all_late else 1e-12

    def _sums(self, slopes: Floats) -> Floats:
        """sum(t^b - e^b) over the lives, with t as exp(y), and its two derivatives in b."""
        nodes = self.exposed.for_slopes(slopes)
        z = slopes[:, None] * nodes.y
        sums = (np.exp(z) @ nodes.moments).T
        if self.is_all_late and slopes.min() < 0.1:  # exits and entries nearly cancel
            sums[0] = np.where(slopes < 0.1, np.expm1(z) @ nodes.weight, sums[0])
        return sums

    def by_rate(self, spreads: Floats) -> tuple[Floats, Floats]:
        """The sum of ln(b t^(b - 1)) at the failures, and ln sum(t^b - e^b), for b = 1 / spread."""
        slopes = self.slope_of(spreads)
        in_ages = np.log(self._oldest) / spreads
        level = self.failures * (np.log(slopes) + in_ages) + slopes * self._failed_sum
        return level + self._constant, np.log(self._sums(slopes)[0]) + in_ages

    def profile(self, slopes: Floats) -> Profile:
        m = self.failures
        total, first, second = self._sums(slopes)
        intercepts, mean = np.log(total / m), first / total
        return Profile(
            intercepts,
            m * (np.log(slopes) - intercepts - 1) + slopes * self._failed_sum + self._constant,
            m * (1 / slopes - mean) + self._failed_sum,
            m * (mean * mean - second / total - 1 / slopes**2),
            np.full(slopes.size, float(m)),
            mean,
        )

    def intercepts_at(self, slopes: Floats, profile: Profile, root: Floats) -> Floats:
        # Lowering the intercept by u costs m (exp(u) - 1 - u), which is convex.
        signed = -root / np.sqrt(self.failures)
        u = signed - signed**2 / 6
        for _ in range(7):
            growth = np.expm1(u)
            u = u - (growth - u - signed**2 / 2) / np.where(growth == 0, 1.0, growth)
        return np.asarray(profile.intercept - u)


def likelihood_of(law: Law, sample: Sample) -> Likelihood:
    return (ProportionalLikelihood if law.is_proportional else Likelihood)(law, sample)
