"""Maximum likelihood for many life tables at once, by Fisher scoring with step halving."""

import numpy as np

from estimators.arrays import Floats
from estimators.law import Law

_MOST_STEPS = 25
_SETTLED = 2e-3  # the squared length of the next step, in standard errors


def refit(
    law: Law, z: Floats, failures: Floats, at_risk: Floats, is_slope_free: bool
) -> tuple[Floats, Floats]:
    """For each row of counts: each cell's hazard, and ln of the slope over that of edges `z`."""
    centre = failures.sum(axis=0) @ z[1:] / max(failures.sum(), 1)
    count = len(failures)
    place, step = np.zeros((count, 2)), np.zeros((count, 2))
    best, hazards = np.full(count, -np.inf), np.zeros_like(failures)
    rows, trial = np.arange(count), place[:1]
    for _ in range(_MOST_STEPS):
        hazard, slopes = _cell_hazards(law, z - centre, trial[:, :1] + centre, trial[:, 1:])
        loglik, onward, gain = _score(hazard, slopes, failures[rows], at_risk[rows], is_slope_free)
        is_better = loglik >= best[rows]
        better = rows[is_better]
        place[better] += step[better]
        best[better] = loglik[is_better]
        hazards[better] = np.broadcast_to(hazard, (rows.size, hazard.shape[1]))[is_better]
        step[rows] = np.where(is_better[:, None], onward, step[rows] / 2)
        rows = rows[~is_better | (gain > _SETTLED)]
        if not rows.size:
            break
        trial = place[rows] + step[rows]
    return hazards, place[:, 1]


def _cell_hazards(
    law: Law, offset: Floats, level: Floats, log_slope: Floats
) -> tuple[Floats, tuple[Floats, Floats]]:
    """Each cell's hazard at z = level + slope * offset, and its derivatives in both parameters."""
    stretched = np.exp(log_slope) * offset
    cumulative = law.cumulative_hazard(level + stretched)
    rate = cumulative if law.is_proportional else np.exp(law.log_hazard(level + stretched)[0])
    stretched[:, np.isinf(offset)] = 0
    return np.maximum(np.diff(cumulative), 1e-100), (np.diff(rate), np.diff(rate * stretched))


def _score(
    hazard: Floats,
    slopes: tuple[Floats, Floats],
    failures: Floats,
    at_risk: Floats,
    is_slope_free: bool,
) -> tuple[Floats, Floats, Floats]:
    """The binomial log-likelihood, the scoring step from here, and that step's squared length."""
    chance = -np.expm1(-hazard)
    loglik = np.vecdot(failures, np.log(chance)) - np.vecdot(at_risk - failures, hazard)
    expected = at_risk / chance
    residual, weight = failures / chance - at_risk, expected - at_risk
    by_level, by_slope = slopes
    first, weighted = np.vecdot(residual, by_level), weight * by_level
    level = np.vecdot(weighted, by_level)
    second = cross = turn = np.zeros_like(first)
    if is_slope_free:
        second, cross = np.vecdot(residual, by_slope), np.vecdot(weighted, by_slope)
        information = np.vecdot(weight * by_slope, by_slope) - cross**2 / level
        turn = np.clip(np.nan_to_num((second - first * cross / level) / information), -1, 1)
    shift = np.nan_to_num((first - cross * turn) / level)
    return loglik, np.column_stack((shift, turn)), first * shift + second * turn
