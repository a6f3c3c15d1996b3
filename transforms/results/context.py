"""What an analysis may use: the warehouse, the settings and the fitted cohorts."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any

from estimators.fit import Fit
from schemas.period import Period
from schemas.project import Project
from schemas.settings import Settings, Study
from transforms.cohorts.cohort import Cohort
from transforms.cohorts.history import FleetHistory
from warehouse.queries import Connection


@dataclass(frozen=True)
class FittedStudy:
    """A study's cohorts, `all` first, and the chosen fit of each by its label.

    A study with no lives has neither.
    """

    name: str
    settings: Study
    cohorts: tuple[Cohort, ...]
    fits: Mapping[str, Fit]
    component_fits: Mapping[str, Mapping[str, Fit]] = field(default_factory=dict)
    """By cohort and component: the fit that counts other components' failures as censored."""


@dataclass(frozen=True)
class Context:
    """The state of a run once its cohorts and fits are in the warehouse.

    The records in `db` may go on past `period.as_of`; an analysis must not read those.
    """

    db: Connection
    project: Project
    settings: Settings
    period: Period
    studies: Mapping[str, FittedStudy]
    history: FleetHistory
    begun: dict[tuple[str, str], Callable[[], Any]] = field(default_factory=dict, repr=False)
    """By kind and name, the call that gives the result of a part that was begun early."""
