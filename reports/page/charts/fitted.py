"""A cohort's chosen law at ages between those that `fitted_curves` holds."""

import numpy as np
from scipy.special import log_ndtr

from reports.page.charts.chart import Floats, column
from reports.page.studies import Cohort


def has_law(cohort: Cohort) -> bool:
    return bool(cohort.summary["status"] == "ok")


def failed_before_start(cohort: Cohort) -> float:
    """The law's share of failures that late entry hides from the observed curve."""
    return float(-np.expm1(_at_start(cohort)))


def failed_after_start(cohort: Cohort, ages: Floats) -> Floats:
    """The chance of failing by each age, on the observed curve's footing: given its start."""
    return -np.expm1(_log_survival(cohort, ages) - _at_start(cohort))


def _at_start(cohort: Cohort) -> float:
    if not cohort.start_age or not has_law(cohort):
        return 0
    return float(_log_survival(cohort, np.array(cohort.start_age)))


@np.errstate(divide="ignore")
def _log_survival(cohort: Cohort, ages: Floats) -> Floats:
    """In logs, because the survival of cars first seen in old age can underflow."""
    fit = cohort.rows("fits", chosen=True)[0]
    if fit["law"] in ("weibull", "weibull_pooled_shape"):
        return np.asarray(-((ages / fit["scale"]) ** fit["shape"]))
    if fit["law"] == "exponential":
        return np.asarray(-fit["rate"] * ages)
    if fit["law"] == "normal":
        return np.asarray(log_ndtr((fit["mu"] - ages) / fit["sigma"]))
    if fit["law"] == "lognormal":
        return np.asarray(log_ndtr((fit["mu"] - np.log(ages)) / fit["sigma"]))
    # A law with no formula here is read off its stored curve.
    curve = cohort.rows("fitted_curves")
    stored = np.log1p(-column(curve, "failure_probability"))
    return np.asarray(np.interp(ages, np.append(0, column(curve, "age")), np.append(0, stored)))
