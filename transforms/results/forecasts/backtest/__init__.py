"""Past forecasts beside what then happened, and beside a naive forecast.

Each date's forecast is made on a store from which everything later has been deleted, in a
transaction that is then undone. So no stage can use later knowledge, however it is written.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date

import numpy as np
import polars as pl

from estimators.rates.spells import RUNNING
from estimators.rates.track_record import Outcomes
from schemas.project import Project
from schemas.settings import Settings
from transforms.cohorts.build import build_cohorts
from transforms.cohorts.cohort import POOLED
from transforms.cohorts.history import FleetHistory
from transforms.cohorts.membership import cohort_sql
from transforms.cohorts.period import settle_period
from transforms.cohorts.records.moments import day_number
from transforms.cohorts.records.staging import date_sql
from transforms.results.context import Context
from transforms.results.fits import fit_studies
from transforms.results.forecasts.backtest.window import Window, settle_windows
from transforms.results.forecasts.counts import GROSS, NET, all_failures, first_failures
from transforms.results.forecasts.demand import Demands
from transforms.results.forecasts.study import StudyForecast, begin_forecast
from transforms.results.queries import fetch_frame
from transforms.results.rates.uncouplings import ALL_COMPONENTS
from warehouse.queries import Connection, Row, fetch_rows, load_sql

_NO_FORECAST: Row = {"status": "no_failures", **dict.fromkeys(GROSS)}


@dataclass(frozen=True)
class Backtest:
    """Rows by study and cohort, by study and component, and by study."""

    as_of: date
    until: date
    is_shortened: bool
    """True if the records end before the months asked for do."""
    first_failures: list[Row] = field(default_factory=list)
    uncouplings: list[Row] = field(default_factory=list)
    all_failures: list[Row] = field(default_factory=list)


@dataclass(frozen=True)
class _Pending:
    """One study's forecasts from one date, with the cars and the lives that they are about."""

    study: str
    cars: pl.Series
    lives: pl.DataFrame
    first_failures: list[Row]
    uncouplings: dict[str, Row]
    all_failures: list[Row]


def backtest(
    db: Connection,
    project: Project,
    settings: Settings,
    dates: Sequence[date],
    months: int,
    progress: Callable[[list[Window]], Iterable[Window]] = iter,
) -> list[Backtest]:
    """It overwrites the results, so give it a scratch copy."""
    windows, pending = settle_windows(db, settings.feed, dates, months), []
    for window in progress(windows):
        with as_it_was(db, project, settings, window.as_of) as context:
            pending.append(list(_forecast(context, window, months)))
    if not settings.studies:
        return [Backtest(x.as_of, x.until, x.is_shortened) for x in windows]

    # All the records tell what happened, so that no outcome depends on the other dates asked for.
    later = settle_period(db, settings.feed)
    fleet = build_cohorts(db, settings, later, 0).history
    return [_score(db, fleet, *pair) for pair in zip(windows, pending, strict=True)]


@contextmanager
def as_it_was(
    db: Connection, project: Project, settings: Settings, as_of: date
) -> Iterator[Context]:
    """The cohorts and fits of a past date, with no later record in the store during the block."""
    db.begin()
    try:
        db.execute(load_sql(__package__, "forget_later", as_of=date_sql(as_of)))
        period = settle_period(db, settings.feed, as_of)
        fleet = build_cohorts(db, settings, period, 0)
        studies = fit_studies(db, settings, fleet.cohorts, with_findings=False)
        yield Context(db, project, settings, period, studies, fleet.history)
    finally:
        db.rollback()


