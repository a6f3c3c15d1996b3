"""The stretch of calendar that a run sees, and the length of a month."""

from dataclasses import dataclass
from datetime import date

DAYS_PER_MONTH = 30.4375
DAYS_PER_YEAR = 12 * DAYS_PER_MONTH


@dataclass(frozen=True)
class Period:
    """The first and the last day that the fault records cover, both included."""

    observed_from: date
    as_of: date
