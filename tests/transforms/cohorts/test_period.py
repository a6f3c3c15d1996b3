import pytest

from schemas.errors import AxleboxError
from schemas.period import Period
from schemas.settings.feed import Feed
from tests.transforms.cohorts.records import car, day, fault
from transforms.cohorts.period import settle_period


@pytest.fixture
def two_records(records):
    return records.build([car("a", 0)], [fault("a", 90, 102), fault("a", 10, 102)]).db


def test_the_records_give_the_period(two_records):
    assert settle_period(two_records, Feed()) == Period(day(10), day(90))


def test_given_dates_win(two_records):
    assert settle_period(two_records, Feed(observed_from=day(0)), day(50)) == Period(
        day(0), day(50)
    )


@pytest.mark.parametrize(
    ("feed", "as_of", "message", "exit_code"),
    [
        (Feed(), day(9), "begin on 2020-01-11", 1),
        (Feed(observed_from=day(91)), None, r"feed\.observed_from", 2),
    ],
)
def test_a_period_that_ends_before_it_begins_is_refused(
    two_records, feed, as_of, message, exit_code
):
    with pytest.raises(AxleboxError, match=message) as refusal:
        settle_period(two_records, feed, as_of)
    assert refusal.value.exit_code == exit_code


def test_no_records_is_refused_rather_than_read_as_a_perfect_fleet(records):
    with pytest.raises(AxleboxError, match="no fault records yet"):
        settle_period(records.build([car("a", 0)]).db, Feed(), day(100))
