"""What a run computes after the fits. Each analysis may read the rows of those before it."""

from collections.abc import Callable

from transforms.fault_trees import analysis as fault_trees
from transforms.results import (
    alerts,
    comparisons,
    forecasts,
    norms,
    posteriors,
    rates,
    repair_intervals,
)
from transforms.results.alerts import changes, feed
from transforms.results.context import Context
from transforms.results.rows import Rows

ANALYSES: dict[str, Callable[[Context], Rows]] = {
    "norms": norms.analyse,
    "feed": feed.analyse,
    "alerts": alerts.analyse,
    "posteriors": posteriors.analyse,
    "rates": rates.analyse,
    "comparisons": comparisons.analyse,
    "repair intervals": repair_intervals.analyse,
    "changes": changes.analyse,
    "trees": fault_trees.analyse,
    "forecasts": forecasts.analyse,
}
BEGUN_EARLY: dict[str, Callable[[Context], None]] = {
    "comparisons": comparisons.begin_early,
    "forecasts": forecasts.begin_early,
}
"""For some analyses, what offers their pure parts to a worker as soon as the fits are written."""
