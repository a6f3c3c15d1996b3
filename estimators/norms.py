"""An indicator against a requirement."""

from typing import Literal

from estimators.indicators import Estimate

Verdict = Literal["met", "not_met", "undecided"]


def verdict(
    estimate: Estimate, at_least: float | None = None, at_most: float | None = None
) -> Verdict:
    """`met` or `not_met` only if every value between the bounds says so."""
    if at_least is None and at_most is None:
        raise ValueError("a norm needs at_least or at_most")
    infinity = float("inf")
    lower = -infinity if estimate.lower is None else estimate.lower
    upper = infinity if estimate.upper is None else estimate.upper
    least = -infinity if at_least is None else at_least
    most = infinity if at_most is None else at_most
    if upper < least or lower > most:
        return "not_met"
    return "met" if least <= lower and upper <= most else "undecided"
