import numpy as np
import pytest

from estimators.ages import plot_ages, round_ages
from estimators.fit import fit_law
from estimators.indicators import Estimate, indicator, indicators
from estimators.law import Distribution
from estimators.laws import LAWS
from estimators.norms import verdict
from estimators.sample import Sample
from tests.estimators.data import sample_of, weibull, windowed


def test_the_first_papers_figures():
    law = weibull(1.68, 133.3)
    assert 22_888 * law.failure_probability(20.0) == pytest.approx(926.16, abs=0.005)
    figures = [law.survival(20.0), law.hazard(20.0), law.residual_life(20.0), law.mean()]
    assert figures == pytest.approx([0.959535, 0.00346972, 103.529, 119.035], rel=5e-6)
    lives = law.quantile(np.array([0.1, 0.05, 0.01]))
    assert lives == pytest.approx([34.921, 22.751, 8.623], abs=5e-4)


def test_the_second_papers_figure():
    law = Distribution(LAWS["normal"], 84_934, 38_151)
    assert law.survival(160_000.0) == pytest.approx(0.024557, abs=5e-7)


def marked(sample, at):
    rows = indicators(fit_law(sample), at, [90, 99])
    return {(row.name, row.argument) for row in rows if row.is_extrapolated}


def test_figures_past_the_oldest_age_are_marked():
    assert marked(windowed(1, 20_000, (0, 0), 20, weibull(1.68, 133.3)), [20, 21]) == {
        ("mean_life", None),
        ("gamma_life", 90),
        ("survival", 21),
        ("hazard", 21),
        ("residual_life", 20),
        ("residual_life", 21),
    }


def test_a_mean_inside_the_data_is_marked_if_its_tail_is_not():
    law = weibull(0.7, 100)  # the mean is 127, and a quarter of it lies past 260
    assert ("mean_life", None) in marked(windowed(1, 5_000, (0, 0), 260, law), [50])
    assert marked(windowed(1, 5_000, (0, 0), 2_000, law), [50]) == set()


def test_figures_that_lean_on_ages_before_the_first_entry_are_marked():
    assert marked(windowed(1, 5_000, (60, 300), 50), [30, 100]) == {
        ("mean_life", None),
        ("gamma_life", 90),
        ("gamma_life", 99),
        ("survival", 30),
        ("survival", 100),
        ("hazard", 30),
        ("residual_life", 30),
    }


def test_a_life_below_zero_is_no_number_and_meets_no_norm():
    found = indicator(fit_law(sample_of([1, 20, 100] * 50), "normal"), "gamma_life", 99)
    assert (found.value, found.lower, found.upper) == (None, None, 0)
    assert verdict(found, at_least=5) == "not_met"


@pytest.mark.parametrize(
    ("bounds", "at_least", "at_most"),
    [
        ((11, 12), "met", "not_met"),
        ((8, 9), "not_met", "met"),
        ((9, 11), "undecided", "undecided"),
        ((11, None), "met", "not_met"),
        ((9, None), "undecided", "undecided"),
        ((None, None), "undecided", "undecided"),
    ],
)
def test_norms_go_by_the_bounds(bounds, at_least, at_most):
    found = Estimate(None, *bounds)
    assert (verdict(found, at_least=10), verdict(found, at_most=10)) == (at_least, at_most)


@pytest.mark.parametrize(
    ("sample", "ages"),
    [
        (sample_of([3], [20]), (10, 20)),
        (sample_of([3], [187_000]), (50_000, 100_000, 150_000)),
        (Sample.of([230], [0], [205]), (210, 220, 230)),
        (sample_of(range(1, 101), [5_000]), (20, 40, 80)),
    ],
)
def test_round_ages(sample, ages):
    assert round_ages(sample) == ages


def test_plot_ages_span_the_failures_and_reach_what_is_asked():
    ages = plot_ages(sample_of([0, 0.1, 9], [20]), reach=30)
    assert (ages[0], ages[-1], ages.size) == (0.1, 30, 40)
