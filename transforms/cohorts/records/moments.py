"""A moment: a car's row and a day in one integer. Moments sort by car, then by day.

A day is numbered from 1 January 1970.
"""

from datetime import date, timedelta

import numpy as np

from estimators.arrays import Counts

_EPOCH = date(1970, 1, 1)
_DAY_BITS = 21  # enough for any date up to the year 4840
_DAY_0 = 1 << _DAY_BITS - 1
LAST_DAY = _DAY_0 - 1


def moment_of(car: Counts, day: Counts | int) -> Counts:
    moment: Counts = np.left_shift(car, _DAY_BITS, dtype=np.int64)
    moment += day
    moment += _DAY_0
    return moment


def car_of(moment: Counts) -> Counts:
    car: Counts = np.right_shift(moment, _DAY_BITS, out=_narrow(moment), casting="unsafe")
    return car


def day_of(moment: Counts) -> Counts:
    day: Counts = np.bitwise_and(moment, 2 * _DAY_0 - 1, out=_narrow(moment), casting="unsafe")
    day -= _DAY_0
    return day


def day_number(day: date) -> int:
    return (day - _EPOCH).days


def date_of(day: int) -> date:
    return _EPOCH + timedelta(int(day))


def _narrow(like: Counts) -> np.ndarray:
    return np.empty(like.size, np.int32)
