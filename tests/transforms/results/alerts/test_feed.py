import json
from datetime import UTC, date, datetime, timedelta

import numpy as np
import pytest

from schemas.settings import parse_settings
from schemas.texts import catalogue
from transforms.cohorts.period import settle_period
from transforms.results.alerts.feed import analyse
from transforms.results.alerts.strays import find_strays
from transforms.results.alerts.thin_months import thin_months
from transforms.results.context import Context
from warehouse.attempts import Attempt
from warehouse.runs import record_run

YEAR = [date(2025, 1, 1) + timedelta(offset) for offset in range(365)]
STEADY = dict.fromkeys(YEAR, 4)


@pytest.fixture
def alerts(db):
    """The feed's alerts, by kind, for so many records on each day. Cars 0 to 9 are registered."""

    def find(records, as_of=None, today=date(2026, 1, 2), settings="", unknown=()):
        cars = [
            (car + 100 * (day in unknown), day) for day, n in records.items() for car in range(n)
        ]
        db.execute(
            """INSERT INTO store.fault_versions BY NAME
            SELECT unnest($1) AS car_number, unnest($2) AS occurred_on, 150 AS fault_code,
                   true AS is_current, false AS cancelled, 1 AS load_id""",
            list(map(list, zip(*cars, strict=True))),
        )
        db.execute("""
            INSERT INTO store.loads BY NAME SELECT 1 AS load_id, 'faults' AS input;
            INSERT INTO store.suspects SELECT DISTINCT car_number FROM store.fault_versions;
            INSERT INTO store.register BY NAME
            SELECT range AS car_number, DATE '1990-01-01' AS built_on FROM range(10)""")
        settings = parse_settings(settings)
        period = settle_period(db, settings.feed, as_of)
        attempt = Attempt("run", datetime.combine(today, datetime.min.time(), UTC))
        record_run(db, 1, attempt, period, settings)
        analyse(Context(db, None, settings, period, {}, None)).write(db)
        found = [
            (k, json.loads(d)) for k, d in db.execute("SELECT kind, details FROM alerts").fetchall()
        ]
        assert all(catalogue("ru").text(f"alert.{kind}", **details) for kind, details in found)
        return found

    return find


def test_a_steady_feed_raises_nothing_until_it_is_over_a_week_old(alerts):
    assert alerts(STEADY, today=date(2026, 1, 7)) == []


def test_a_stale_feed(alerts):
    assert alerts(STEADY, today=date(2026, 1, 8)) == [
        ("stale_feed", {"latest": "2025-12-31", "days": 8})
    ]


def test_a_past_as_of_is_not_a_stale_feed(alerts):
    assert alerts(STEADY, as_of=date(2025, 6, 10)) == []


def test_a_thin_month_and_an_empty_one(alerts):
    records = {day: {5: 1, 9: 0}.get(day.month, 4) for day in YEAR}
    assert alerts(records) == [
        ("thin_month", {"month": "2025-05-01", "records": 31, "usual": 124}),
        ("thin_month", {"month": "2025-09-01", "records": 0, "usual": 120}),
    ]


def test_a_stray_date_at_either_end_is_named_and_makes_no_thin_months(alerts):
    records = STEADY | {date(2005, 3, 1): 1, date(2026, 6, 1): 2}
    assert alerts(records, today=date(2026, 6, 2)) == [
        ("stray_first_date", {"stray": "2005-03-01", "records": 1, "edge": "2025-01-01"}),
        ("stray_last_date", {"stray": "2026-06-01", "records": 2, "edge": "2025-12-31"}),
    ]


def test_strays_outside_a_given_period_move_nothing(alerts):
    records = STEADY | {date(2005, 3, 1): 1, date(2026, 6, 1): 2}
    assert alerts(records, YEAR[-1], date(2026, 6, 2), "feed.observed_from = 2025-01-01") == []


def test_a_given_period_that_is_wider_than_the_records(alerts):
    given = "feed.observed_from = 2024-01-01\nalerts.stale_after_days = 20"
    assert [kind for kind, _ in alerts(STEADY, date(2026, 2, 1), date(2026, 2, 1), given)] == [
        "stale_feed",
        "records_begin_late",
        "as_of_past_records",
    ]


@pytest.mark.parametrize(
    ("unknown", "expected"),
    [
        (YEAR[:73], [("many_unmatched", {"records": 292, "share": 0.2})]),
        (YEAR[-3:], [("many_unmatched_lately", {"records": 12, "share": 0.1})]),
        (YEAR[-2:], []),
    ],
)
def test_many_unmatched_records(alerts, unknown, expected):
    assert alerts(STEADY, unknown=unknown) == expected


@pytest.mark.parametrize("per_day", [0.05, 0.3, 1, 20])
def test_chance_alone_seldom_raises_an_alert(per_day):
    """Of 200 simulated years of a sound feed, at most 2% may be doubted."""
    doubted = 0
    for counts in np.random.default_rng(5).poisson(per_day, (200, len(YEAR))).tolist():
        records = {day: count for day, count in zip(YEAR, counts, strict=True) if count}
        days = list(records)
        thin = list(thin_months(records, days[0], days[-1], 0.5))
        doubted += bool(thin or find_strays(days, records) or find_strays(days[::-1], records))
    assert doubted <= 4
