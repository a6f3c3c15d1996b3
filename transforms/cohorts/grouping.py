"""Grouping a study's lives into cohorts of weighted rows.

The lives are read once, each with its stratum: the lives that no grouping tells apart. Every
grouping's counts and rows are then put together from the strata.
"""

from collections.abc import Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts
from estimators.sorting import is_first_of_run
from estimators.tally import number_rows
from schemas.say import announce
from schemas.settings import Study
from schemas.tables.lives import ATTRIBUTES, COHORTS
from transforms.cohorts.cohort import POOLED, Cohort
from transforms.cohorts.membership import cohort_sql, extra_sql, text_sql
from warehouse.queries import Connection, Row, fetch_rows, load_sql
from warehouse.results import append_row

Lives = dict[str, NDArray[Any]]

MOST_UNROUNDED_LIVES, ROUND_KM = 200_000, 100.0
_ROW_BITS = 32
_WIDTHS = ("failure_width", "origin_width", "early_watch")
_TOTALS = """
    SELECT coalesce(sum(lives), 0) AS lives, sum(late_entries) > 0 AS has_late_entries,
           bool_or(has_rough_ages) AS has_rough_ages
    FROM life_strata
"""


def write_cohorts(db: Connection, name: str, study: Study) -> tuple[Cohort, ...]:
    """Add the study's rows to `cohorts`, and return those with lives, `all` first."""
    lives, totals = _read_lives(db, name, sorted(set(chain(*study.groupings.values()))))
    if not totals["lives"]:
        _write_empty_study(db, name, study)
    stratum, rounding = lives.pop("stratum"), _rounding(name, study, totals)
    if study.clock == "km" and rounding:
        _round_ages(lives, rounding, study.horizon or np.inf)
    distinct, row_of_life = number_rows(list(lives.values()))
    lives = dict(zip(lives, distinct, strict=True))
    cohorts: list[Cohort] = []
    for grouping, label in cohort_sql(study).items():
        attributes = _attributes_sql(study.groupings.get(grouping, ()))
        counted = db.execute(
            f"INSERT INTO {COHORTS.table.path} BY NAME "
            f"{load_sql(__package__, 'cohorts', label=label, attributes=attributes)} "
            "RETURNING position, cohort",
            {
                "study": name,
                "grouped_by": grouping,
                "clock": study.clock,
                "cohorts_before": len(cohorts),
            },
        ).fetchall()
        labels = [cohort for _, cohort in sorted(counted)]
        members = _members(db, label, labels, stratum, row_of_life)
        for cohort, (rows, count) in zip(labels, members, strict=True):
            cohorts.append(Cohort(cohort, grouping, rounding, **_weighted_rows(lives, rows, count)))
    db.execute("DROP TABLE life_strata")
    return tuple(cohorts)


def _read_lives(db: Connection, study: str, names: Sequence[str]) -> tuple[Lives, Row]:
    """Leaves the table `life_strata`. A column of ages that is 0 throughout is not read."""
    keys = {f"key_{n}": x for n, x in enumerate(["0", *map(text_sql, names)])}
    texts = ", ".join(f"{value}::VARCHAR AS {key}" for key, value in keys.items())
    strata = load_sql(__package__, "life_strata", attributes=_attributes_sql(names), texts=texts)
    db.execute(f"CREATE OR REPLACE TEMP TABLE life_strata AS {strata}", {"study": study})
    [totals] = fetch_rows(db, _TOTALS)
    ages = ["entry_age"] if totals["has_late_entries"] else []
    ages += _WIDTHS if totals["has_rough_ages"] else ()
    query = load_sql(
        __package__,
        "lives_by_stratum",
        other_ages="".join(f", {age}" for age in ages),
        texts=texts,
        keys=", ".join(keys),
    )
    columns = db.execute(query, {"study": study}).fetchnumpy()
    return {name: np.asarray(cells) for name, cells in columns.items()}, totals


def _rounding(name: str, study: Study, totals: Row) -> float:
    if study.days_per_unit:
        return 1 / study.days_per_unit
    if totals["has_rough_ages"]:
        return 0.0
    if study.round_km is not None or totals["lives"] <= MOST_UNROUNDED_LIVES:
        return study.round_km or 0.0
    announce(
        f"Study {name} has {totals['lives']:,} lives, so its fits and curves take each age to the "
        f"nearest {ROUND_KM:g} km. studies.{name}.round_km = 0 keeps them exact."
    )
    return ROUND_KM


def _round_ages(lives: Lives, step: float, horizon: float) -> None:
    """Millions of different ages become a few thousand. A life too short to round stays exact."""

    def rounded(name: str) -> NDArray[Any]:
        return np.asarray(np.minimum(np.rint(lives[name] / step) * step, horizon))

    exit_age, entry_age = rounded("exit_age"), rounded("entry_age") if "entry_age" in lives else 0
    is_at_risk = exit_age > entry_age
    if "entry_age" in lives:
        lives["entry_age"] = np.where(is_at_risk, entry_age, lives["entry_age"])
    lives["exit_age"] = np.where(is_at_risk, exit_age, lives["exit_age"])
    lives["limit_age"] = np.maximum(rounded("limit_age"), lives["exit_age"])


def _members(
    db: Connection, label_sql: str, labels: list[str], stratum: Counts, row_of_life: Counts
) -> list[tuple[Counts | slice, Counts]]:
    """For each cohort of one grouping: its distinct rows in order, and its lives in each."""
    if len(labels) <= 1:
        return [(slice(None), np.bincount(row_of_life))] * len(labels)
    place_of = {label: place for place, label in enumerate(labels)}
    strata = db.execute(f"SELECT {label_sql} FROM life_strata ORDER BY stratum").fetchall()
    keys = np.array([place_of[x] << _ROW_BITS for (x,) in strata])[stratum]
    keys |= row_of_life
    keys.sort()
    starts = np.flatnonzero(is_first_of_run(keys))
    keys, counts = keys[starts], np.diff(starts, append=keys.size)
    ends = keys.searchsorted(np.arange(1, len(labels)) << _ROW_BITS)
    rows = keys & (1 << _ROW_BITS) - 1
    return list(zip(np.split(rows, ends), np.split(counts, ends), strict=True))


def _weighted_rows(distinct: Lives, rows: Counts | slice, count: Counts) -> Lives:
    zeros = np.broadcast_to(0.0, count.size)  # they take no memory
    columns = {name: column[rows] for name, column in distinct.items()}
    return dict.fromkeys(("entry_age", *_WIDTHS), zeros) | columns | {"count": count}


def _attributes_sql(names: Sequence[str]) -> str:
    """Every column of attributes, with NULL for those that are not named."""
    columns = [
        f"{column.name if column.name in names else 'NULL'}::{column.type} AS {column.name}"
        for column in ATTRIBUTES
    ]
    return ", ".join([*columns, f"{extra_sql(names)} AS extra"])


def _write_empty_study(db: Connection, name: str, study: Study) -> None:
    """A study with no lives still has its cohort `all`, so that it does not vanish unseen."""
    counts = ["lives", "failures", "censored", "exposure", "late_entries"]
    counts += ["estimated_mileages", "fleet_mileages"]
    place = {"study": name, "cohort": POOLED, "grouped_by": POOLED, "position": 1}
    append_row(db, COHORTS, **place, clock=study.clock, **dict.fromkeys(counts, 0))
