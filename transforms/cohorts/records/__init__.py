"""The cars and records that every life, rate and comparison is computed from.

`prepare_records` leaves temporary views, each built on the one before it in its column:

    registered_cars   rough build dates as intervals   dated_records    rough dates as intervals,
                                                                        and the register's repairs
    watched_cars      silent cars ended                counted_faults   repeats removed

Only the few rows that a step changes are stored, so a large fleet is never copied. The last of
each column is also returned as arrays.
"""

from collections.abc import Iterable

from schemas.period import Period
from schemas.settings.feed import Feed
from transforms.cohorts.records.cars import Cars, number_cars
from transforms.cohorts.records.intervals import create_dated_views
from transforms.cohorts.records.repeats import mark_repeats
from transforms.cohorts.records.silence import create_watched_cars
from transforms.cohorts.records.sorted_records import Records, read_records
from warehouse.queries import Connection


def prepare_records(
    db: Connection,
    feed: Feed,
    period: Period,
    attributes: Iterable[str] = (),
    *,
    with_km: bool = False,
) -> tuple[Cars, Records]:
    """From nothing dated after `period.as_of`. The table `car_rows` gets these attributes."""
    has_inexact_dates = create_dated_views(db, period)
    create_watched_cars(db, feed.silent_after_months, period)
    cars = number_cars(db, attributes)
    records = read_records(db, has_inexact_dates=has_inexact_dates, with_km=with_km)
    return cars, mark_repeats(db, records, feed.repeat_within_days)
