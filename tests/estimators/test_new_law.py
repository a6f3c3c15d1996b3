"""A fifth law needs nothing but its own class."""

import numpy as np
import pytest
from scipy import special, stats

import axlebox
from estimators.law import Law
from estimators.laws import LAWS


class Logistic(Law):
    name = "logistic"
    is_logarithmic = False

    def params(self, location, spread):
        return {"mu": location, "sigma": spread}

    def cumulative_hazard(self, z):
        return np.logaddexp(0, z)

    def z_at(self, cumulative_hazard):
        return np.log(np.expm1(cumulative_hazard))

    def log_hazard(self, z):
        return special.log_expit(z), special.expit(-z), -special.expit(z) * special.expit(-z)

    def mean(self, location, spread):
        return np.asarray(location)

    def residual_life(self, age, z, spread):
        return spread * np.logaddexp(0, -z) / special.expit(-z)


def test_a_new_law_is_fitted_chosen_bounded_and_tested(monkeypatch):
    monkeypatch.setitem(LAWS, "logistic", Logistic())
    ages = np.random.default_rng(1).logistic(100, 5, 2_000)
    fit = axlebox.fit(np.minimum(ages, 115), ages < 115, "best")
    expected = stats.logistic.fit(stats.CensoredData.right_censored(ages.clip(0, 115), ages > 115))
    assert fit.law == "logistic"
    assert tuple(fit.params.values()) == pytest.approx(expected, rel=1e-4)
    assert all(each.lower < each.value < each.upper for each in fit.indicators([100]))
    assert fit.tests()["kolmogorov_calibrated"].rejected is False
