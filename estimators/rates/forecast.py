"""Forecasts of all failures and of first failures, tried on the fleet's own past first.

The rate model is fitted to all the time in service, and again to the study's lives, which end at
their first failure. So first failures stay right whatever a failure does to the car.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Generic, TypeVar

import numpy as np

from estimators.arrays import Counts, Floats, Numbers
from estimators.parallel import side_by_side
from estimators.rates.counts import Prediction
from estimators.rates.exposure import Calendar
from estimators.rates.model import RateFit, allow_for_bursts, fit_rate
from estimators.rates.outlook import AllFailures, FirstFailures, Outlook, Tally
from estimators.rates.own_record import OwnRecord, learn_own_record
from estimators.rates.schedule import Schedule
from estimators.rates.spells import DAYS_PER_MONTH, IN_REPAIR, Spells, add_months
from estimators.rates.track_record import (
    QUARTER,
    Outcomes,
    Score,
    Skill,
    naive_weight,
    past_days,
    prior_naive_weight,
)

# Past forecasts of a larger fleet take its curves and groups from a sample of its cars.
# The level, the naive forecast and the outcome always count every car.
TRACK_RECORD_SPELLS, OWN_RECORD_SPELLS = 12_000, 60_000
# Today's forecast does so too, but its sample holds at least so many spells and failures.
FITTED_SPELLS, FITTED_FAILURES = 250_000, 100_000
# A past forecast keeps the curves and groups of an earlier one until the failures grow so much.
REFIT_AFTER_GROWTH = 1.3
MAX_THINNING_PER_MONTH = 2.0

AnyOutlook = TypeVar("AnyOutlook", bound=Outlook)


@dataclass(frozen=True)
class LifeLaw:
    """A law that fits the study's lives."""

    cumulative_hazard: Callable[[Floats], Floats]
    """At ages in months."""
    counts_from_repair: bool

    def log_hazard(self, age: Counts, since: Counts, _kind: Counts | None = None) -> Floats:
        """By calendar months begun. It is kept within bounds, so that no age is impossible."""
        months = since if self.counts_from_repair else age
        edges = np.maximum(np.arange(months.max(initial=0) + 2) - 0.5, 0)
        with np.errstate(all="ignore"):
            hazard = np.diff(self.cumulative_hazard(edges)) / np.diff(edges)
        return np.asarray(np.log(np.nan_to_num(hazard, nan=10).clip(1e-6, 10))[months])


@dataclass(frozen=True, eq=False)
class Forecast(Generic[AnyOutlook]):
    """The model's outlook, corrected by its track record. Arrays have an entry per span."""

    outlook: AnyOutlook
    naive: Floats
    naive_weight: Floats
    missed_variance: Floats
    has_few_batches: bool
    scores: list[Score]
    skills: list[Skill]
    least: Numbers = 0.0
    """All failures cannot be fewer than the first ones, though each has its own fit."""

    @cached_property
    def ratio(self) -> Floats:
        """What leaning on the naive forecast multiplies the model's by."""
        own = np.maximum(self.outlook.expected.sum(axis=1), 1e-300)
        blended = 1 + self.naive_weight * (np.nan_to_num(self.naive) / own - 1)
        return np.asarray(np.maximum(blended, self.least / own))

    @cached_property
    def added_variance(self) -> Floats:
        """For the past misses, and for not knowing which of the two forecasts is right."""
        own, weight = self.outlook.expected.sum(axis=1), self.naive_weight
        apart = np.log((np.nan_to_num(self.naive) + 1) / (own + 1))
        return np.asarray(self.missed_variance + weight * (1 - weight) * apart**2)

    def corrected(self, prediction: Prediction) -> Prediction:
        return prediction.adjusted(self.ratio[:, None], self.added_variance[:, None])

    def total(self, cohort: Counts | None = None, cohorts: int = 1) -> Prediction:
        return self.corrected(self.outlook.total(cohort, cohorts))


@dataclass(frozen=True, eq=False)
class Forecasts:
    """Each is None until there has been such a failure."""

    all_failures: Forecast[AllFailures] | None = None
    first_failures: Forecast[FirstFailures] | None = None


@dataclass(frozen=True, eq=False)
class _Fits:
    of_all: RateFit
    own_record: OwnRecord
    of_lives: RateFit | None


