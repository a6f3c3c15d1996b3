"""A study's cars and failures, as the model of the failure rate takes them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import polars as pl

from estimators.arrays import Flags
from estimators.rates.spells import REPAIRED, UNKNOWN, Spells
from transforms.cohorts.history import DEPOT, STANDARD_FACTORS, FleetHistory
from transforms.cohorts.membership import combine_levels, within_where
from transforms.results.context import Context


@dataclass(frozen=True, eq=False)
class StudyHistories:
    """The spells within a study's `where`, with the failures of its codes."""

    spells: Spells
    levels: Mapping[str, list[str]]
    """For each of `spells.groups`, the levels as cohorts are labelled, such as `plant=A`."""
    fleet: FleetHistory
    is_kept: Flags
    """Which of the fleet's spells these are."""

    @property
    def car_numbers(self) -> pl.Series:
        return self.fleet.car_numbers


def read_histories(context: Context, name: str) -> StudyHistories:
    fleet, study = context.history, context.settings.studies[name]
    is_studied = fleet.is_studied[name]
    spells = fleet.with_failures(is_studied)

    is_life = spells.kind != (REPAIRED if study.origin == "build" else UNKNOWN)
    is_life[fleet.failed_spell[is_studied & fleet.is_before_watch]] = False
    factors: dict[str, tuple[str, ...]] = {factor: (factor,) for factor in STANDARD_FACTORS}
    factors |= study.groupings
    groups, levels = {}, {}
    for factor, attributes in factors.items():
        groups[factor], levels[factor] = combine_levels(fleet.values, spells.groups, attributes)
    spells = replace(
        spells,
        is_life=is_life,
        groups=groups,
        repair_groups=frozenset(x for x, attributes in factors.items() if DEPOT in attributes),
        build_groups=frozenset(x for x, names in factors.items() if "build_year" in names),
    )
    is_kept = within_where(fleet.values, fleet.spells.groups, study)
    return StudyHistories(spells.take(is_kept), levels, fleet, is_kept)
