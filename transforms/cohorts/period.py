"""Settling the period that a run sees."""

from datetime import date

from schemas.errors import AxleboxError, UsageError
from schemas.period import Period
from schemas.settings.feed import Feed
from warehouse.queries import Connection, fetch_rows


def settle_period(db: Connection, feed: Feed, as_of: date | None = None) -> Period:
    """What is not given comes from the fault records, never from the clock.

    A feed that has stopped must not make the fleet look better.
    """
    [records] = fetch_rows(
        db, "SELECT min(occurred_on) AS earliest, max(occurred_on) AS latest FROM faults"
    )
    first_day = feed.observed_from or records["earliest"]
    last_day = as_of or records["latest"]
    if first_day is None or last_day is None:
        raise AxleboxError(
            "There are no fault records yet, so there is no period to study. "
            "Put the car register in inbox/cars/ and the fault records in inbox/faults/."
        )
    if feed.observed_from and not as_of and last_day < first_day:
        raise UsageError(
            f"feed.observed_from is {first_day}, after the latest fault record ({last_day})."
        )
    if last_day < first_day:
        raise AxleboxError(f"The records begin on {first_day}: there is nothing as of {last_day}.")
    return Period(first_day, last_day)