def forecast_failures(
    spells: Spells,
    spans: Mapping[int, float],
    confidence: float = 0.95,
    law: LifeLaw | None = None,
) -> Forecasts:
    """`spans` gives the days to forecast for each number of months."""
    if not spells.failed_day.size:
        return Forecasts()
    lives = spells.lives()
    (outcomes, scores), (fits, sample, sampled_lives) = side_by_side(
        lambda: _track_record(spells, lives, sorted({*spans, QUARTER}), confidence),
        lambda: _fit_for_today(spells, lives, law),
        rows=spells.size,
    )
    days = np.array(list(spans.values()), float)
    of_all, of_lives = _look_ahead(fits, sample, sampled_lives, days, fleets=(spells, lives))
    every = _with_record(of_all, outcomes[0], scores[0], spans, law)
    if of_lives is None:
        return Forecasts(every)
    first = _with_record(of_lives, outcomes[1], scores[1], spans, law)
    return Forecasts(replace(every, least=of_lives.expected.sum(axis=1) * first.ratio), first)


def _track_record(
    spells: Spells, lives: Spells, months_ahead: list[int], confidence: float
) -> tuple[tuple[Outcomes, Outcomes], tuple[list[Score], list[Score]]]:
    outcomes = Outcomes(spells, are_lives=False), Outcomes(lives, are_lives=True)
    return outcomes, _score_the_past(outcomes, months_ahead, confidence)


def _fit_for_today(
    spells: Spells, lives: Spells, law: LifeLaw | None
) -> tuple[_Fits, Spells, Spells]:
    """With what was fitted: for a huge fleet, samples that still hold many failures."""
    sample, of_lives = (
        x.sample(max(FITTED_SPELLS / max(x.size, 1), FITTED_FAILURES / max(x.failed_day.size, 1)))
        for x in (spells, lives)
    )
    return _fit(sample, of_lives, law), sample, of_lives


def _with_record(
    outlook: AnyOutlook,
    outcomes: Outcomes,
    scores: list[Score],
    spans: Mapping[int, float],
    law: LifeLaw | None,
) -> Forecast[AnyOutlook]:
    today = outcomes.spells.today
    is_running = outcomes.running_on(today)
    naive = [outcomes.naive(today, is_running, months, days) for months, days in spans.items()]
    prior = prior_naive_weight(outlook.running, outlook.expected[-1])
    # Past forecasts had no law to go by beyond the ages seen. Their misses there are not today's.
    lessons = [x for x in scores if not (law and not prior and x.is_extrapolated)]
    weights = [naive_weight(lessons, x, prior, outcomes.spells, law is not None) for x in spans]
    is_usable = np.isfinite(naive) & (outlook.expected.sum(axis=1) > 0)

    def skills(some: list[Score]) -> list[Skill]:
        return [Skill.of([x for x in some if x.months == months]) for months in spans]

    return Forecast(
        outlook,
        np.array(naive),
        np.where(is_usable, weights, 0.0),
        np.array([skill.missed_variance for skill in skills(lessons)]),
        has_few_batches=prior > 0,
        scores=[score for score in scores if score.months in spans],
        skills=skills(scores),
    )


def _fit(spells: Spells, lives: Spells, law: LifeLaw | None) -> _Fits:
    of_all = allow_for_bursts(fit_rate(spells))
    design, rate, weight = of_all.applied_to(spells.sample(OWN_RECORD_SPELLS / spells.size))
    own_record = learn_own_record(design.spells, design.cells, rate, weight)
    if not lives.failed_day.size:
        return _Fits(of_all, own_record, None)
    law = None if own_record.variance else law  # it would take the loss of frail cars for ageing
    if law and spells.horizon is None and not (spells.ending == IN_REPAIR).any():
        # The lives then cover every age of the cars, so their law guides all failures too.
        by_age = replace(law, counts_from_repair=False)
        of_all = allow_for_bursts(fit_rate(spells, by_age.log_hazard))
    thinning = partial(_log_thinning, _thinning_per_month(lives, own_record.variance))
    baseline = law.log_hazard if law else thinning
    of_lives = fit_rate(lives, baseline=baseline, drift=of_all.layout.curves.drift)
    return _Fits(of_all, own_record, allow_for_bursts(of_lives))


def _log_thinning(per_month: float, _age: Counts, since: Counts, _kind: Counts) -> Floats:
    """Frail cars fail first, so the lives grow sounder the longer they are watched."""
    return np.asarray(-np.log1p(per_month * since))


