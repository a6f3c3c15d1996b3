"""What the data say without a law, and the plot by which the first paper finds its shape."""

from dataclasses import dataclass

import numpy as np

from estimators.arrays import Counts, Flags, Floats
from estimators.checks import check_confidence
from estimators.fit import Fit
from estimators.law import quiet
from estimators.region import normal_point
from estimators.sample import Sample


@dataclass(frozen=True, eq=False)
class KaplanMeier:
    """The chance of failing by each failure age, given survival to `start_age`.

    The Greenwood bounds are taken on the log-log scale. They are NaN where the curve reaches 1.
    """

    age: Floats
    failure_probability: Floats
    lower: Floats
    upper: Floats
    standard_error: Floats
    at_risk: Counts
    failures: Counts
    start_age: float
    message: str


@dataclass(frozen=True, eq=False)
class Johnson:
    """Johnson's rank of the last failure at each failure age, and rank / (lives + 1)."""

    age: Floats
    failure_probability: Floats
    adjusted_rank: Floats
    failures: Counts


@dataclass(frozen=True, eq=False)
class ShapeEquation:
    """The two sides of the Weibull likelihood equation, which cross at the fitted shape."""

    shape: Floats
    left_side: Floats
    right_side: Floats


@quiet
def kaplan_meier(sample: Sample, confidence: float = 0.95) -> KaplanMeier:
    """Kaplan and Meier (1958), with lives at risk on (entry, time].

    If the first few lives to enter all fail before the bulk arrives, the plain estimate is 1
    for ever after. The curve then starts after those failures.
    """
    check_confidence(confidence)
    age, failures = sample.failed.age, sample.failed.count
    at_risk = sample.at_risk(age)
    is_early = is_before_the_bulk(sample)
    first = int(np.flatnonzero(is_early & (at_risk == failures)).max(initial=-1)) + 1
    start_age = float(age[first - 1]) if first else sample.youngest_age
    age, failures, at_risk = age[first:], failures[first:], at_risk[first:]
    hazard = -np.cumsum(np.log1p(-failures / at_risk))
    error = np.sqrt(np.cumsum(failures / at_risk / (at_risk - failures)))
    factor = np.exp(normal_point(confidence) * error / hazard)
    notes = []
    if first:
        notes.append(f"The curve starts at age {start_age:g}, when the first entrants had failed.")
    if is_early[first:].any():
        notes.append(
            f"Only {at_risk[0]} had entered by the failure at age {age[0]:g}, "
            "and that rough step carries into every later age."
        )
    probability, lower, upper = (-np.expm1(-hazard * x) for x in (1, 1 / factor, factor))
    error *= np.exp(-hazard)
    message = " ".join(notes)
    return KaplanMeier(age, probability, lower, upper, error, at_risk, failures, start_age, message)


def is_before_the_bulk(sample: Sample) -> Flags:
    """For each failure age: so few lives have entered that one failure is a large step."""
    at_risk = sample.at_risk(sample.exits.age)
    least = min(10, at_risk.max() / 10)
    return np.asarray(sample.failed.age < sample.exits.age[(at_risk >= least).argmax()])


def johnson(sample: Sample) -> Johnson | None:
    """Johnson's adjusted ranks (1964). They do not apply with late entry."""
    if sample.late_entries:
        return None
    age, failures = sample.failed.age, sample.failed.count
    # Each failure takes 1 / (at risk + 1) of the rank that is left, so tied ones telescope.
    probability = -np.expm1(np.cumsum(np.log1p(-failures / (sample.at_risk(age) + 1))))
    return Johnson(age, probability, probability * (sample.lives + 1), failures)


@quiet
def shape_equation(fit: Fit) -> ShapeEquation | None:
    """For a Weibull fit of its own shape. If that is `unbounded`, the sides never cross."""
    failed = fit.sample.failed
    if fit.law != "weibull" or fit.held_spread or not failed.age.size or not failed.age[0]:
        return None
    shapes = (fit.params["shape"] or 1.0) * np.linspace(0.4, 2.0, 33)
    slopes = fit.likelihood.slope_of(1 / shapes)
    left = fit.sample.failures / shapes
    score = fit.likelihood.profile(slopes).gradient * slopes / shapes
    return ShapeEquation(shapes, left, left - score)
