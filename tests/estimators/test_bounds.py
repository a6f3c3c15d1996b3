"""Likelihood-ratio bounds against a plain profile likelihood built on scipy.stats."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from estimators.fit import fit_law, fit_with_shape
from estimators.indicators import fitted_curve, indicator, parameter_bounds
from estimators.law import Distribution
from estimators.laws import LAWS
from estimators.sample import Sample
from tests.estimators.data import sample_of, weibull, windowed

PEERS = {
    "weibull": (stats.weibull_min, lambda m, s: {"c": 1 / s, "scale": np.exp(m)}),
    "exponential": (stats.expon, lambda m, _: {"scale": np.exp(m)}),
    "lognormal": (stats.lognorm, lambda m, s: {"s": s, "scale": np.exp(m)}),
    "normal": (stats.norm, lambda m, s: {"loc": m, "scale": s}),
}
SAMPLES = {
    "one failure": sample_of([100], [50, 200, 300]),
    "heavy censoring": sample_of([1, 2, 3, 4, 5], [6] * 100),
    "late entry": windowed(3, 600, (5, 200), 20, weibull(2.5, 100)),
}
FIGURES = {
    "mean_life": lambda law, _: law.mean(),
    "gamma_life": lambda law, gamma: law.quantile(1 - gamma / 100),
    "survival": Distribution.survival,
    "hazard": Distribution.hazard,
    "residual_life": Distribution.residual_life,
}


def loglik(sample, law, location, spread):
    peer, arguments = PEERS[law]
    given = arguments(np.asarray(location)[..., None], np.asarray(spread)[..., None])
    with np.errstate(all="ignore"):
        ends = np.where(
            sample.is_failure, peer.logpdf(sample.time, **given), peer.logsf(sample.time, **given)
        )
        return (ends - np.where(sample.entry, peer.logsf(sample.entry, **given), 0)) @ sample.count


def profile(fit, figure, value):
    """The greatest log-likelihood among the laws whose figure has this value."""
    around = fit.region(0.9).boundary
    nearest = abs(figure(around) - value).argmin()  # only as the place to start from
    start, spread = around.location[nearest], around.spread[nearest]

    def loss(log_spread):
        trial = np.exp(log_spread)
        location = optimize.newton(
            lambda x: figure(Distribution(around.law, x, trial)) / value - 1,
            start,
            x1=start + 1e-3 * spread,
            tol=1e-11 * spread,
        )
        return -loglik(fit.sample, fit.law, location, trial)

    reach = 0.03 * np.ptp(np.log(around.spread))
    if not reach:
        return -loss(0.0)
    bounds = np.log(spread) + np.array([-reach, reach])
    return -optimize.minimize_scalar(loss, bounds=bounds, options={"xatol": 1e-6}).fun


@pytest.mark.parametrize("law", PEERS)
@pytest.mark.parametrize("case", SAMPLES)
def test_every_bound_lies_where_the_profile_has_dropped(case, law):
    fit = fit_law(SAMPLES[case], law)
    best = fit.distribution
    assert fit.loglik == pytest.approx(loglik(fit.sample, law, best.location, best.spread))
    age, drops = fit.sample.oldest_age / 2, []
    for name, argument in zip(FIGURES, (None, 80, age, age, age), strict=True):
        found = indicator(fit, name, argument, confidence=0.9)
        for bound in filter(None, (found.lower, found.upper)):
            top = profile(fit, lambda each, n=name, x=argument: FIGURES[n](each, x), bound)
            drops.append(fit.loglik - top)
    assert len(drops) >= 9  # a normal law's gamma life may reach below zero
    assert drops == pytest.approx([stats.chi2.ppf(0.9, 1) / 2] * len(drops), rel=1e-6)


@pytest.mark.parametrize("law", PEERS)
def test_distributions_match_scipy(law):
    peer, arguments = PEERS[law]
    location, spread = (60.0, 25.0) if law == "normal" else (4.0, LAWS[law].fixed_spread or 0.6)
    ours, theirs = Distribution(LAWS[law], location, spread), peer(**arguments(location, spread))
    ages = np.array([1.0, 30, 80, 150])
    left = [integrate.quad(theirs.sf, age, np.inf)[0] / theirs.sf(age) for age in ages[[0, -1]]]
    assert ours.survival(ages) == pytest.approx(theirs.sf(ages))
    assert ours.density(ages) == pytest.approx(theirs.pdf(ages))
    assert ours.hazard(ages) == pytest.approx(theirs.pdf(ages) / theirs.sf(ages))
    assert ours.quantile(0.1) == pytest.approx(theirs.ppf(0.1))
    assert ours.mean() == pytest.approx(theirs.mean())
    assert ours.residual_life(ages[[0, -1]]) == pytest.approx(left)


def test_residual_life_where_survival_underflows():
    # For shape 1/2, the residual life is 2 (1 + sqrt(t)) exactly.
    ages = np.array([1e-300, 1.0, 1e5, 1e6, 1e12])
    assert weibull(0.5, 1).residual_life(ages) == pytest.approx(2 * (1 + np.sqrt(ages)))


@pytest.mark.parametrize("law", ["weibull", "lognormal", "normal"])
def test_a_region_that_reaches_shape_zero(law):
    sample = Sample.of([104, 105, 107, 110], [1, 1, 1, 0], [100] * 4, [3, 3, 3, 90])
    fit = fit_law(sample, law)
    spread = parameter_bounds(fit)["shape" if law == "weibull" else "sigma"]
    assert (spread.lower is None, spread.upper is None) == (law == "weibull", law != "weibull")
    assert indicator(fit, "survival", 105).lower is None
    # The hazard is bounded all the same: at the flat limit it is c / t, or c for the normal law.
    span = (sample.time - 100) if law == "normal" else np.log(sample.time / 100)
    per_age = 1.0 if law == "normal" else 1 / np.array([104, 105, 107])

    def excess(c):
        flat = 3 * np.log(c * per_age * np.ones(3)).sum() - c * (span @ sample.count)
        return fit.loglik - flat - stats.chi2.ppf(0.95, 1) / 2

    most = optimize.brentq(excess, 9 / (span @ sample.count), 1e3) / (1 if law == "normal" else 90)
    assert indicator(fit, "hazard", 90).upper == pytest.approx(most, rel=1e-5)


def test_a_borrowed_shape_carries_the_pooled_uncertainty():
    pooled, thin = fit_law(windowed(1, 300, (0, 100), 20)), sample_of([8, 11], [12] * 80)
    borrowed = fit_with_shape(thin, pooled)
    held = fit_with_shape(thin, pooled.params["shape"])
    ours, narrow = parameter_bounds(borrowed), parameter_bounds(held)["scale"]
    assert vars(ours["shape"]) == pytest.approx(vars(parameter_bounds(pooled)["shape"]))
    assert ours["scale"].value == pytest.approx(narrow.value)
    assert ours["scale"].lower < narrow.lower < narrow.upper < ours["scale"].upper

    def drop(shape):
        lent = pooled.loglik - fit_with_shape(pooled.sample, shape).loglik
        at_bound = loglik(thin, "weibull", np.log(ours["scale"].upper), 1 / shape)
        return lent + fit_with_shape(thin, shape).loglik - at_bound

    assert optimize.minimize_scalar(drop, bounds=(0.8, 2.5)).fun == pytest.approx(1.920729)


def test_the_band_is_made_of_the_indicators_bounds():
    fit = fit_law(SAMPLES["late entry"], "lognormal")
    curve = fitted_curve(fit, np.array([50.0, 300.0]))
    survival, hazard = indicator(fit, "survival", 50), indicator(fit, "hazard", 300)
    assert curve.failure_probability_lower[0] == pytest.approx(1 - survival.upper)
    assert curve.hazard_upper[1] == pytest.approx(hazard.upper)
    assert curve.is_extrapolated.tolist() == [False, True]
