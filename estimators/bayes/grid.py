"""A posterior on a grid, and a grid that suits it."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.special import softmax

from estimators.arrays import Floats
from estimators.bayes.prior import MOST_CELLS, Prior
from estimators.checks import check_confidence
from estimators.fit import Status
from estimators.law import quiet

Update = Callable[[Floats, Floats], Floats]
"""From the cells' midpoints and the log prior to the posterior."""

_FIRST_CELLS = 200
_CELLS_IN_INTERVAL = 16
_AT_EDGE = "The posterior piles up at the grid's edge, so the grid sets the answer. Change a_max."
_COARSE = "The grid is too coarse for this posterior. Give it more cells, or a smaller a_max."


@dataclass(frozen=True, eq=False)
class Posterior:
    """The refined mean life with an equal-tailed credible interval, and the grid behind them."""

    method: str
    status: Status
    prior_mean: float
    prior_sd: float
    mean_life: float | None = None
    lower: float | None = None
    upper: float | None = None
    is_at_edge: bool | None = None
    message: str = ""
    grid: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    prior: Floats = field(default_factory=lambda: np.zeros(0), repr=False)
    posterior: Floats = field(default_factory=lambda: np.zeros(0), repr=False)


@quiet
def on_grid(method: str, prior: Prior, update: Update, confidence: float) -> Posterior:
    """Update the prior, moving whichever of a_max and cells it left open until they suit."""
    check_confidence(confidence)
    a_max, cells = prior.a_max or prior.mean + 5 * prior.sd, prior.cells or _FIRST_CELLS
    for _ in range(40):
        edges = np.linspace(0, a_max, cells + 1)
        middles, log_prior = (edges[:-1] + edges[1:]) / 2, prior.log_masses(edges)
        posterior = update(middles, log_prior)
        if not np.isfinite(posterior).all():
            message = "The data rule out every cell of the grid. Check the prior's unit."
            return Posterior(method, "not_converged", prior.mean, prior.sd, message=message)
        first, last, end = _quantiles(edges, posterior, [0.025, 0.975, 1 - 1e-6])
        spanned = (last - first) / edges[1]
        if not prior.a_max and posterior[-1] > 1e-3 * posterior.max():
            a_max *= 2
        elif not prior.a_max and end < a_max / 20:
            a_max = 5 * end
        elif not prior.cells and spanned < _CELLS_IN_INTERVAL and cells < MOST_CELLS:
            cells = min(MOST_CELLS, cells * (2 if spanned > _CELLS_IN_INTERVAL / 2 else 4))
        else:
            break
    lower, upper = _quantiles(edges, posterior, [(1 - confidence) / 2, (1 + confidence) / 2])
    is_at_edge = bool(posterior[-1] > 0.1 * posterior.max() or posterior[0] > 0.5)
    return Posterior(
        method,
        "ok",
        prior.mean,
        prior.sd,
        float(middles @ posterior),
        lower,
        upper,
        is_at_edge,
        _AT_EDGE if is_at_edge else _COARSE if spanned < 3 else "",
        middles,
        softmax(log_prior),
        posterior,
    )


def _quantiles(edges: Floats, masses: Floats, levels: list[float]) -> list[float]:
    """With each cell's mass spread evenly over it."""
    return [float(x) for x in np.interp(levels, np.append(0, masses.cumsum()), edges)]
