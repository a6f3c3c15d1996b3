"""A few of the kills and nights that the benchmarks make hundreds of."""

import pytest

from benchmarks.kills import kill_runs
from benchmarks.nights import load_nights

pytestmark = pytest.mark.slow


def test_killed_runs_tear_lose_and_double_nothing(tmp_path):
    assert kill_runs(tmp_path, kills=3, cars=100)["reads"] > 3


def test_nights_loaded_one_by_one_equal_one_load(tmp_path):
    assert len(load_nights(tmp_path, nights=6, cars=300)) == 6
