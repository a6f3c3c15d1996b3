"""The days that a backtest forecasts."""

from calendar import monthrange
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import count, takewhile

from estimators.rates.spells import add_months
from schemas.errors import AxleboxError, UsageError
from schemas.settings.feed import Feed
from transforms.cohorts.dates import days_covered
from transforms.cohorts.period import settle_period
from transforms.cohorts.records.moments import date_of, day_number
from warehouse.queries import Connection, fetch_value


@dataclass(frozen=True)
class Window:
    """The days after `as_of` up to `until`. The naive forecast looks back to after `recent`."""

    recent: date
    as_of: date
    until: date
    is_shortened: bool

    @property
    def days(self) -> int:
        return (self.until - self.as_of).days


def months_after(day: date, months: int) -> date:
    """Months are counted from the next day, so that a month's end leads to a month's end."""
    return date_of(add_months(day_number(day) + 1, months) - 1)


def every_few_months(first: date, last: date, months: int) -> Iterator[date]:
    return takewhile(lambda day: day <= last, (months_after(first, x) for x in count(0, months)))


def settle_windows(db: Connection, feed: Feed, dates: Sequence[date], months: int) -> list[Window]:
    """Calendar months, as far as the records go. Dates outside the records are left out."""
    first = settle_period(db, feed, max(dates)).observed_from
    last = days_covered(db)[1]
    dates = [day for day in dates if day >= first]
    precision = fetch_value(db, "SELECT mode(occurred_precision) FROM faults WHERE NOT is_planned")
    for day in dates:
        _check_whole(day, precision)
    if last is None or last <= dates[0]:
        raise AxleboxError(
            f"No fault record is later than {dates[0]}, so there is nothing to set a forecast "
            "beside. Give an earlier date."
        )
    ends = {day: months_after(day, months) for day in dates if day < last}
    return [Window(months_after(x, -months), x, min(y, last), last < y) for x, y in ends.items()]


def _check_whole(day: date, precision: str | None) -> None:
    month_end = day.replace(day=monthrange(day.year, day.month)[1])
    ends = {"month": (month_end, f"{day:%Y-%m}"), "year": (date(day.year, 12, 31), f"{day:%Y}")}
    if precision in ends and day != ends[precision][0]:
        end, name = ends[precision]
        raise UsageError(
            f"The records are dated by the {precision} alone, so those of {name} tell of days "
            f"after {day}. Give the last day of a {precision}, such as --as-of {end}."
        )
