import numpy as np
import pytest
from scipy import special, stats

from estimators.bayes import (
    Prior,
    prior_from_others,
    refine,
    refine_as_published,
    refine_by_components,
)
from estimators.fit import fit_law
from estimators.indicators import indicator
from estimators.sample import Sample
from tests.estimators.data import sample_of, scaled, weibull, windowed

PAPER = Prior(84_934, 38_151, a_max=240_000, cells=24)
FEW = sample_of([40_000, 65_000, 90_000], [100_000] * 17)


def test_the_published_check():
    found = refine_as_published(PAPER, 1e-10, 2)
    assert found.mean_life == pytest.approx(67_725.11, abs=0.005)
    assert found.grid @ found.prior == pytest.approx(86_231.19, abs=0.005)


def test_the_likelihood_check():
    found = refine(FEW, PAPER, shape=2)
    assert found.mean_life == pytest.approx(155_013.95, abs=0.005)
    assert (found.is_at_edge, found.message) == (False, "")
    assert found.lower < found.mean_life < found.upper


def test_the_shape_is_integrated_out():
    sample = windowed(1, 150, (0, 100), 30)
    found = refine(sample, Prior(80, 30, a_max=200, cells=40))
    shape = np.geomspace(0.2, 8, 150)[:, None, None]
    law = stats.weibull_min(shape, scale=found.grid[:, None] / special.gamma(1 + 1 / shape))
    ends = np.where(sample.is_failure, law.logpdf(sample.time), law.logsf(sample.time))
    weight = special.softmax((ends - law.logsf(sample.entry)).sum(axis=2)).sum(axis=0) * found.prior
    assert found.posterior == pytest.approx(weight / weight.sum(), abs=1e-4)


@pytest.mark.parametrize("prior", [Prior(100, 50), Prior(20, 15), Prior(100, 1e6)])
def test_the_default_grid_follows_ample_data(prior):
    sample = windowed(1, 50_000, (0, 100), 30)
    found, mean = refine(sample, prior), indicator(fit_law(sample), "mean_life")
    assert (found.lower, found.upper) == pytest.approx((mean.lower, mean.upper), rel=2e-3)
    assert not found.is_at_edge


def test_a_short_grid_is_reported():
    found = refine(FEW, Prior(84_934, 38_151, a_max=120_000, cells=24), shape=2)
    assert (found.is_at_edge, "edge" in found.message) == (True, True)


def test_the_unit_does_not_matter():
    small, large = refine(FEW, Prior(9e4, 4e4)), refine(scaled(FEW, 1e6), Prior(9e10, 4e10))
    assert small.mean_life * 1e6 == pytest.approx(large.mean_life)


def test_survivors_alone_raise_the_prior_if_a_shape_is_held():
    sample = sample_of([], [100_000] * 17)
    assert refine(sample, PAPER, shape=2).mean_life > 150_000
    assert (refine(sample, PAPER).status, refine(sample, PAPER).mean_life) == ("no_failures", None)


def test_components_combine_by_total_probability():
    random = np.random.default_rng(1)
    parts = [60_000 * random.weibull(3, 30), 120_000 * random.weibull(3, 10)]
    whole = Sample.of(np.concatenate(parts), np.ones(40), count=np.ones(40))
    found = refine_by_components(whole, ["a"] * 30 + ["b"] * 10, PAPER)
    first, second = (refine(sample_of(ages), PAPER).posterior for ages in parts)
    assert found.posterior == pytest.approx(0.75 * first + 0.25 * second, abs=1e-4)


def test_survivors_are_shared_among_the_components():
    sample = windowed(1, 20_000, (0, 0), 60)
    found = refine_by_components(sample, np.arange(20_000) % 3, Prior(100, 50))
    assert found.mean_life == pytest.approx(refine(sample, Prior(100, 50)).mean_life, rel=0.005)


def test_a_prior_from_other_cohorts_discounts_a_wild_one():
    laws = [weibull(2, scale) for scale in (80, 100, 125)]
    fits = [fit_law(windowed(1, 2_000, (0, 0), 150, law)) for law in laws]
    wild, empty = fit_law(sample_of([1, 9], [10] * 5_000)), fit_law(sample_of([], [5]))
    prior = prior_from_others([*fits, wild, empty])
    assert prior.mean == pytest.approx(89, rel=0.05)
    assert 18 < prior.sd < 40
    assert prior_from_others([fits[0], empty]) is None
