"""A study's forecasts, from its histories, its clock and its law."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from estimators.arrays import Counts, Flags, Floats
from estimators.law import Distribution
from estimators.parallel import begin
from estimators.rates.forecast import Forecasts, LifeLaw, forecast_failures
from estimators.rates.spells import RUNNING, Spells
from schemas.period import DAYS_PER_MONTH
from schemas.settings import Study
from transforms.cohorts.cohort import POOLED
from transforms.results.context import Context, FittedStudy
from transforms.results.queries import fetch_frame, rejected_laws
from transforms.results.rates.histories import StudyHistories, read_histories
from warehouse.queries import Connection, fetch_value, load_sql

# With fewer failures, the test of fit cannot vouch for a law.
LEAST_FAILURES_FOR_LAW = 20
# Limits on a car's daily run over the fleet's, and on the power by which that moves its rate.
RUN_RATIOS, RUN_POWERS = (0.02, 5.0), (0.5, 4.0)
# Runs count if they are known so often for cars that never failed as for those that did.
LEAST_KNOWN_RATIO = 0.8


@dataclass(frozen=True, eq=False)
class StudyForecast:
    """`spans` gives the days ahead for each number of months."""

    fitted: FittedStudy
    histories: StudyHistories
    spans: Mapping[int, float]
    spells: Spells
    forecasts: Forecasts
    per_day: Floats
    """By spell: the units of the study's clock in a day."""
    age: Floats
    """By spell: its age on that clock at its end."""
    is_law_rejected: Mapping[str, bool | None]
    """By cohort."""

    @property
    def settings(self) -> Study:
        return self.fitted.settings

    def groupings(self, spells: Spells) -> Iterator[tuple[list[str], Counts]]:
        """For `all` and for each grouping: the cohorts' labels, and each spell's cohort."""
        yield [POOLED], np.zeros(spells.size, np.int64)
        for name in self.settings.groupings:
            yield self.histories.levels[name], spells.groups[name]


def begin_forecast(
    context: Context, name: str, spans: Mapping[int, float]
) -> Callable[[], StudyForecast]:
    """Reads the warehouse now, and returns the call that gives the forecast."""
    db, study = context.db, context.studies[name]
    histories, settings = read_histories(context, name), study.settings
    spells = histories.spells
    begun = spells.built if settings.origin == "build" else spells.origin
    if settings.days_per_unit:
        typical = 1 / settings.days_per_unit
        per_day = np.broadcast_to(typical, spells.size)
        age = (spells.end - 1 - begun) * typical
        horizon = begun + np.floor(settings.horizon_days) + 1 if settings.horizon_days else None
        spells = replace(spells, horizon=horizon)
    else:
        query = "SELECT km_per_day FROM studies WHERE study = $study"
        typical = fetch_value(db, query, {"study": name})
        spells, per_day, age = _on_km_clock(db, study, histories, begun, typical)

    is_rejected = rejected_laws(db, name)
    law = None if is_rejected.get(POOLED) else _law(study, typical)
    forecasts = begin(partial(forecast_failures, spells, spans, settings.confidence, law))
    return lambda: StudyForecast(
        study, histories, spans, spells, forecasts(), per_day, age, is_rejected
    )


def _distribution(study: FittedStudy) -> Distribution | None:
    fit = study.fits.get(POOLED)
    return fit.distribution if fit and fit.sample.failures >= LEAST_FAILURES_FOR_LAW else None


def _law(study: FittedStudy, per_day: float | None) -> LifeLaw | None:
    """The study's law, for a car with the usual daily run."""
    law = _distribution(study)
    if law is None or not per_day:
        return None
    hazard = partial(_cumulative_hazard, law, per_day * DAYS_PER_MONTH)
    return LifeLaw(hazard, study.settings.origin != "build")


def _cumulative_hazard(law: Distribution, per_month: float, months: Floats) -> Floats:
    return law.cumulative_hazard(months * per_month)


def _on_km_clock(
    db: Connection,
    study: FittedStudy,
    histories: StudyHistories,
    begun: Counts,
    typical: float | None,
) -> tuple[Spells, Floats, Floats]:
    """A car that runs r times as far a day fails r ** shape times as often, month for month."""
    spells = histories.spells
    if not typical:
        unknown = np.full(spells.size, np.nan)
        return replace(spells, is_life=np.zeros(spells.size, bool)), unknown, unknown
    latest = fetch_frame(db, load_sql(__package__, "latest_lives"), study=study.name)
    cars = histories.car_numbers.to_frame().join(
        latest, "car_number", "left", maintain_order="left"
    )
    km_per_day = np.maximum(cars["km_per_day"].fill_null(typical).to_numpy(), 1e-6)[spells.car]
    is_running = spells.ending == RUNNING
    running_km = np.where(is_running, cars["running_km"].to_numpy()[spells.car], np.nan)
    km = np.where(np.isnan(running_km), (spells.end - 1 - begun) * km_per_day, running_km)

    horizon = None
    if study.settings.horizon:
        horizon = spells.end + np.floor((study.settings.horizon - km) / km_per_day)
        # A life that `lifetimes` does not show as running has ended by now.
        has_ended = is_running & np.isnan(running_km)
        horizon = np.where(has_ended, np.minimum(horizon, spells.today - 1), horizon)
    usage = None
    if _are_runs_known_alike(spells, km_per_day != typical):
        usage = (km_per_day / typical).clip(*RUN_RATIOS) ** _local_shape(study)
    return replace(spells, horizon=horizon, usage=usage), km_per_day, km


def _are_runs_known_alike(spells: Spells, has_own_run: Flags) -> bool:
    """Where km come with fault records, having a known run mostly means having failed.

    The runs would then seem to foretell the very failures that made them known.
    """
    has_failed = np.bincount(spells.car[spells.failed_spell], minlength=spells.cars)[spells.car] > 0
    if not has_own_run.any() or has_failed.all() or not has_failed.any():
        return bool(has_own_run.any())
    of_failed, of_others = has_own_run[has_failed].mean(), has_own_run[~has_failed].mean()
    return bool(of_others >= LEAST_KNOWN_RATIO * of_failed)


def _local_shape(study: FittedStudy) -> float:
    """The slope of the log cumulative hazard in log age, at the mean age of failure."""
    if (law := _distribution(study)) is None:
        return 1.0
    pooled = study.cohorts[0]
    age = np.average(pooled.exit_age, weights=pooled.count * pooled.is_failure)
    with np.errstate(all="ignore"):
        shape = age * law.hazard(age) / law.cumulative_hazard(age)
    return float(np.clip(np.nan_to_num(shape, nan=1), *RUN_POWERS))
