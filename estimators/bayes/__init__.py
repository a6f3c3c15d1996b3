"""The fourth paper's refinement of a mean life: a normal prior on a grid, times a weight."""

from estimators.bayes.grid import Posterior
from estimators.bayes.methods import refine, refine_as_published, refine_by_components
from estimators.bayes.prior import Prior, prior_from_others

__all__ = [
    "Posterior",
    "Prior",
    "prior_from_others",
    "refine",
    "refine_as_published",
    "refine_by_components",
]
