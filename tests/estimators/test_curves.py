import numpy as np
import pytest

from estimators.components import components
from estimators.curves import johnson, kaplan_meier, shape_equation
from estimators.fit import fit_law
from estimators.sample import Sample
from tests.estimators.data import sample_of


def test_a_life_that_enters_at_a_failure_age_is_not_yet_at_risk():
    sample = Sample.of([4, 4, 7, 9, 10], [1, 0, 1, 1, 0], [0, 0, 0, 4, 7])
    curve = kaplan_meier(sample)
    assert curve.at_risk.tolist() == [3, 2, 2]
    assert 1 - curve.failure_probability == pytest.approx([2 / 3, 1 / 3, 1 / 6])
    assert johnson(sample) is None


@pytest.mark.parametrize(
    ("failed", "running", "survival"),
    [
        ([0, 2, 3], [5], [0.75, 0.5, 0.25]),
        ([50] * 4, [], [0]),
        ([], [100, 200], []),
        ([2] + [8] * 9 + [9] * 5 + [20] * 10, [20] * 75, [0.99, 0.9, 0.85, 0.75]),
    ],
)
def test_kaplan_meier_hard_cases(failed, running, survival):
    curve = kaplan_meier(sample_of(failed, running))
    assert 1 - curve.failure_probability == pytest.approx(survival)


def test_greenwood_bounds_on_the_log_log_scale():
    curve = kaplan_meier(sample_of([1], [2] * 9))
    power = np.exp(1.959964 * (1 / 90) ** 0.5 / -np.log(0.9))
    assert curve.standard_error == pytest.approx([(0.9 * 0.1 / 10) ** 0.5])
    assert [*curve.lower, *curve.upper] == pytest.approx(1 - 0.9 ** np.array([1 / power, power]))


def test_a_lone_early_entrant_does_not_end_the_curve():
    sample = Sample.of([2, 8, 9, 10], [1, 1, 1, 0], [1, 5, 5, 5], [1, 10, 5, 85])
    curve = kaplan_meier(sample)
    assert (curve.start_age, curve.age.tolist()) == (2, [8, 9])
    assert curve.failure_probability == pytest.approx([0.1, 0.15])
    assert "starts at age 2" in curve.message
    brake, wheel = components(sample, ["brake", "wheel", "brake", ""])
    assert (brake.incidence, wheel.incidence) == pytest.approx((0.05, 0.1))
    assert (wheel.is_limiting, wheel.incidence_from) == (True, 2)


def test_the_last_few_lives_do_not_name_the_limiting_component():
    sample = Sample.of([1, 2, 8, 9], [1, 0, 1, 0], count=[100, 898, 1, 1])
    common, rare = components(sample, ["a", "", "b", ""])
    assert (common.incidence, common.is_limiting, common.incidence_age) == (0.1, True, 2)
    assert (rare.incidence, rare.incidence_at(8)) == pytest.approx((0, 0.45))


def test_components_of_a_complete_sample():
    sample = Sample.of([1, 2, 3, 4, 8], [1] * 5, count=[1] * 5)
    none, first, second = components(sample, list("aabab"), names=["c"])
    assert (first.failures, first.share, first.incidence) == pytest.approx((3, 0.6, 0.6))
    assert (second.mean_at_failure, second.sd_at_failure) == pytest.approx((5.5, 12.5**0.5))
    assert (none.failures, none.mean_at_failure, none.is_limiting) == (0, None, False)
    assert (second.sample.failures, second.sample.censored) == (2, 3)


def test_johnsons_ranks():
    ranks = johnson(sample_of([2, 5, 8], [3, 7, 9]))
    assert ranks.adjusted_rank == pytest.approx([1, 2.2, 3.8])
    assert ranks.failure_probability == pytest.approx(np.array([1, 2.2, 3.8]) / 7)
    assert johnson(sample_of([2, 2, 2, 5], [2])).adjusted_rank == pytest.approx([3, 4.5])


def test_the_sides_of_the_shape_equation_are_the_papers():
    failed, ages = np.array([2.0, 5, 8]), np.array([2.0, 5, 8, 3, 7, 9])
    fit = fit_law(sample_of(failed, ages[3:]))
    sides = shape_equation(fit)
    powers = ages ** sides.shape[:, None]
    right = 3 * powers @ np.log(ages) / powers.sum(axis=1) - np.log(failed).sum()
    assert sides.left_side == pytest.approx(3 / sides.shape)
    assert sides.right_side == pytest.approx(right)
    crossing = np.interp(0, sides.right_side - sides.left_side, sides.shape)
    assert crossing == pytest.approx(fit.params["shape"])
