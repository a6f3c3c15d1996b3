"""The rules from records to lifetimes, on cases worked on paper."""

import pytest

from schemas.errors import UsageError
from tests.transforms.cohorts.records import car, day, fault, repair


def test_a_life_ends_at_the_first_of_its_possible_ends(records):
    cars = [car("a", 0), car("b", 0), car("c", 0, retired=70), car("d", 990), car("e", 0)]
    faults = [fault("a", 10, 102), fault("a", 40, 150), fault("a", 50, 151), repair("b", 60, 570)]
    faults += [
        fault("b", 80, 150),
        fault("c", 71, 150),
        fault("d", 1001, 150),
        fault("e", 101, 150),
    ]
    assert records.build(cars, faults, horizon=100).lives() == [
        ("a", 0, 40, "failure"),
        ("b", 0, 60, "planned_repair"),
        ("c", 0, 70, "retired"),
        ("d", 0, 10, "as_of"),
        ("e", 0, 100, "horizon"),
    ]


def test_a_failure_wins_every_tie(records):
    cars = [car("a", 0), car("b", 0, retired=70), car("c", 990), car("d", 0)]
    faults = [repair("a", 60, 570, 150), fault("b", 70, 150), fault("c", 1000, 150)]
    faults += [fault("d", 100, 150)]
    assert records.build(cars, faults, horizon=100).lives("exit_days, is_failure") == [
        (60, True),
        (70, True),
        (10, True),
        (100, True),
    ]


def test_a_studied_code_counts_in_any_position(records):
    faults = [fault("a", 5, 912, 151), fault("b", 6, 912, 102, 150), fault("c", 7, 1, 2, 3, 4, 151)]
    built = records.build([car(number, 0) for number in "abc"], faults)
    assert built.lives("exit_days, fault_code") == [(5, 151), (6, 150), (7, 151)]


def test_a_failure_on_the_first_day_has_half_a_day(records):
    built = records.build([car("a", 5), car("b", 1000), car("c", 1001)], [fault("a", 5, 150)])
    assert built.lives() == [("a", 0, 0.5, "failure")]


def test_a_record_from_before_the_build_does_not_count(records):
    built = records.build([car("a", 50)], [fault("a", 49, 150), repair("a", 48, 570)])
    assert built.lives() == [("a", 0, 950, "as_of")]


def test_older_cars_enter_late_and_can_fail_on_the_first_day_seen(records):
    cars = [car("a", -30), car("b", -30), car("c", -101), car("d", -30, retired=-1)]
    assert records.build(cars, [fault("a", 0, 150)], horizon=100).lives() == [
        ("a", 29, 30, "failure"),
        ("b", 29, 100, "horizon"),
    ]


def test_a_car_that_was_bought_and_sold_is_watched_in_between(records):
    cars = [car("a", 0, observed_from=day(100), observed_to=day(300))]
    assert records.build(cars, [fault("a", 301, 150)]).lives() == [("a", 99, 300, "left_fleet")]


def test_a_horizon_in_months_falls_between_two_days(records):
    faults = [fault("a", 608, 150), fault("b", 609, 150)]
    built = records.build([car("a", 0), car("b", 0)], faults, clock="months", horizon=20)
    assert built.lives("exit_days, exit_age, limit_age, is_failure") == [
        (608, 608 / 30.4375, 20, True),
        (608.75, 20, 20, False),
    ]


def test_lives_between_repairs_begin_at_release_and_take_the_depot(records):
    faults = [
        repair("a", 100, 570, released=110, depot="North"),
        fault("a", 105, 150),
        fault("a", 150, 150),
        repair("a", 300, 570, depot="South"),
        repair("old", 200, 570, released=205, depot="North"),
    ]
    built = records.build([car("a", 0), car("old", -1)], faults, origin="planned_repair")
    assert built.lives("car_number, origin_on, exit_days, limit_age, end_reason, depot") == [
        ("a", day(0), 100, 100, "planned_repair", None),
        ("a", day(110), 40, 190, "failure", "North"),
        ("a", day(300), 700, 700, "as_of", "South"),
        ("old", day(205), 795, 795, "as_of", "North"),
    ]


def test_a_repair_with_a_studied_code_fails_only_the_life_that_it_ends(records):
    built = records.build([car("a", 0)], [repair("a", 100, 150)], origin="planned_repair")
    assert built.lives() == [("a", 0, 100, "failure"), ("a", 0, 900, "as_of")]


@pytest.mark.parametrize(
    ("study", "failed"),
    [
        ({}, ["a"]),
        ({"component": "axle_box"}, ["a", "b"]),
        ({"component": "wheelset"}, ["c"]),
        ({"codes": "any"}, ["a", "b", "c"]),
    ],
)
def test_the_classifier_gives_the_codes_of_a_component_or_of_any_failure(records, study, failed):
    codes = {"a": 150, "b": 157, "c": 102, "d": 160, "e": 912, "f": 0}
    faults = [fault(number, 9, code) for number, code in codes.items()]
    lives = records.build([car(n, 0) for n in codes], faults, **study).lives(
        "car_number, is_failure"
    )
    assert [number for number, is_failure in lives if is_failure] == failed


def test_a_component_that_the_classifier_lacks_is_a_settings_error(records):
    with pytest.raises(UsageError, match=r"studies\.s\.component.*'axle'.*axle_box, wheelset"):
        records.build([car("a", 0)], component="axle")
