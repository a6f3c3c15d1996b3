"""Fitting every cohort, in batches that can be sent to other machines."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass

from estimators.choice import choose_each, law_names
from estimators.fit import Fit, trace_regions
from estimators.goodness import FitTest
from schemas.errors import UsageError
from schemas.settings import Settings
from transforms.cohorts.cohort import POOLED, Cohort
from transforms.results.context import FittedStudy
from transforms.results.fits.components import add_components
from transforms.results.fits.curves import add_curves
from transforms.results.fits.findings import add_findings, begin_suggestions
from transforms.results.fits.fits import add_fits, add_indicators, add_no_lives, add_tests
from transforms.results.fits.plan import Plan, plan_study, sample_of
from transforms.results.rows import Rows
from warehouse.queries import Connection

COHORTS_PER_BATCH = 32


@dataclass(frozen=True)
class Batch:
    plan: Plan
    cohorts: tuple[Cohort, ...]


@dataclass(frozen=True)
class FittedCohort:
    fit: Fit
    test: FitTest | None
    """The calibrated test of that fit."""
    components: dict[str, Fit]


FittedBatch = tuple[Rows, dict[str, FittedCohort]]
MapBatches = Callable[[Callable[[Batch], FittedBatch], list[Batch]], Iterable[FittedBatch]]


def check_laws(settings: Settings) -> None:
    """The settings cannot know the laws, so their names are checked here."""
    known = law_names()
    for name, study in settings.studies.items():
        if study.law not in known:
            raise UsageError(
                f"studies.{name}.law: should be one of {', '.join(known)}, not {study.law!r}."
            )


def fit_studies(
    db: Connection,
    settings: Settings,
    cohorts: Mapping[str, tuple[Cohort, ...]],
    map_batches: MapBatches = map,
    with_findings: bool = True,
) -> dict[str, FittedStudy]:
    """Write every cohort's fits and what is read off them. Only this process writes."""
    check_laws(settings)
    rows, batches, plans = Rows(), [], {}
    for name, study in settings.studies.items():
        if not cohorts[name]:
            add_no_lives(rows.about(study=name, cohort=POOLED), study)
            continue
        plan = plans[name] = plan_study(db, name, study, cohorts[name][0])
        for start in range(0, len(cohorts[name]), COHORTS_PER_BATCH):
            batches.append(Batch(plan, cohorts[name][start : start + COHORTS_PER_BATCH]))
    found: dict[str, dict[str, FittedCohort]] = {name: {} for name in settings.studies}
    for batch, (batch_rows, fits) in zip(batches, map_batches(fit_batch, batches), strict=True):
        rows.extend(batch_rows)
        found[batch.plan.name] |= fits
    studies, doubts = {}, []
    for name, study in settings.studies.items():
        chosen = {label: each.fit for label, each in found[name].items()}
        parts = {label: each.components for label, each in found[name].items()}
        studies[name] = FittedStudy(name, study, cohorts[name], chosen, parts)
        if with_findings and name in plans:
            tests = {label: each.test for label, each in found[name].items() if each.test}
            about = plans[name], studies[name], tests
            doubts.append((*about, begin_suggestions(*about)))
    rows.write(db)
    rows = Rows()
    for doubt in doubts:
        add_findings(db, rows, *doubt)
    rows.write(db)
    return studies


def fit_batch(batch: Batch) -> FittedBatch:
    """The rows and the fits of some cohorts, which share each pass. It needs no warehouse."""
    plan, cohorts, all_rows = batch.plan, batch.cohorts, Rows()
    samples = [plan.pooled.sample if x.is_pooled else sample_of(x) for x in cohorts]
    lenders = [None if cohort.is_pooled else plan.pooled for cohort in cohorts]
    choices = choose_each(samples, plan.study.law, lenders, plan.study.confidence)
    trace_regions((choice.chosen for choice in choices), plan.study.confidence)
    rivals = (fit for choice in choices for fit in choice.fits)
    trace_regions(rivals, plan.study.confidence, is_coarse=True)
    rows = all_rows.about(study=plan.name)
    components = add_components(rows, plan, cohorts, [choice.chosen for choice in choices])
    fitted = {}
    for cohort, choice, parts in zip(cohorts, choices, components, strict=True):
        place = rows.about(cohort=cohort.label)
        add_fits(place, plan, choice)
        add_indicators(place, plan, choice.chosen)
        test = add_tests(place, plan, cohort, choice)
        add_curves(place, plan, choice)
        fitted[cohort.label] = FittedCohort(choice.chosen, test, parts)
    return all_rows, fitted
