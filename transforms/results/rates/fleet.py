"""The cars that a period watches, and each study's cohorts of them.

Repeated failures are counted on cars, not on lives. Cars that no study tells apart form a
stratum, so the records are counted once, by stratum, whatever the number of studies.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts
from estimators.sorting import distinct_values, is_first_of_run
from schemas.settings import Study
from transforms.cohorts.cohort import POOLED
from transforms.cohorts.history import DEPOT, FleetHistory
from transforms.cohorts.membership import combine_levels, dividing_attributes, within_where


@dataclass(frozen=True, eq=False)
class Grouping:
    """One way to divide a study's cars."""

    labels: list[str]
    cohort_of: NDArray[np.intp]
    """Each stratum's place in `labels`; one past the end for those outside the study."""

    def totals(
        self,
        stratum: NDArray[np.integer],
        values: NDArray[np.number],
        place: NDArray[np.integer] | int = 0,
        places: int = 1,
    ) -> NDArray[np.float64]:
        """Add up values given by stratum: a row per cohort and a column per place."""
        cells = self.cohort_of[stratum] * places + place
        sums = np.bincount(cells, values.astype(float), (len(self.labels) + 1) * places)
        return sums.astype(float).reshape(-1, places)[:-1]


@dataclass(frozen=True, eq=False)
class Strata:
    """The watched cars' strata, numbered from 0."""

    fleet: FleetHistory
    of_car: Counts
    size: int
    levels: Mapping[str, Counts]
    """For each attribute, its level in one car of each stratum."""

    @classmethod
    def of(cls, fleet: FleetHistory, studies: Iterable[Study]) -> "Strata":
        names = dividing_attributes(studies) - {DEPOT}
        first_spell = np.flatnonzero(is_first_of_run(fleet.spells.car))
        of_car, size = np.zeros(fleet.cars.size, np.int64), min(fleet.cars.size, 1)
        for name in sorted(names):
            level = fleet.spells.groups[name][first_spell]
            distinct, of_car = distinct_values(of_car * np.int64(len(fleet.values[name])) + level)
            size = distinct.size
        a_spell = np.zeros(size, np.int64)
        a_spell[of_car] = first_spell
        return cls(fleet, of_car, size, {x: y[a_spell] for x, y in fleet.spells.groups.items()})

    def groupings(self, study: Study) -> list[Grouping]:
        """The study's groupings of cars, `all` first; none if it holds no such car."""
        is_kept = within_where(self.fleet.values, self.levels, study)
        if DEPOT in study.where or not is_kept.any():
            return []
        found = [Grouping([POOLED], np.where(is_kept, 0, 1))]
        for names in (names for names in study.groupings.values() if DEPOT not in names):
            codes, texts = combine_levels(self.fleet.values, self.levels, names)
            labels, places = np.unique(np.array(texts, object)[codes[is_kept]], return_inverse=True)
            cohort_of = np.full(self.size, labels.size)
            cohort_of[is_kept] = places
            found.append(Grouping(labels.tolist(), cohort_of))
        return found
