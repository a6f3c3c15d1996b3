"""The quick ways to order and number integers, against numpy's own."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from estimators.sorting import distinct_values, have_a_neighbour, stable_order
from estimators.tally import number_rows

CLOSE = st.lists(st.integers(-9, 9), max_size=300)
ANY = CLOSE | st.lists(st.integers(-(2**61), 2**61), max_size=20)


@given(ANY)
def test_the_order_is_that_of_a_stable_sort(keys):
    keys = np.array(keys, np.int64)
    assert stable_order(keys).tolist() == np.argsort(keys, kind="stable").tolist()


@given(ANY)
def test_distinct_values_are_those_of_unique(keys):
    keys = np.array(keys, np.int64)
    found, expected = distinct_values(keys), np.unique(keys, return_inverse=True)
    assert [x.tolist() for x in found] == [x.tolist() for x in expected]


def test_neighbours_are_found_on_both_sides():
    assert have_a_neighbour(np.array([0, 7, 15, 30, 30]), within=7).tolist() == [0, 1, 3, 4]


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(0, 3)), min_size=1))
def test_numbered_rows_give_back_every_row_and_repeat_none(rows):
    distinct, places = number_rows(list(np.array(rows, float).T))
    distinct = list(zip(*distinct, strict=True))
    assert [distinct[place] for place in places] == rows
    assert len(distinct) == len(set(rows))
