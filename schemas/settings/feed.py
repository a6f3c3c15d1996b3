"""Settings on where the records come from and how they are read."""

from datetime import date
from typing import Literal

from pydantic import Field

from schemas.settings.section import Section


class Feed(Section):
    """What the records cover and what counts as a valid one."""

    observed_from: date | None = None
    """The first day that the fault records cover. Default: the earliest record."""
    car_numbers: Literal["1520", "any"] = "1520"
    """`1520`: eight digits with a check digit. `any`: any text."""
    classifier: str = "1520"
    """`1520`, `none` (every code but 0 is a failure), or the path of a CSV file."""
    max_quarantine_share: float = Field(0.05, ge=0, le=1)
    """A run publishes nothing when more than 10 and more than this share of new rows are bad."""
    extra_columns: tuple[str, ...] = ()
    """Further register columns that studies may use in `by`, `where` and `effects`."""


class InputSettings(Section):
    """The top-level keys on input."""

    feed: Feed = Feed()