def _forecast(context: Context, window: Window, months: int) -> Iterator[_Pending]:
    db, demands, found = context.db, Demands(context), {}
    for name in demands.study_order():
        study = begin_forecast(context, name, {months: window.days})()
        labels = ", ".join(cohort_sql(study.settings).values())
        running = (
            f"SELECT car_number, [{labels}] AS cohorts FROM lifetimes "
            "WHERE study = $study AND end_reason = 'as_of'"
        )
        cars = study.spells.car[study.spells.ending == RUNNING]
        naive = _naive_first_failures(db, study, window)
        found[name] = _Pending(
            name,
            study.histories.car_numbers.gather(cars),
            fetch_frame(db, running, study=name),
            [
                _only(row, "cohort", "status", "is_law_rejected", "running", *GROSS, *NET)
                | {"naive": naive.get(row["cohort"])}
                for row in first_failures(study)
            ],
            {
                row["component"]: _only(row, "cars", "status", *GROSS)
                | {"naive": _naive_uncouplings(study, row, window, months)}
                for row in demands.of(study)
            },
            [
                _only(row, "cars", "status", *GROSS, "naive", "naive_weight", "naive_reason")
                for row in all_failures(study)
                if row["cohort"] == POOLED
            ],
        )
    return (found[name] for name in context.studies)


def _only(row: Row, *names: str) -> Row:
    return {name: row.get(name) for name in names}


def _naive_first_failures(db: Connection, study: StudyForecast, window: Window) -> dict[str, float]:
    settings = study.settings
    parameters = {
        "study": study.fitted.name,
        "recent": window.recent,
        "days": window.days,
        "horizon": settings.horizon or float("inf"),
        "per_day": settings.days_per_unit and 1 / settings.days_per_unit,
    }
    return {
        row["cohort"]: row["naive"]
        for label in cohort_sql(settings).values()
        for row in fetch_rows(db, load_sql(__package__, "naive", label=label), parameters)
    }


def _naive_uncouplings(study: StudyForecast, row: Row, window: Window, months: int) -> float:
    fleet, name = study.histories.fleet, row["component"]
    is_counted = fleet.component >= 0
    if name != ALL_COMPONENTS:
        is_counted = fleet.component == fleet.components.index(name)
    spells = fleet.with_failures(is_counted).take(study.histories.is_kept)
    rate = Outcomes(spells, are_lives=False).recent_rate(spells.today, months)
    return float(np.nan_to_num(rate) * row["cars"] * window.days)


def _score(
    db: Connection, fleet: FleetHistory, window: Window, studies: list[_Pending]
) -> Backtest:
    result = Backtest(window.as_of, window.until, window.is_shortened)
    day = fleet.failed_day
    is_in_window = (day > day_number(window.as_of)) & (day <= day_number(window.until))
    failed_car = fleet.spells.car[fleet.failed_spell]
    for pending in studies:
        about = {"study": pending.study}
        was_forecast = fleet.car_numbers.is_in(pending.cars.implode()).to_numpy()
        is_counted = is_in_window & was_forecast[failed_car] & ~fleet.is_before_watch
        observed = int((is_counted & fleet.is_studied[pending.study]).sum())
        result.all_failures.extend(
            about | row | {"observed": observed} for row in pending.all_failures
        )

        components = np.bincount(fleet.component[is_counted & (fleet.component >= 0)])
        counts = {fleet.components[x]: int(components[x]) for x in np.flatnonzero(components)}
        result.uncouplings.extend(about | row for row in _with_uncouplings(pending, counts))

        db.register("were_running", pending.lives)
        days = {"as_of": window.as_of, "until": window.until}
        rows = fetch_rows(db, load_sql(__package__, "outcomes"), about | days)
        db.unregister("were_running")
        outcomes, nothing = {row["cohort"]: row for row in rows}, {"observed": 0, "cut_short": 0}
        result.first_failures.extend(
            about | row | outcomes.get(row["cohort"], nothing) for row in pending.first_failures
        )
    return result


def _with_uncouplings(pending: _Pending, counts: Mapping[str, int]) -> Iterator[Row]:
    observed = {ALL_COMPONENTS: sum(counts.values()), **counts}
    # A component may have had its first uncoupling only in the window.
    unforeseen = {"cars": pending.cars.len(), **_NO_FORECAST, "naive": 0.0}
    for name in {**pending.uncouplings, **observed} if pending.uncouplings else ():
        row = pending.uncouplings.get(name, unforeseen)
        yield {"component": name, **row, "observed": observed.get(name, 0)}
