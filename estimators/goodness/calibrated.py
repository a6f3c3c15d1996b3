"""Kolmogorov's test with its critical value from a parametric bootstrap of the same design."""

from math import sqrt

import numpy as np
from scipy.special import bdtr, bdtrc

from estimators.arrays import Floats
from estimators.fit import Fit
from estimators.goodness.kolmogorov import least_at_risk
from estimators.goodness.life_table import LifeTable, tabulate
from estimators.goodness.limits import with_drawn_limits
from estimators.goodness.refit import refit
from estimators.goodness.result import LEVEL, FitTest
from estimators.law import quiet
from estimators.rounding import Rounding

NAME = "kolmogorov_calibrated"
LEAST_FAILURES = 3
_LEAST_CELLS = 3
_BATCHES = (199, 200, 300, 300)
_DOUBT = 0.005  # stop when a p-value across the level would give this count no more often
_SEED = 1353


@quiet
def kolmogorov_calibrated(
    fit: Fit, limit: Floats | None = None, step: float | None = None
) -> FitTest:
    """Simulate from the fit with the same entries, limits and rounding; refit; measure the gap."""
    assert fit.distribution is not None
    random, sample = np.random.default_rng(_SEED), fit.sample
    if sample.failures < LEAST_FAILURES:
        return FitTest(NAME, message=f"It needs {LEAST_FAILURES} failures or more.")
    if limit is None:
        sample, limit = with_drawn_limits(sample, random)
    table = tabulate(sample, limit, fit.distribution, Rounding.of(fit.sample, step))
    if table.failed_by_cell.sum() < LEAST_FAILURES or table.failed_by_cell.size < _LEAST_CELLS:
        return FitTest(NAME, message="The lives were watched too briefly, or dated too coarsely.")
    least = least_at_risk(fit.sample)
    (gaps,), (error,) = _gaps(fit, table, least, *table.observed())
    if not error > 0:
        return FitTest(NAME, message="Too few lives were at risk at any one age.")
    gap, ratio = float(gaps.max()), _ratio(gaps, error)
    null = _null_ratios(fit, table, least, ratio, random)
    rank = int(LEVEL * (null.size + 1) + 1e-9)
    if not rank:
        return FitTest(NAME, message="The fitted law seldom gives enough failures to test.")
    exceeding = int((null >= ratio).sum())
    return FitTest(
        NAME,
        gap * sqrt(sample.lives),
        float(np.sort(null)[-rank] * error) * sqrt(sample.lives),
        (exceeding + 1) / (null.size + 1),
        exceeding < rank,
        gap,
        float(table.age[1 + gaps.argmax()]),
        message=f"From {null.size} simulated samples.",
    )


def _null_ratios(
    fit: Fit, table: LifeTable, least: float, ratio: Floats, random: np.random.Generator
) -> Floats:
    """The ratio of each replicate, in batches until more would not change the verdict."""
    null = np.zeros(0)
    for count in _BATCHES:
        failures, at_risk = table.simulated(count, random)
        is_testable = failures.sum(axis=1) >= LEAST_FAILURES
        if not is_testable.any():
            break
        ratios = _ratio(*_gaps(fit, table, least, failures[is_testable], at_risk[is_testable]))
        null = np.append(null, ratios[np.isfinite(ratios)])
        exceeding = int((null >= ratio).sum())
        if min(bdtr(exceeding, null.size, LEVEL), bdtrc(exceeding - 1, null.size, LEVEL)) < _DOUBT:
            break
    return null


def _ratio(gaps: Floats, error: Floats) -> Floats:
    """The largest gap in units of its own noise, rounded so that equal tables tie.

    Raw gaps grow with the number of failures, which varies between replicates: with few
    failures, a test on raw gaps rejects a true law far less often than its level says.
    """
    return np.asarray(np.round(gaps.max(axis=-1) / error, 9))


def _gaps(
    fit: Fit, table: LifeTable, least: float, failures: Floats, at_risk: Floats
) -> tuple[Floats, Floats]:
    """For each row: |Kaplan-Meier - the refitted law| by cell, and its largest standard error."""
    hazard = refit(fit.likelihood.law, table.z, failures, at_risk, fit.held_spread is None)
    is_counted = at_risk >= least
    share, hazard = np.where(is_counted, 1 / at_risk, 0), np.where(is_counted, hazard, 0)
    observed = np.cumprod(1 - failures * share, axis=1)
    fitted = np.exp(-np.cumsum(hazard, axis=1))
    variance = fitted**2 * np.cumsum(hazard * share, axis=1)
    return abs(observed - fitted), np.sqrt(variance.max(axis=1))
