"""The cases of ../shared/reference/life/hard_cases.md, and the statuses under late entry."""

import pickle
import re
from math import log

import numpy as np
import pytest

from estimators.fit import fit_law, fit_with_shape
from estimators.indicators import Estimate, indicator, parameter_bounds
from estimators.laws import LAWS
from estimators.sample import Sample
from tests.estimators.data import sample_of, weibull, windowed

TWO_PARAMETERS = ("weibull", "lognormal", "normal")


def answer(sample):
    fit = fit_law(sample)
    return fit.params["shape"], fit.params["scale"], fit.loglik


@pytest.mark.parametrize(
    ("failed", "running", "expected"),
    [
        ([1, 2, 3, 4, 5], [6] * 100, (1.215544944, 71.83222468, -28.97033838)),
        ([1e5, 2e5, 3e5, 4e5, 5e5], [6e5] * 100, (1.215544944, 7183222.468, -86.5349657)),
        ([2] + [8] * 9 + [9] * 5 + [20] * 10, [20] * 75, (1.809364292, 40.07245228, -128.2742357)),
        ([100], [50, 200, 300], (1.326898695, 488.4549703, -7.426889411)),
        ([100] * 3, [200] * 2, (1.988162867, 191.6520568, -18.63384493)),
        ([2, 3], [5], (2.011039309, 4.356993508, -4.710781376)),
    ],
)
def test_hard_cases_with_an_estimate(failed, running, expected):
    assert answer(sample_of(failed, running)) == pytest.approx(expected, rel=1e-8)


def test_hard_cases_from_lists(shared):
    text = (shared / "reference/life/hard_cases.md").read_text(encoding="utf-8")

    def listed(name):
        return [float(x) for x in re.findall(r"\d+(?:\.\d+)?", re.search(f"{name}:(.*)", text)[1])]

    expected = (1.50178247, 3912.846265, -363.226449)
    assert answer(sample_of(listed("List A"))) == pytest.approx(expected, rel=1e-8)
    failed, running = listed("List B, failed"), listed("List B, running")
    ages, counts = running[::2], running[1::2]
    grouped = Sample.of(failed + ages, [1] * 13 + [0] * 13, count=[1] * 13 + counts)
    single = sample_of(failed, np.repeat(ages, np.array(counts, int)))
    for sample in (grouped, single):
        assert answer(sample) == pytest.approx((1.340318528, 841.9497308, -114.0619603), rel=1e-8)


@pytest.mark.parametrize(
    ("failed", "running", "laws", "rate"),
    [
        ([13760], [13467, 12011, 7798, 7928], TWO_PARAMETERS, 1 / 54964),
        ([50] * 4, [], TWO_PARAMETERS, 0.02),
        ([0, 2, 3], [5], ("weibull", "lognormal"), 0.3),
    ],
)
def test_hard_cases_without_a_maximum(failed, running, laws, rate):
    sample = sample_of(failed, running)
    for law in laws:
        fit = fit_law(sample, law)
        assert (fit.status, fit.loglik, set(fit.params.values())) == ("unbounded", None, {None})
        assert fit.message
    exponential = fit_law(sample, "exponential")
    assert exponential.params["rate"] == pytest.approx(rate)
    assert exponential.loglik == pytest.approx(len(failed) * (log(rate) - 1))


@pytest.mark.parametrize(
    ("shape", "loglik"), [(10, -8.954778), (100, -6.034291), (1000, -3.621766)]
)
def test_likelihood_grows_when_the_only_failure_is_the_oldest(shape, loglik):
    sample = sample_of([13760], [13467, 12011, 7798, 7928])
    assert fit_with_shape(sample, shape).loglik == pytest.approx(loglik, abs=1e-6)


def test_no_failures_give_only_a_bound_on_the_rate():
    sample = sample_of(running=[100, 200, 300])
    assert {fit_law(sample, law).status for law in LAWS} == {"no_failures"}
    assert set(parameter_bounds(fit_law(sample)).values()) == {Estimate(None, None, None)}
    exponential = fit_law(sample, "exponential")
    assert exponential.params == {"rate": 0}
    upper = pytest.approx(0.004992887123)
    assert parameter_bounds(exponential)["rate"] == Estimate(None, None, upper)


def test_no_failures_with_a_held_shape():
    fit = fit_with_shape(Sample.of([12], [0], count=[500]), 1.68)
    assert parameter_bounds(fit)["scale"] == Estimate(None, pytest.approx(252.39, abs=0.005), None)
    survival, hazard = indicator(fit, "survival", 12), indicator(fit, "hazard", 12)
    assert (survival.value, survival.upper, hazard.value, hazard.lower) == (None,) * 4
    assert survival.lower == pytest.approx(0.05 ** (1 / 500))
    assert hazard.upper == pytest.approx(1.68 / 12 * -log(0.05) / 500)


def test_no_failures_count_only_the_ages_that_were_watched():
    fit = fit_with_shape(Sample.of([5], [0], entry=[4], count=[100]), 2.0)
    expected = (100 * (25 - 16) / -log(0.1)) ** 0.5
    assert parameter_bounds(fit, 0.9)["scale"].lower == pytest.approx(expected)


@pytest.mark.parametrize("law", TWO_PARAMETERS)
def test_late_entrants_that_fail_early_have_no_maximum(law):
    sample = Sample.of([101, 102, 103, 110], [1, 1, 1, 0], [100] * 4, [5, 3, 2, 90])
    assert fit_law(sample, law).status == "unbounded"
    logliks = [fit_with_shape(sample, shape).loglik for shape in (2, 1, 0.1, 0.03)]
    assert logliks == sorted(logliks)


def test_one_life_from_age_zero_rules_out_the_flat_limit():
    sample = Sample.of([101, 102, 110, 50], [1, 1, 0, 0], [100, 100, 100, 0], [5, 3, 90, 1])
    assert {fit_law(sample, law).status for law in ("weibull", "lognormal")} == {"ok"}


def test_late_entry_recovers_the_law():
    fit = fit_law(windowed(1, 50_000, (20, 200), 10, weibull(1.5, 100)))
    assert fit.params == pytest.approx({"shape": 1.5, "scale": 100}, rel=0.03)


def test_normal_law_reports_its_mass_below_zero():
    fit = fit_law(sample_of([84934 - 38151, 84934 + 38151]), "normal")
    assert fit.mass_below_zero == pytest.approx(0.013, abs=5e-5)
    assert "1.3%" in fit.message
    assert fit_law(sample_of([9, 11]), "normal").mass_below_zero is None


def test_covariance_of_a_complete_normal_sample():
    fit = fit_law(sample_of([2, 4, 4, 4, 5, 5, 7, 9]), "normal")  # sigma = 2
    assert fit.covariance == pytest.approx(np.diag([4 / 8, 1 / 16]), abs=1e-9)


def test_covariance_matches_survreg():
    # vcov(survreg(Surv(c(1:5, rep(6, 100)), rep(1:0, c(5, 100))) ~ 1)), survival 3.5.3
    covariance = fit_law(sample_of([1, 2, 3, 4, 5], [6] * 100)).covariance
    assert covariance.ravel() == pytest.approx(
        [1.361772889, 0.491714384, 0.491714384, 0.197146402], rel=1e-6
    )


def test_a_fit_survives_pickling():
    pooled = fit_law(windowed(1, 200, (0, 100), 50))
    fit = fit_with_shape(sample_of([30], [40] * 9), pooled)
    assert parameter_bounds(pickle.loads(pickle.dumps(fit))) == parameter_bounds(fit)
