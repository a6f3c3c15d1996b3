"""The log-rank columns of `comparisons`: first failures, with only the age held equal."""

from collections.abc import Callable
from functools import partial
from itertools import groupby
from typing import NamedTuple

import numpy as np

from estimators.comparisons.log_rank import benjamini_hochberg, compare_groups
from estimators.parallel import begin
from estimators.sample import Sample
from schemas.settings import Study
from transforms.results.context import FittedStudy
from transforms.results.rows import bounded, cells_of
from warehouse.queries import Row


class _Member(NamedTuple):
    label: str
    grouped_by: str
    sample: Sample


def begin_log_rank(study: FittedStudy) -> Callable[[], dict[str, Row]]:
    """By cohort, for all but `all`, with one false discovery rate over them all."""
    members = [
        _Member(x.label, x.grouped_by, study.fits[x.label].sample) for x in study.cohorts[1:]
    ]
    return begin(partial(_cells, members, study.settings))


def _cells(cohorts: list[_Member], settings: Study) -> dict[str, Row]:
    tests = [
        test
        for _, members in groupby(cohorts, key=lambda cohort: cohort.grouped_by)
        for test in compare_groups([x.sample for x in members], settings.confidence)
    ]
    p_values = np.array([test.p_value for test in tests if test.p_value is not None])
    q_in_turn = iter(benjamini_hochberg(p_values).tolist())
    found = {}
    for cohort, test in zip(cohorts, tests, strict=True):
        q_value = None if test.p_value is None else next(q_in_turn)
        found[cohort.label] = {
            "grouped_by": cohort.grouped_by,
            **cells_of(test, "observed", "expected", "chi_square", "p_value", "status"),
            **bounded("ratio", test.ratio),
            **bounded("hazard_ratio", test.hazard_ratio),
            "q_value": q_value,
            "flagged": q_value is not None and q_value <= settings.false_discovery_rate,
        }
    return found
