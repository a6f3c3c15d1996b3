from threading import Barrier, current_thread

import pytest

from estimators.parallel import (
    LEAST_ROWS_FOR_THREADS,
    map_in_parts,
    sharing_out,
    side_by_side,
)


def cores(count):
    return sharing_out(count, lambda work: work)


def test_large_steps_run_at_once_and_keep_their_order():
    both = Barrier(2, timeout=10)
    steps = [lambda x=x: (both.wait(), x)[1] for x in "ab"]
    with cores(2):
        assert side_by_side(*steps, rows=LEAST_ROWS_FOR_THREADS) == ["a", "b"]


@pytest.mark.parametrize(("count", "rows"), [(1, 10**9), (2, LEAST_ROWS_FOR_THREADS - 1)])
def test_one_core_or_few_rows_start_no_thread(count, rows):
    with cores(count):
        assert side_by_side(current_thread, current_thread, rows=rows) == [current_thread()] * 2


@pytest.mark.parametrize("rows", [0, 1, 100_000, 250_001])
def test_the_parts_cover_each_row_once_whatever_the_cores(rows):
    alone = map_in_parts(lambda part: range(rows)[part], rows)
    assert alone
    assert [row for part in alone for row in part] == list(range(rows))
    with cores(3):
        assert map_in_parts(lambda part: range(rows)[part], rows) == alone
