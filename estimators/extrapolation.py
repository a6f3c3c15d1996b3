"""Whether a figure rests on ages at which no life was seen."""

import numpy as np

from estimators.arrays import Flags, Floats
from estimators.law import Distribution, quiet
from estimators.sample import Sample

UNSEEN_SHARE = 0.1


@quiet
def is_extrapolated(
    name: str, arguments: Floats, law: Distribution | None, sample: Sample
) -> Flags:
    """True if an indicator lies outside the observed ages, or over a tenth of it comes from there.

    Survival and gamma life add up the hazard from age 0, so they lean on the ages before the
    first entry. Mean and residual life add up survival, so they lean on those past the last exit.
    """
    youngest, oldest = sample.youngest_age, sample.oldest_age

    def is_outside(ages: Floats) -> Flags:
        return ~((youngest <= ages) & (ages <= oldest))

    if law is None:
        return is_outside(arguments) & (name not in ("mean_life", "gamma_life"))
    if name == "hazard":
        return is_outside(arguments)
    before_entry = law.cumulative_hazard(youngest) if youngest else 0.0
    if name in ("survival", "gamma_life"):
        ages = arguments if name == "survival" else law.quantile(1 - arguments / 100)
        return is_outside(ages) | (before_entry > UNSEEN_SHARE * law.cumulative_hazard(ages))
    if name == "mean_life":
        mean = np.atleast_1d(law.mean())
        past_exit = law.survival(oldest) * law.residual_life(oldest)
        return is_outside(mean) | (past_exit > UNSEEN_SHARE * mean) | (before_entry > UNSEEN_SHARE)
    left = law.residual_life(arguments)
    reach = np.exp(law.cumulative_hazard(arguments) - law.cumulative_hazard(oldest))
    leans_past_exit = reach * law.residual_life(oldest) > UNSEEN_SHARE * left
    return is_outside(arguments) | is_outside(arguments + left) | leans_past_exit
