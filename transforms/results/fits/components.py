"""A cohort's failures by component, by fault code and by cause."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from estimators.choice import choose_for_modes
from estimators.components import Component, components
from estimators.fit import Fit, trace_regions
from estimators.indicators import indicator
from schemas.tables.components import (
    COMPONENT_CURVES,
    COMPONENT_HISTOGRAMS,
    COMPONENTS,
    FAILURES_BY_CAUSE,
    FAILURES_BY_CODE,
)
from transforms.cohorts.cohort import Cohort
from transforms.results.fits.fits import add_parameters, bin_cells
from transforms.results.fits.plan import OTHER, Plan
from transforms.results.rows import Rows, bounded, cells_of

CURVE_POINTS = 41


def add_components(
    rows: Rows, plan: Plan, cohorts: Sequence[Cohort], wholes: Sequence[Fit]
) -> list[dict[str, Fit]]:
    """Add the rows of some cohorts, and return the fits of each one's components.

    `wholes` are the cohorts' chosen fits, which are also those of a study's only component.
    """
    by_cohort = []
    for cohort, whole in zip(cohorts, wholes, strict=True):
        _add_breakdowns(rows.about(cohort=cohort.label), plan, cohort)
        by_cohort.append(_components_of(plan, cohort, whole))
    fits, found = iter(_fit_parts(plan, cohorts, wholes, by_cohort)), []
    for cohort, whole, parts in zip(cohorts, wholes, by_cohort, strict=True):
        found.append({part.name: next(fits) if len(parts) > 1 else whole for part in parts})
        for part in parts:
            place = rows.about(cohort=cohort.label, component=part.name)
            is_limiting = part.is_limiting and len(parts) > 1
            _add_component(place, plan, part, found[-1][part.name], is_limiting)
    return found


def _components_of(plan: Plan, cohort: Cohort, whole: Fit) -> list[Component]:
    if not (names := plan.codes.components):
        return []
    modes = plan.codes.components_of(cohort)  # numbers compare far faster than names
    parts = components(whole.sample, modes, range(len(names)), plan.rounding)
    return [replace(part, name=[*names, OTHER][part.name]) for part in parts]


def _fit_parts(
    plan: Plan,
    cohorts: Sequence[Cohort],
    wholes: Sequence[Fit],
    by_cohort: Sequence[Sequence[Component]],
) -> list[Fit]:
    """The components of each cohort that has several, in order."""
    samples, lenders, most_parameters = [], [], []
    for cohort, whole, parts in zip(cohorts, wholes, by_cohort, strict=True):
        for part in parts if len(parts) > 1 else ():
            samples.append(part.sample)
            lenders.append(None if cohort.is_pooled else plan.pooled_components[part.name])
            # With `auto`, a part of a cohort that a simple law describes gets a simple law.
            most_parameters.append(None if cohort.is_pooled or whole.free_parameters > 2 else 2)
    confidence = plan.study.confidence
    choices = choose_for_modes(samples, plan.study.law, lenders, confidence, most_parameters)
    trace_regions((choice.chosen for choice in choices), confidence, is_coarse=True)
    return [choice.chosen for choice in choices]


def _add_component(rows: Rows, plan: Plan, part: Component, fit: Fit, is_limiting: bool) -> None:
    mean = indicator(fit, "mean_life", None, plan.study.confidence)
    rows.add(
        COMPONENTS,
        pearson_p_value=part.pearson and part.pearson.p_value,
        pearson_rejected=part.pearson and part.pearson.rejected,
        is_limiting=is_limiting,
        extrapolated=mean.is_extrapolated,
        **bounded("mean_life", (mean.value, mean.lower, mean.upper)),
        **cells_of(part, "failures", "share", "mean_at_failure", "sd_at_failure"),
        **cells_of(part, "incidence", "incidence_from", "incidence_age"),
        **add_parameters(rows, plan, fit, True, part.name),
    )
    if bins := bin_cells(part.pearson):
        rows.add(COMPONENT_HISTOGRAMS, **bins)
    ages = np.unique(np.linspace(part.sample.youngest_age, part.sample.oldest_age, CURVE_POINTS))
    rows.add(COMPONENT_CURVES, age=ages, incidence=part.incidence_at(ages))


def _add_breakdowns(rows: Rows, plan: Plan, cohort: Cohort) -> None:
    codes, places = np.unique(cohort.fault_code[cohort.is_failure], return_inverse=True)
    counts = np.bincount(places, cohort.count[cohort.is_failure]).astype(np.int64)
    by_cause: Counter[str] = Counter()
    for code, failures in zip(codes.tolist(), counts.tolist(), strict=True):
        by_cause[plan.codes.cause[code]] += failures
    if codes.size:
        parts = np.array([plan.codes.component[code] for code in codes.tolist()])
        cells = {"fault_code": codes, "component": parts, "failures": counts}
        rows.add(FAILURES_BY_CODE, share=counts / counts.sum(), **cells)
    for cause, failures in by_cause.items():
        rows.add(FAILURES_BY_CAUSE, cause=cause, failures=failures, share=failures / counts.sum())
