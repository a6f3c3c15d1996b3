from collections import Counter

import numpy as np
import pytest

from estimators.rounding import Rounding
from estimators.sample import Sample, SampleError
from estimators.tally import Tally
from tests.estimators.data import sample_of

MONTH = 30.4375


@pytest.mark.parametrize(
    ("columns", "index", "cause"),
    [
        ({"time": [2, -1, 3]}, 1, "time is -1"),
        ({"time": [1, 2, np.nan]}, 2, "time is nan"),
        ({"time": [np.inf, 2, 3], "count": [1, 1, 1]}, 0, "time is inf"),
        ({"time": [1, None, 3]}, 1, "time is nan"),
        ({"time": ["a", 2, 3]}, None, "plain numbers"),
        ({"time": np.array([1, 2, 3], "timedelta64[D]")}, None, "plain numbers"),
        ({"time": [[1, 2, 3]]}, None, "flat list"),
        ({"time": [], "event": []}, None, "no rows"),
        ({"event": np.array([1, 2, 0])}, 1, "event is 2"),
        ({"event": np.array([1, 0, -1])}, 2, "event is -1"),
        ({"event": [1, 0]}, None, "event has 2 values, but time has 3"),
        ({"entry": [0, 2, 1]}, 1, "less than time"),
        ({"entry": [0, 0, -1]}, 2, "entry is -1"),
        ({"count": [1, 0.5, 1]}, 1, "whole number"),
        ({"count": [0, 0, 0]}, None, "no lives"),
    ],
)
def test_bad_input_names_its_row_and_cause(columns, index, cause):
    with pytest.raises(SampleError, match=cause) as error:
        Sample.of(**{"time": [1, 2, 3], "event": [1, 1, 0], **columns})
    assert error.value.index == index


@pytest.mark.parametrize("bad", [-1.0, np.nan, np.inf])
def test_a_bad_age_is_found_among_many(bad):
    time = np.full(120_000, 5.0)
    time[110_000] = bad
    with pytest.raises(SampleError, match="at index 110000"):
        Sample.of(time, time > 9)


@pytest.mark.parametrize("is_weighted", [False, True])
@pytest.mark.parametrize("kind", ["days", "months", "horizon", "near twins", "unrounded"])
def test_tally_counts_exactly(kind, is_weighted):
    random = np.random.default_rng(1)
    days = np.maximum(random.integers(0, 900, 110_000), 0.5)
    ages = {
        "days": days,
        "months": days / MONTH,
        "horizon": np.minimum(days / MONTH, 5),
        "near twins": np.append(days, 7 + 1e-12),
        "unrounded": random.random(5_000),
    }[kind]
    counts = random.integers(1, 4, ages.size) if is_weighted else None
    tally = Tally.of(ages, counts)
    expected = Counter(ages.repeat(1 if counts is None else counts).tolist())
    assert list(zip(tally.age, tally.count, strict=True)) == sorted(expected.items())


def test_totals_ignore_rows_of_no_lives():
    sample = Sample.of([4, 9, 99], [1, 0, 1], entry=[1, 2, 0], count=[2, 3, 0])
    assert (sample.lives, sample.failures, sample.censored, sample.late_entries) == (5, 2, 3, 5)
    assert (sample.youngest_age, sample.oldest_age, sample.exposure) == (1, 9, 27)


def test_a_sample_does_not_change_with_the_callers_arrays():
    time = np.array([1.0, 2.0])
    sample = Sample.of(time, [1, 1], count=[1, 1])
    time[1] = 50
    assert sample.oldest_age == 2


@pytest.mark.parametrize(
    ("sample", "plan"),
    [
        (sample_of([1, 2]), "NUN"),
        (sample_of([1, 3], [3, 3]), "NUT"),
        (sample_of([], [3, 3]), "NUT"),
        (sample_of([1], [2, 3]), "mixed"),
        (sample_of([1, 4], [3]), "mixed"),
        (Sample.of([2, 3], [1, 1], [0, 1]), "mixed"),
    ],
)
def test_test_plan(sample, plan):
    assert sample.test_plan == plan


@pytest.mark.parametrize(
    ("ages", "step", "is_to_nearest"),
    [
        ([3, 4, 9, 200], 1, False),
        (np.array([0.5, 2, 3, 9, 200]) / MONTH, 1 / MONTH, True),
        (
            np.round(np.arange(3, 600, 2).repeat(2) / MONTH + [0, 1 / MONTH] * 299, 4),
            1 / MONTH,
            False,
        ),
        ([1.1, 2.37, 5.9, 7.21], 0, False),
    ],
)
def test_rounding_is_inferred(ages, step, is_to_nearest):
    rounding = Rounding.of(sample_of(ages))
    assert (rounding.step, rounding.is_to_nearest) == (pytest.approx(step, 1e-4), is_to_nearest)
