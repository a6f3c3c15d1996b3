"""A study's lives measured in days from their origins, and not yet cut at the horizon."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pyarrow as pa

from estimators.arrays import Counts, Flags, Floats
from estimators.parallel import map_in_parts
from schemas.settings import Study
from transforms.cohorts.records.moments import LAST_DAY, car_of, moment_of
from transforms.cohorts.records.sorted_records import Records
from transforms.cohorts.timeline import Timeline

NEVER = 2**62
FIRST_DAY_AGE = 0.5


@dataclass(frozen=True, eq=False)
class CalendarLives:
    """A rough origin or failure stands at the middle of its days, and its width goes with it."""

    row: Counts
    """The life's row in the timeline."""
    entry_days: Floats
    exit_days: Floats
    limit_days: Floats
    failure_days: Floats
    """The width of a rough failure; else 0."""
    early_days: Floats
    """How much of the first half of a rough origin the records cover."""
    failed_at: Counts
    """The moment of the failure's record, or `NEVER`."""
    fault_code: Counts
    """0 for a censored life."""
    ends_at_repair: Flags

    def as_table(self, timeline: Timeline) -> pa.Table:
        columns = {name: x for name, x in vars(self).items() if name not in ("row", "failed_at")}
        columns["car_row"] = timeline.car[self.row]
        columns["origin_on"] = pa.array(timeline.origin[self.row], pa.date32())
        columns["origin_days"] = timeline.origin_width[self.row]
        depot = timeline.depot[self.row]
        names = pa.array([name or "" for name in timeline.depots], pa.string())
        columns["depot"] = pa.DictionaryArray.from_arrays(depot, names, mask=depot == 0)
        return pa.table(columns)


def cut_lives(
    records: Records, timeline: Timeline, study: Study, codes: list[int]
) -> CalendarLives:
    """End each life at its first studied record, else at its next planned repair or last day."""
    is_between_repairs = study.origin == "planned_repair"
    rows = np.flatnonzero(
        timeline.is_origin_seen if is_between_repairs else ~timeline.is_from_repair
    )
    cut = partial(_cut, records, np.array(records.first_codes(codes), np.int32), timeline, study)
    parts = map_in_parts(lambda part: cut(rows[part]), rows.size)
    return CalendarLives(*map(np.concatenate, zip(*(vars(x).values() for x in parts), strict=True)))


def _cut(
    records: Records, code_of_set: Counts, timeline: Timeline, study: Study, row: Counts
) -> CalendarLives:
    cars, car, origin = timeline.cars, timeline.car[row], timeline.origin[row]
    next_repair, watched_from = timeline.next_repair[row], cars.watched_from[car]
    limit = np.minimum(next_repair, cars.last_day[car])
    entry_days = np.maximum(watched_from - origin - 1, 0).astype(float)
    limit_days = (limit - origin).astype(float)
    # A failure past the horizon is left out here, so that a rough one is cut by its stand-in day.
    last_days = np.minimum(limit_days, study.horizon_days or np.inf)

    failed_at, fault_code, before, after = _first_records(
        records, code_of_set, timeline.counts_from(row)
    )
    age = (failed_at - moment_of(car, origin)).astype(float)
    is_failure = age <= last_days
    # A failure on the nth day of a life came at an age from n - 1 to n days.
    lower = np.maximum(age - before - 1, entry_days)
    upper = np.minimum(age + after, last_days)
    is_rough = is_failure & (before + after > 0) & (origin + age >= watched_from) & (lower < upper)
    exit_days = np.where(is_failure, np.maximum(age, FIRST_DAY_AGE), limit_days)
    exit_days = np.where(is_rough, (lower + upper) / 2, exit_days)

    lives = CalendarLives(
        row=row,
        entry_days=entry_days,
        exit_days=exit_days,
        limit_days=np.maximum(limit_days, exit_days),
        failure_days=np.where(is_rough, upper - lower, 0),
        early_days=np.clip(origin - watched_from + 1, 0, timeline.origin_width[row] / 2),
        failed_at=np.where(is_failure, failed_at, NEVER),
        fault_code=fault_code * is_failure,
        ends_at_repair=limit == next_repair,
    )
    kept = np.flatnonzero(exit_days > entry_days)
    return CalendarLives(*(column.take(kept) for column in vars(lives).values()))


def _first_records(records: Records, code_of_set: Counts, moments: Counts) -> list[Counts]:
    """The moment, code and reach of the first studied record from each of some close moments on.

    It may be a later car's, or at the moment `NEVER`. A life's first failure counts even if it
    repeats a record from before the life began.
    """
    first = stop = 0
    if moments.size:
        last = moment_of(car_of(moments[-1:]), LAST_DAY)[0]
        first, stop = records.moment.searchsorted([moments.min(), last])
    codes = code_of_set[records.code_set[first:stop]]
    studied = np.flatnonzero(codes)
    moment, before, after = (
        x[first:stop][studied] for x in (records.moment, records.days_before, records.days_after)
    )
    place = moment.searchsorted(moments)
    others = (np.pad(x, (0, 1)) for x in (codes[studied], before, after))
    return [column.take(place) for column in (np.append(moment, NEVER), *others)]
