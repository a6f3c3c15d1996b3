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
    (gaps,) = _gaps(fit, table, least, *table.observed())
    gap = float(gaps.max())
    null = _null_gaps(fit, table, least, gap, random)
    rank = int(LEVEL * (null.size + 1) + 1e-9)
    if not rank:
        return FitTest(NAME, message="The fitted law seldom gives enough failures to test.")
    exceeding = int((null >= gap).sum())
    return FitTest(
        NAME,
        gap * sqrt(sample.lives),
        float(np.sort(null)[-rank]) * sqrt(sample.lives),
        (exceeding + 1) / (null.size + 1),
        exceeding < rank,
        gap,
        float(table.age[1 + gaps.argmax()]),
        message=f"From {null.size} simulated samples.",
    )


def _null_gaps(
    fit: Fit, table: LifeTable, least: float, gap: float, random: np.random.Generator
) -> Floats:
    """The largest gap of each replicate, in batches until more would not change the verdict."""
    null = np.zeros(0)
    for count in _BATCHES:
        failures, at_risk = table.simulated(count, random)
        is_testable = failures.sum(axis=1) >= LEAST_FAILURES
        if not is_testable.any():
            break
        gaps = _gaps(fit, table, least, failures[is_testable], at_risk[is_testable])
        null = np.append(null, gaps.max(axis=1))
        exceeding = int((null >= gap).sum())
        if min(bdtr(exceeding, null.size, LEVEL), bdtrc(exceeding - 1, null.size, LEVEL)) < _DOUBT:
            break
    return null


def _gaps(fit: Fit, table: LifeTable, least: float, failures: Floats, at_risk: Floats) -> Floats:
    """|Kaplan-Meier - the refitted law| at the end of each cell, for each row of counts."""
    hazard = refit(fit.likelihood.law, table.z, failures, at_risk, fit.held_spread is None)
    is_counted = at_risk >= least
    observed = np.cumprod(1 - np.where(is_counted, failures / at_risk, 0), axis=1)
    fitted = np.exp(-np.cumsum(np.where(is_counted, hazard, 0), axis=1))
    # Equal tables must tie, whatever their batch.
    return np.asarray(np.round(abs(observed - fitted), 12))
