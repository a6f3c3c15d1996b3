"""What all the cohorts of a study share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from estimators.ages import round_ages
from estimators.arrays import Counts
from estimators.choice import laws_tried
from estimators.fit import Fit, fit_each
from estimators.sample import Sample
from schemas.settings import Study
from transforms.cohorts.cohort import Cohort
from warehouse.queries import Connection, fetch_rows, load_sql

OTHER = "other"


@dataclass(frozen=True)
class Codes:
    """The component and the cause of each studied code."""

    component: Mapping[int, str]
    cause: Mapping[int, str]

    @classmethod
    def of_study(cls, db: Connection, name: str) -> "Codes":
        rows = fetch_rows(db, load_sql(__package__, "study_codes"), {"study": name})
        return cls(
            {row["code"]: row["component"] or OTHER for row in rows},
            {row["code"]: row["cause"] or "unknown" for row in rows},
        )

    @property
    def components(self) -> list[str]:
        """The components that the classifier names, in its order."""
        return [name for name in dict.fromkeys(self.component.values()) if name != OTHER]

    def components_of(self, cohort: Cohort) -> Counts:
        """The place in `[*components, OTHER]` of each of the cohort's rows."""
        codes, names = np.array([0, *sorted(self.component)]), [*self.components, OTHER]
        places = [names.index(self.component.get(code, OTHER)) for code in codes.tolist()]
        found = codes.searchsorted(cohort.fault_code).clip(max=codes.size - 1)
        return np.array(places, np.int16)[np.where(codes[found] == cohort.fault_code, found, 0)]


@dataclass(frozen=True)
class Plan:
    """A study with its defaults settled, and the pooled fits that thin cohorts borrow from."""

    name: str
    study: Study
    at: tuple[float, ...]
    codes: Codes
    pooled: Fit
    pooled_components: Mapping[str, Fit]
    rounding: float

    @property
    def laws_shown(self) -> Sequence[str]:
        """The laws that have rows in `fits`."""
        return laws_tried(self.study.law)


def plan_study(db: Connection, name: str, study: Study, pooled: Cohort) -> Plan:
    sample, codes = sample_of(pooled), Codes.of_study(db, name)
    parts = {}
    if len(components := sorted(set(codes.component.values()))) > 1:
        modes, names = codes.components_of(pooled), [*codes.components, OTHER]
        parts = {name: sample.only(modes == names.index(name)) for name in components}
    whole, *others = fit_each([sample, *parts.values()], "weibull")
    at = round_ages(sample) if study.at is None else study.at
    pooled_components = dict(zip(parts, others, strict=True))
    return Plan(name, study, tuple(at), codes, whole, pooled_components, pooled.rounding)


def sample_of(cohort: Cohort) -> Sample:
    """The cohort's rows, in their order."""
    if not (cohort.failure_width.any() or cohort.origin_width.any()):
        # Not `Sample.of`, which would copy millions of rows. The audit checks every life.
        return Sample(cohort.exit_age, cohort.is_failure, cohort.entry_age, cohort.count)
    return Sample.of(
        cohort.exit_age,
        cohort.is_failure,
        cohort.entry_age - cohort.early_watch,
        cohort.count,
        failure_width=cohort.failure_width,
        origin_width=cohort.origin_width,
    )
