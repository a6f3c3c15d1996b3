"""The law that the charts evaluate is the law that the estimators fitted."""

from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from reports.page.charts.fitted import failed_after_start, failed_before_start

LAWS = [
    (
        {"law": "weibull_pooled_shape", "shape": 1.18, "scale": 14.2},
        stats.weibull_min(1.18, 0, 14.2),
    ),
    ({"law": "exponential", "rate": 0.2}, stats.expon(0, 5)),
    ({"law": "normal", "mu": 20, "sigma": 15}, stats.norm(20, 15)),
    ({"law": "lognormal", "mu": 3, "sigma": 0.3}, stats.lognorm(0.3, 0, np.exp(3))),
]


@pytest.mark.parametrize("start", [0, 10, 350])  # by 350, every one of them has F = 1 in floats
@pytest.mark.parametrize(("fit", "law"), LAWS)
def test_the_law_given_survival_to_the_start(fit, law, start):
    cohort = SimpleNamespace(summary={"status": "ok"}, start_age=start, rows=lambda *_, **__: [fit])
    ages, at_start = start + np.array([0.0, 1, 7]), law.logsf(start) if start else 0
    assert failed_after_start(cohort, ages) == pytest.approx(-np.expm1(law.logsf(ages) - at_start))
    assert failed_before_start(cohort) == pytest.approx(-np.expm1(at_start))


def test_a_law_that_the_report_does_not_know_is_read_off_its_stored_curve():
    views = {
        "fits": [{"law": "loglogistic", "shape": 2, "scale": 10}],
        "fitted_curves": [
            {"age": 10, "failure_probability": 0.5},
            {"age": 20, "failure_probability": 0.8},
        ],
    }
    cohort = SimpleNamespace(summary={"status": "ok"}, start_age=10, rows=lambda v, **_: views[v])
    assert failed_after_start(cohort, np.array([10, 20])) == pytest.approx([0, 0.6])
