"""Day 0 is 1 January 2020; February has 29 days."""

from datetime import date

import pytest

from tests.transforms.cohorts.records import car, day, fault, reading, repair
from transforms.results.rates import daily_runs

WHOLE = "FROM failure_rates WHERE cohort = 'all' AND component = 'all'"


def monthly(fleet, columns):
    rest = "FROM failure_flow WHERE cohort = 'all' AND component = 'all' ORDER BY month"
    return fleet.tuples(f"SELECT {columns} {rest}")


def test_exposure_is_the_days_that_each_car_was_in_the_fleet_and_watched(fleet):
    cars = [
        car("old", -900),
        car("new", 40),
        car("retired", -900, retired=14),
        car("bought and sold", -900, observed_from=day(30), observed_to=day(31)),
        car("gone before", -900, retired=5),
        car("not yet built", 80),
    ]
    fleet.run(cars, start=10, as_of=69)
    assert monthly(fleet, "month, is_partial, round(car_years * 365.25, 6)") == [
        (date(2020, 1, 1), True, 21 + 5 + 1),
        (date(2020, 2, 1), False, 29 + 20 + 1),
        (date(2020, 3, 1), True, 10 + 10),
    ]


def test_every_repeat_counts_once_under_its_first_failure_code(fleet):
    faults = [
        fault("a", 10, 150),
        fault("a", 20, 150, 102),
        fault("a", 30, 912, 102, 150),
        fault("a", 40, 912, 160, 570, 157),
        repair("a", 45, 570, 102),
        repair("a", 50, 570),
        fault("a", 55, 160),
        fault("a", 12, 150),  # reported twice
        fault("a", 2, 150),  # before the records are whole
        fault("a", 61, 150),  # after as_of
        fault("unknown", 10, 150),
        fault("retired", 30, 150),
    ]
    fleet.run([car("a", 0), car("retired", 0, retired=9)], faults, start=5, as_of=59, horizon=15)
    rates = "SELECT component, uncouplings FROM failure_rates ORDER BY 1"
    assert fleet.tuples(rates) == [("all", 5), ("axle_box", 3), ("wheelset", 2)]
    assert monthly(fleet, "uncouplings") == [(3,), (2,)]
    assert fleet.row(WHOLE)["per_100_car_years"] == pytest.approx(100 * 5 / (60 / 365.25))


def test_cohorts_of_cars_follow_the_study(fleet):
    cars = [
        car(name, 0, plant=name[0], model=model, extra={"owner": "o'1"})
        for name, model in (("A1", "x"), ("A2", "y"), ("B1", "x"))
    ]
    faults = [fault(name, on, 102) for name in ("A1", "A2") for on in (3, 19)]
    study = {"by": ["plant+owner", "depot"], "origin": "planned_repair", "extra": ["owner"]}
    fleet.run(cars, faults, where={"model": "X"}, **study)
    assert fleet.tuples(
        "SELECT cohort, uncouplings FROM failure_rates WHERE component = 'all' ORDER BY 1"
    ) == [("all", 2), ("plant=A,owner=o'1", 2), ("plant=B,owner=o'1", 0)]


def test_a_release_after_as_of_is_not_known(fleet):
    faults = [
        fault("a", on, 150, released_on=day(on + days)) for on, days in ((0, 2), (50, 6), (95, 30))
    ]
    rates = fleet.run([car("a", 0)], faults, as_of=99).row(WHOLE)
    assert (rates["released"], rates["mean_days_in_repair"]) == (2, 4)
    assert rates["availability"] == pytest.approx(1 - 3 * 4 / 100)
    assert rates["availability_lower"] < rates["availability"] < rates["availability_upper"]

    rates = fleet.run([car("a", 0)], [faults[0], fault("a", 9, 150), faults[2]], as_of=99).row(
        WHOLE
    )
    assert (rates["mean_days_in_repair"], rates["availability"]) == (2, None)


def test_the_run_is_measured_within_repair_cycles_and_before_as_of(fleet):
    faults = [fault("a", 20, 150, mileage_km=94_000.0), repair("a", 40, 570, released=50)]
    readings = [reading("a", *x) for x in ((0, 90_000), (45, 98_000), (90, 8_000), (150, 90_000))]
    rates = fleet.run([car("a", -900)], faults, readings[:1] + readings[2:], as_of=99).row(WHOLE)
    assert rates["million_km"] == pytest.approx(200 * 100 / 1e6)
    assert rates["per_million_km"] == pytest.approx(50)

    others = [car(name, -900) for name in "abc"]
    rates = fleet.run(others, faults, readings, as_of=99).row(WHOLE)
    assert (rates["million_km"], rates["per_million_km"]) == (None, None)


