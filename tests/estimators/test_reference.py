"""Every computed row of ../shared/reference/life/expected.csv on laws, curves and incidence."""

from functools import cache

import numpy as np
import pytest

from estimators.components import components
from estimators.curves import johnson, kaplan_meier
from estimators.fit import fit_law
from estimators.indicators import indicator, parameter_bounds
from tests.estimators.data import read_rows, reference_sample

CURVES = ("kaplan_meier", "johnson", "aalen_johansen")
load = cache(reference_sample)


def of_law(sample, law, quantity):
    fit = fit_law(sample, law)
    name, _, side = quantity.partition("_lr95_")
    if name == "loglik":
        return fit.loglik
    if name == "expected_failures_next_300":
        running, survival = ~sample.is_failure, fit.distribution.survival
        ages = sample.time[running]
        return sample.count[running] @ (1 - survival(ages + 300) / survival(ages))
    found = indicator(fit, "gamma_life", 90) if name == "b10" else parameter_bounds(fit)[name]
    return getattr(found, side or "value")


def of_curve(sample, quantity, age):
    curve = johnson(sample) if quantity == "adjusted_rank" else kaplan_meier(sample)
    place = np.searchsorted(curve.age, age, "right") - 1
    if quantity == "adjusted_rank":
        return curve.adjusted_rank[place]
    is_survival = quantity == "survival"
    return 1 - curve.failure_probability[place] if is_survival else curve.standard_error[place]


def computed(shared, dataset, law, quantity):
    sample, modes = load(shared, dataset)
    quantity, _, age = quantity.partition("@")
    if ":mode=" in dataset:
        (part,) = (x for x in components(sample, modes) if dataset.endswith(f"={x.name}"))
        if law == "aalen_johansen":
            return float(part.incidence_at(float(age)))
        sample = part.sample
    if law == "data":
        return sample.lives if quantity == "units" else sample.failures
    return of_curve(sample, quantity, float(age)) if age else of_law(sample, law, quantity)


@pytest.mark.parametrize(
    "law",
    ["data", "weibull", "normal", "lognormal", "exponential", *CURVES],
)
def test_reference_rows(shared, law):
    rows = read_rows(shared / "reference/life/expected.csv")
    rows = [row for row in rows if row["law"] == law and "published" not in row["source"]]
    expected = {(row["dataset"], row["quantity"]): float(row["value"]) for row in rows}
    found = {key: computed(shared, key[0], law, key[1]) for key in expected}
    assert len(expected) >= 11
    assert found == pytest.approx(expected, rel=1e-6, abs=0)
