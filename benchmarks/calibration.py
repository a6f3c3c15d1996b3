"""Bias, coverage, false rejections and power, on seeded simulated fleets.

python -m benchmarks.calibration [--samples N]
"""

import argparse
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from axlebox.terminal import table
from estimators.arrays import Floats
from estimators.fit import Fit, fit_law
from estimators.goodness import kolmogorov, kolmogorov_calibrated
from estimators.indicators import Estimate, indicator, parameter_bounds
from estimators.law import Distribution
from estimators.laws import LAWS
from estimators.sample import Sample
from schemas.period import DAYS_PER_MONTH

SHAPE, SCALE_DAYS, HORIZON_DAYS = 1.68, 133.3 * DAYS_PER_MONTH, 608
TRUTH = Distribution(LAWS["weibull"], np.log(SCALE_DAYS), 1 / SHAPE)
Hazard = Callable[[Floats], Floats]


def wrong_hazard(days: Floats) -> Floats:
    """As many failures as the true law, but a quarter in the first two months and the rest late."""
    share = 0.25 * np.minimum(days / (2 * DAYS_PER_MONTH), 1) + 0.75 * (days / HORIZON_DAYS) ** 3
    return -np.log1p(-share * TRUTH.failure_probability(HORIZON_DAYS))


@dataclass(frozen=True)
class Design:
    """The first paper's test plan, sized to expect so many failures."""

    failures: int
    is_late: bool
    """If true, the records begin when the cars are 0 to 15 months old, and last for a year."""

    def draw(self, hazard: Hazard, random: np.random.Generator) -> tuple[Fit, Floats]:
        """A fit to one fleet, with ages as differences of dates, and each life's limit."""
        entries = np.arange(456.0) if self.is_late else np.zeros(1)
        limits = np.minimum(entries + 365, HORIZON_DAYS) if self.is_late else entries + HORIZON_DAYS
        starts = hazard(np.where(entries > 0, entries + 0.5, 0))
        chance = -np.expm1(starts - hazard(limits + 0.5))
        rows = random.integers(entries.size, size=round(self.failures / chance.mean()))
        reached = starts[rows] + random.exponential(size=rows.size)
        day = hazard(np.arange(HORIZON_DAYS + 1) + 0.5).searchsorted(reached)
        time = np.maximum(np.minimum(day, limits[rows]), 0.5)
        return fit_law(Sample.of(time, day <= limits[rows], entries[rows])), limits[rows]


def study(design: Design, samples: int, seed: int = 2015) -> dict[str, float]:
    """Shares, from 0 to 1, of the fleets that have an estimate or a verdict."""
    random = np.random.default_rng([seed, design.failures, design.is_late])
    right = [_judge(*design.draw(TRUTH.cumulative_hazard, random)) for _ in range(samples)]
    wrong = [_verdicts(*design.draw(wrong_hazard, random)) for _ in range(samples // 4)]
    shapes = np.array([row["shape"] for row in right if row])

    def share(rows: list[dict[str, float | None]], key: str) -> float:
        return float(np.mean([row[key] for row in rows if row.get(key) is not None]))

    return {
        "fitted": shapes.size / samples,
        "mean_bias": shapes.mean() / SHAPE - 1,
        "median_bias": np.median(shapes) / SHAPE - 1,
        **{f"covers_{key}": share(right, key) for key in ("b", "gamma", "mean")},
        **{f"false_{key}": share(right, key) for key in ("calibrated", "paper")},
        **{f"power_{key}": share(wrong, key) for key in ("calibrated", "paper")},
    }


def _judge(fit: Fit, limit: Floats) -> dict[str, float | None]:
    if fit.status != "ok":
        return {}
    return {
        "shape": fit.params["shape"],
        "b": _covers(parameter_bounds(fit)["shape"], SHAPE),
        "gamma": _covers(indicator(fit, "gamma_life", 90), TRUTH.quantile(0.1)),
        "mean": _covers(indicator(fit, "mean_life"), TRUTH.mean()),
        **_verdicts(fit, limit),
    }


def _verdicts(fit: Fit, limit: Floats) -> dict[str, float | None]:
    if fit.status != "ok":
        return {}
    calibrated = kolmogorov_calibrated(fit, limit, step=1.0)
    paper = kolmogorov(fit)  # it gives no verdict with late entry, so read its table here
    return {"calibrated": calibrated.rejected, "paper": paper.statistic > paper.critical}


def _covers(found: Estimate, truth: float | Floats) -> bool:
    return bool((found.lower or 0) <= truth <= (found.upper or np.inf))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--samples", type=int, default=1000, help="fleets for each design")
    samples = parser.parse_args().samples
    designs = [Design(failures, is_late) for is_late in (False, True) for failures in (5, 30, 900)]
    results = [study(design, samples) for design in designs]
    headers = ["Failures", *(f"{each.failures}{', late' * each.is_late}" for each in designs)]
    print(table(headers, [[key, *(f"{each[key]:.1%}" for each in results)] for key in results[0]]))


if __name__ == "__main__":
    main()