def test_a_large_fleet_has_its_run_measured_on_a_sample(fleet, monkeypatch):
    monkeypatch.setattr(daily_runs, "SAMPLED_CARS", 100)
    cars = [car(str(x), 0, plant="AB"[x < 10]) for x in range(1000)]
    readings = [reading(str(x), 99, 99 * (400 if x < 10 else 100)) for x in range(1000)]
    fleet.run(cars, [], readings, as_of=99, by="plant")
    assert fleet.row(WHOLE)["million_km"] == pytest.approx(100 * (10 * 400 + 990 * 100) / 1e6)


def test_records_dated_by_the_month_cover_their_whole_month(fleet):
    cars = [car(str(x), -900) for x in range(10)]
    month = {"occurred_precision": "month"}
    faults = [fault(str(x), on, 150, **month) for x in range(10) for on in (0, 31, 60)]
    fleet.run(cars, faults, as_of=90)
    assert monthly(fleet, "is_partial, round(car_years * 365.25, 6)") == [
        (False, 310),
        (False, 290),
        (False, 310),
    ]
    demand = fleet.row("FROM repair_demand WHERE component = 'all' AND months_ahead = 3")
    assert demand["expected"] == pytest.approx(30 / 91 * 3 * 30.4375, rel=0.03)


def test_demand_is_for_the_cars_in_service(fleet):
    cars = [car("a", -900), car("b", -900), car("c", -900, retired=365), car("d", 0, retired=500)]
    faults = [fault(x, on, 102) for x in "abcd" for on in range(5, 366, 11)]
    fleet.run(cars, faults, as_of=365, months_ahead=6, service_level=0.9)
    demand = fleet.row("FROM repair_demand WHERE component = 'wheelset'")
    assert (demand["cars"], demand["months_used"], demand["status"]) == (3, 12, "ok")
    per_car_day = 33 / 366  # each car has 33 faults in the 366 days
    assert demand["expected"] == pytest.approx(3 * 6 * 30.4375 * per_car_day, rel=0.03)
    assert demand["lower"] < demand["expected"] < demand["spares"] < demand["upper"]


def test_the_mean_cumulative_function_counts_repeats_of_the_studied_codes(fleet):
    cars = [car("a", 0, plant="A"), car("b", 10, plant="B"), car("c", -20, plant="A", model="x")]
    faults = [fault("a", 5, 150), fault("a", 25, 912, 151), fault("b", 10, 150), fault("c", 8, 150)]
    fleet.run(cars, [*faults, fault("b", 12, 102)], as_of=30, by=["plant", "model"], horizon=7)
    query = "SELECT age_days, at_risk, failures_per_car FROM mean_cumulative_failures WHERE cohort"
    assert fleet.tuples(f"{query} = 'all' ORDER BY 1") == [
        (0, 2, 1 / 2),
        (10, 2, 1),
        (20, 3, 1),
        (30, 2, 2),
        (40, 1, 2),
        (50, 1, 2),
    ]
    assert fleet.tuples(f"{query} = 'plant=A' AND age_days = 30") == [(30, 2, 2)]
    assert fleet.tuples(f"{query} = 'model=(none)' AND age_days = 30") == [(30, 1, 2)]


@pytest.mark.parametrize("cars", [[], [car("a", 0, plant="A")]])
def test_a_study_with_no_cars_has_no_rows(fleet, cars):
    costs = {"planned_repair": 1, "failure": 2}
    fleet.run(cars, where={"plant": "Z"}, effects="plant", costs=costs)
    for view in ("failure_flow", "repair_demand", "forecasts", "mean_cumulative_failures"):
        assert fleet.tuples(f"FROM {view}") == []


def test_where_keeps_the_same_cars_in_lives_rates_and_forecasts(fleet):
    cars = [car(f"{plant}{n}", 0, plant=plant) for plant in ('Acme "Works" Ltd', "B") for n in "12"]
    faults = [fault(row["car_number"], 100 * n, 150) for n, row in enumerate(cars, 1)]
    fleet.run(cars, faults, where={"plant": "acme works"})
    assert fleet.tuples("SELECT lives FROM cohorts") == [(2,)]
    assert fleet.tuples("SELECT DISTINCT uncouplings FROM failure_rates") == [(2,)]
    assert fleet.tuples("SELECT DISTINCT cars FROM failure_forecasts") == [(2,)]


def test_a_new_code_after_two_repeated_ones_is_an_uncoupling(fleet):
    fleet.run([car("a", 0)], [fault("a", 10, 150, 151), fault("a", 12, 150, 151, 102)])
    rates = "SELECT component, uncouplings FROM failure_rates ORDER BY 1"
    assert fleet.tuples(rates) == [("all", 2), ("axle_box", 1), ("wheelset", 1)]
