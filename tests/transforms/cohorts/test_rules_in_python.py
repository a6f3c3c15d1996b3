"""The SQL against the same rules in plain Python, on random fleets dense with ties."""

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.transforms.cohorts.records import car, day, fault, repair

STUDIED = {150, 151}
days = st.integers(-6, 24)
codes = st.lists(st.sampled_from([0, 102, 150, 151, 912]), min_size=1, max_size=4)
# A record is (codes, days in planned repair); None is unplanned, and -1 has no release date.
record = st.tuples(codes, st.none() | st.none() | st.integers(-1, 4))
history = st.tuples(days, st.none() | days, st.dictionaries(days, record, max_size=6))


def lives_of(built, retired, events, start, as_of, horizon, origin):
    events = {on: event for on, event in sorted(events.items()) if built <= on <= as_of}
    repairs = [on for on, (_, stay) in events.items() if stay is not None]
    beginnings = []  # each is (origin, the day of the record that made it)
    if origin == "build" or built >= start:
        beginnings.append((built, built - 1))
    if origin == "planned_repair":
        beginnings += [(on + max(events[on][1], 0), on) for on in repairs]
    for began, made_on in beginnings:
        ends = [
            (on - began or 0.5, on - began, "failure")
            for on, (found, _) in events.items()
            if on > made_on and on >= began and STUDIED & set(found)
        ]
        ends += [(on - began, on - began, "planned_repair") for on in repairs if on > made_on]
        ends += [] if retired is None else [(retired - began, retired - began, "retired")]
        ends += [(as_of - began, as_of - began, "as_of")]
        ends += [] if horizon is None else [(horizon, horizon, "horizon")]
        exit_days, _, reason = min(ends, key=lambda end: end[1])  # the first listed wins a tie
        entry_days = max(start - began - 1, 0)
        if exit_days > entry_days:
            yield day(began), entry_days, exit_days, reason


@settings(max_examples=60)
@given(
    fleet=st.lists(history, min_size=8, max_size=16),
    start=st.integers(-3, 6),
    as_of=st.integers(6, 22),
    horizon=st.none() | st.integers(1, 20),
    origin=st.sampled_from(["build", "planned_repair"]),
)
def test_sql_lifetimes_follow_the_rules(records, fleet, start, as_of, horizon, origin):
    cars, faults, expected = [], [], []
    for number, (built, retired, events) in enumerate(fleet):
        cars.append(car(str(number), built, retired))
        for on, (found, stay) in events.items():
            if stay is None:
                faults.append(fault(str(number), on, *found))
            else:
                released = None if stay < 0 else on + stay
                faults.append(repair(str(number), on, *found, released=released))
        lives = lives_of(built, retired, events, start, as_of, horizon, origin)
        expected += [(str(number), *life) for life in lives]
    records.build(cars, faults, start=start, as_of=as_of, horizon=horizon, origin=origin)
    found = records.lives("car_number, origin_on, entry_days, exit_days, end_reason")
    assert sorted(found) == sorted(expected)
