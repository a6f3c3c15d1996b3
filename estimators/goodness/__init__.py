"""Tests of fit, each at the 5% level."""

from estimators.arrays import Floats
from estimators.fit import Fit
from estimators.goodness.calibrated import kolmogorov_calibrated
from estimators.goodness.chi_square import pearson
from estimators.goodness.kolmogorov import kolmogorov
from estimators.goodness.result import Bins, FitTest

__all__ = ["Bins", "FitTest", "goodness_of_fit", "kolmogorov", "kolmogorov_calibrated", "pearson"]


def goodness_of_fit(
    fit: Fit, limit: Floats | None = None, step: float | None = None
) -> tuple[FitTest, ...]:
    """Both Kolmogorov tests, and Pearson's for a complete sample; none without an estimate.

    `limit` is the age at which each row would have ended without a failure, and `step` is what
    the ages are rounded to, 0 for nothing. Either is inferred when it is left out.
    """
    if fit.distribution is None:
        return ()
    tests = kolmogorov(fit), kolmogorov_calibrated(fit, limit, step)
    return (*tests, pearson(fit, step)) if fit.sample.test_plan == "NUN" else tests