def _thinning_per_month(lives: Spells, variance: float) -> float:
    """The c for which a rate of (c / variance) / (1 + c x months) gives the lives' failures."""
    count = np.bincount(lives.end - lives.start)
    months, wanted = np.arange(count.size) / DAYS_PER_MONTH, variance * lives.failed_day.size
    c = 0.0
    for _ in range(20):  # Newton's method, which rises to the root of a concave function
        c += float((wanted - count @ np.log1p(c * months)) / (count @ (months / (1 + c * months))))
    return min(c, MAX_THINNING_PER_MONTH)


def _look_ahead(
    fits: _Fits,
    spells: Spells,
    lives: Spells,
    days: Floats,
    tallies: tuple[Tally | None, ...] = (None, None),
    fleets: tuple[Spells | None, ...] = (None, None),
) -> tuple[AllFailures, FirstFailures | None]:
    schedule = Schedule.of(spells)
    of_all = AllFailures(
        fits.of_all, fits.own_record, spells, schedule, days, tallies[0], fleets[0]
    )
    if fits.of_lives is None:
        return of_all, None
    schedule = replace(schedule, renewing_share=0)  # a life's own failure does not cut it short
    return of_all, FirstFailures(
        fits.of_lives, lives, schedule, days, tallies[1], of_all.level, fleets[1]
    )


def _score_the_past(
    outcomes: tuple[Outcomes, Outcomes], months_ahead: list[int], confidence: float
) -> tuple[list[Score], list[Score]]:
    """Today's law and daily runs know of later records, so past forecasts do without them."""
    fleet = outcomes[0].spells
    sample = fleet.sample(TRACK_RECORD_SPELLS / fleet.size)
    # Depots are many, and say nothing of the fleet's total after its next repairs.
    groups = {x: codes for x, codes in sample.groups.items() if x not in sample.repair_groups}
    sample = replace(sample, usage=None, groups=groups, repair_groups=frozenset())
    calendar = Calendar.of(fleet)
    monthly = [calendar.monthly(x.spells.failed_day) for x in outcomes]
    scores: tuple[list[Score], list[Score]] = [], []
    fits, refit_at = None, np.ones(2)
    for today in past_days(fleet):
        ends = {x: end for x in months_ahead if (end := add_months(today, x)) <= fleet.today}
        if not ends or not (spells := sample.until(today)).failed_day.size:
            continue
        lives = spells.lives()
        failures = np.array([spells.failed_day.size, lives.failed_day.size])
        if fits is None or (failures >= refit_at).any():
            fits, refit_at = _fit(spells, lives, None), np.maximum(REFIT_AFTER_GROWTH * failures, 1)
        this_month = calendar.month[today - calendar.first_day]
        cars_per_car = max(fleet.size / TRACK_RECORD_SPELLS, 1)
        tallies = tuple(Tally(np.append(x[:this_month], 0), cars_per_car) for x in monthly)
        days = np.array(list(ends.values())) - float(today)
        outlooks = _look_ahead(fits, spells, lives, days, tallies)
        for outlook, outcome, found in zip(outlooks, outcomes, scores, strict=True):
            if outlook and outlook.running.size:
                found += _score(outlook, outcome, today, ends, confidence)
    return scores


def _score(
    outlook: Outlook, outcomes: Outcomes, today: int, ends: Mapping[int, int], confidence: float
) -> list[Score]:
    is_running = outcomes.running_on(today)
    observed = outcomes.observed(today, is_running, list(ends.values()))
    forecast = outlook.total()
    lower, upper = forecast.interval(confidence)
    is_extrapolated = outlook.is_extrapolated(np.zeros(outlook.running.size, np.int64), 1)
    scores = [
        Score(
            today,
            months,
            float(forecast.expected[span, 0]),
            float(forecast.variance[span, 0]),
            int(lower[span, 0]),
            int(upper[span, 0]),
            outcomes.naive(today, is_running, months, end - today),
            observed[span],
            bool(is_extrapolated[span, 0]),
        )
        for span, (months, end) in enumerate(ends.items())
    ]
    # A window with lost records would score the feed, not the forecast.
    gaps = outcomes.spells.gaps
    return [
        score
        for score in scores
        if np.isfinite(score.naive)
        and not any(start < ends[score.months] and today < end for start, end in gaps)
    ]
