"""The rate model carried forward, for each running car or life."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import sparse

from estimators.arrays import Counts, Flags, Floats
from estimators.extrapolation import UNSEEN_SHARE
from estimators.parallel import map_in_parts, map_on_threads
from estimators.rates.counts import Prediction
from estimators.rates.exposure import Lines
from estimators.rates.level import Level, filter_level
from estimators.rates.model import GroupColumns, RateFit
from estimators.rates.own_record import CarRecords, OwnRecord
from estimators.rates.poisson import indicators
from estimators.rates.schedule import Schedule, Steps, follow_repairs
from estimators.rates.spells import REPAIRED, RUNNING, UNKNOWN, Spells, evenly_spread

COHORTS_AT_ONCE, SPELLS_PER_COHORT = 10_000, 2_000


@dataclass(frozen=True, eq=False)
class Tally:
    """The whole fleet's failures by month, where the spells are only a sample of its cars."""

    monthly_failures: Floats
    cars_per_car: float


class Outlook(ABC):
    """Tables of the time ahead have a row per span and a column per running spell."""

    expected: Floats
    unseen: Floats
    """The part of `expected` that comes from ages which no spell has reached."""
    monthly: Floats
    """By span and coming month, for the whole fleet."""

    def __init__(
        self,
        fit: RateFit,
        spells: Spells,
        schedule: Schedule,
        spans: Floats,
        tally: Tally | None,
        seasons_of: Level | None = None,
        fleet: Spells | None = None,
    ) -> None:
        """`spans` are the lengths of time to forecast, in days.

        If `spells` are a sample of `fleet`, the level and the forecast are those of the fleet.
        """
        self.fleet = fleet = spells if fleet is None else fleet
        self.fit, self.schedule, self.steps = fit, schedule, Steps.of(spells.today, spans)
        self.design, self._rate, self._weight = fit.applied_to(spells)
        cells, steps = self.design.cells, self.steps
        self._due_by_cell = self._rate * cells.per_cell(self._weight)
        self._scale = tally.cars_per_car if tally else 1.0
        self.past_days = cells.calendar.days_in_service(fleet)
        sampled_days = np.maximum(cells.calendar.days_in_service(spells), 1)
        self.past_expected = cells.per_month(self._due_by_cell) * self._scale
        self.past_expected *= self.past_days / sampled_days
        self.past_failures = (
            tally.monthly_failures if tally else cells.calendar.monthly(fleet.failed_day)
        )

        self.running = fleet.take(fleet.ending == RUNNING, with_failures=False)
        self._groups = GroupColumns.of(fit.layout, self.running)
        self.weight = fit.multipliers(self._groups, self.running)
        lines, now = Lines.of(self.running, cells.calendar.first_month), cells.calendar.months - 1
        self.line, self.kind = lines.of_spell, lines.kind
        self.age, self.since = (now - lines.build_month).clip(0), (now - lines.origin_month).clip(0)

        self._ageing = self._measure_ageing()
        self.level = self.level_of(self.past_failures, seasons_of)

        # From here on, a row is a line of the Lexis diagram and a column is a step.
        age, since = self.age[:, None] + steps.month, self.since[:, None] + steps.month
        kind = np.broadcast_to(self.kind[:, None], age.shape)
        scale = self.level.ratio[steps.month] * steps.days
        self._hazard = fit.curve(age, since, kind) * scale
        fresh, first = np.arange(steps.month[-1] + 1), np.zeros_like(age)
        after_repair = fit.curve(0 * fresh, fresh, np.full_like(fresh, REPAIRED))
        mean_weight = np.bincount(self.line, self.weight) / np.bincount(self.line)
        failures = self._hazard * mean_weight[:, None]
        self.staying, renewed = follow_repairs(
            schedule, steps, self.kind, self.since, failures, after_repair / after_repair[0]
        )
        self._renewed = renewed * fit.curve(age, first, first + REPAIRED) * scale
        longest_since = cells.since[cells.kind != UNKNOWN].max(initial=0)
        self._is_unseen = (age > cells.age.max()) | ((kind != UNKNOWN) & (since > longest_since))

    def level_of(self, monthly_failures: Floats, seasons_of: Level | None = None) -> Level:
        calendar = self.design.cells.calendar
        return filter_level(
            monthly_failures, self.past_expected, calendar, self._ageing, seasons_of
        )

    def _measure_ageing(self) -> Floats:
        """For each month, past and coming: the log of its rate over that at a month younger."""
        cells, ahead = self.design.cells, np.arange(self.steps.month[-1] + 1)
        ages = np.arange(max(cells.age.max(), self.age.max(initial=0)) + ahead.size + 1)
        by_age = self.fit.curve(ages, 0 * ages, 0 * ages + UNKNOWN)
        younger = np.append(1, by_age[:-1] / by_age[1:])
        due = self._due_by_cell
        past = (cells.per_month(due) + 1e-300) / (
            cells.per_month(due * younger[cells.age]) + 1e-300
        )
        weight = np.bincount(self.line, self.weight) * self.fit.curve(
            self.age, self.since, self.kind
        )
        coming = (weight / by_age[self.age]) @ by_age[self.age[:, None] + ahead] + 1e-300
        rises = np.log(np.append(past, coming[1:] / coming[:-1]))
        if not due[cells.month == past.size - 1].any():
            rises[past.size - 1] = np.log(
                (weight.sum() + 1e-300) / (weight @ younger[self.age] + 1e-300)
            )
        return np.asarray(rises)

    @property
    def is_season_unseen(self) -> Flags:
        """By span: over a tenth of it lies in months of the year that the records do not cover."""
        days = self.steps.in_span * self.steps.days
        return np.asarray(days @ self.level.is_unseen[self.steps.month] > 0.1 * days.sum(axis=1))

    @property
    def level_variance(self) -> Floats:
        """By span, of the logarithm."""
        return self.level.log_variance(self.monthly)

    def total(self, cohort: Counts | None = None, cohorts: int = 1) -> Prediction:
        """A row per span and a column per cohort. `cohort` is given by running spell."""
        cohort = np.zeros(self.running.size, np.int64) if cohort is None else cohort
        return self._predict(self.expected, cohort, cohorts)

    def is_extrapolated(self, cohort: Counts, cohorts: int) -> Flags:
        unseen, expected = (_sums(x, cohort, cohorts) for x in (self.unseen, self.expected))
        return unseen > UNSEEN_SHARE * expected

    @abstractmethod
    def _predict(self, mean: Floats, cohort: Counts, cohorts: int) -> Prediction:
        """Add up this table by cohort."""

    def log_variance(self, rows: Counts, cohort: Counts, cohorts: int) -> Floats:
        """Of the expected count of each cohort of these running spells, by span.

        It is the level's variance plus that of the curves and groups, by the delta method. The
        level has just been measured on the latest failures, so curves and groups add only the
        uncertainty of how the cohort differs from the cars that had those failures.
        """
        layout, weight = self.fit.layout, self.expected[:, rows].max(axis=0)
        share = weight / np.maximum(np.bincount(cohort, weight, cohorts), 1e-300)[cohort]
        members = sparse.csc_array((share, cohort, np.arange(rows.size + 1)), (cohorts, rows.size))
        of_groups = sparse.csr_array(members @ self._groups.matrix(rows))
        lines = sparse.csr_array(
            members @ indicators([self.line[rows]], [self.age.size], rows.size)
        )
        used = slice(layout.curve_columns.start, None)
        covariance = self.fit.covariance[used, used]
        variance = np.zeros((len(self.expected), cohorts))
        for span, columns in enumerate(self._curve_columns):
            for start in range(0, cohorts, COHORTS_AT_ONCE):
                some = slice(start, start + COHORTS_AT_ONCE)
                apart = np.hstack([lines[some] @ columns, of_groups[some].toarray()])
                apart -= self._latest_columns[used]
                variance[span, some] = ((apart @ covariance) * apart).sum(axis=1)
        return variance + self.level_variance[:, None]

    def _cohort_log_variance(self, cohort: Counts, cohorts: int) -> Floats:
        """A sample shows a large cohort's mix of ages and groups as well as all its spells do."""
        share = SPELLS_PER_COHORT / np.maximum(np.bincount(cohort), 1)
        rows = np.flatnonzero(evenly_spread(cohort.size) < share[cohort])
        return self.log_variance(rows, cohort[rows], cohorts)

    @cached_property
    def _curve_columns(self) -> list[Floats]:
        """For each span, each line's columns of the regression at the middle of its failures."""
        curves, tables = self.fit.layout.curves, []
        for in_span in self.steps.in_span:
            before = self._hazard * self.staying * in_span + 1e-300
            middle = np.rint(before @ self.steps.month / before.sum(axis=1)).astype(int)
            columns = curves.columns(self.age + middle, self.since + middle, self.kind)
            after = self._renewed @ in_span
            if after.any():
                months = np.full_like(middle, self.steps.month[in_span > 0][-1] // 2)
                renewed = curves.columns(self.age + months, months, 0 * months + REPAIRED)
                columns += (renewed - columns) * (after / (after + before.sum(axis=1)))[:, None]
            tables.append(columns)
        return tables

    @cached_property
    def _latest_columns(self) -> Floats:
        """The mean of the regression's columns over the failures that the level rests on."""
        cells = self.design.cells
        later_failures = np.cumsum(self.past_failures[::-1])[::-1] - self.past_failures
        is_latest = (later_failures < self.level.memory)[cells.month]
        by_spell = self._weight * cells.per_spell(self._rate * is_latest)
        margins = self.design.margins(self._due_by_cell * is_latest, by_spell)
        return np.asarray(margins / max(margins[0], 1e-300))


class AllFailures(Outlook):
    """Every failure of the cars in service, before and after their coming planned repairs."""

    def __init__(
        self,
        fit: RateFit,
        own_record: OwnRecord,
        spells: Spells,
        schedule: Schedule,
        spans: Floats,
        tally: Tally | None = None,
        fleet: Spells | None = None,
    ) -> None:
        super().__init__(fit, spells, schedule, spans, tally, fleet=fleet)
        self.own_record, running, in_span = own_record, self.running, self.steps.in_span
        self.records = own_record.of_cars(spells, self.design.cells, self._rate, self._weight)
        due = self.records.expected
        self.dispersion = float(1 + own_record.variance * (due @ due) / due.sum())
        """A count's variance over Poisson's, for the repeats of frail cars."""
        if self.fleet is not spells:
            self.records = self._records_in_parts(-(-self.fleet.size // spells.size))
        weight = weight_after = self.weight * self.records.multiplier[running.car]
        # Nobody knows the depot of the next repair, so it is an average one.
        is_repaired = spells.kind == REPAIRED
        for name in sorted(spells.repair_groups) if is_repaired.any() else ():
            average = fit.group_ratio(name, spells)[is_repaired].mean()
            weight_after = weight_after * average / fit.group_ratio(name, running)
        repaired = replace(running, kind=np.full_like(running.kind, REPAIRED))
        for name in sorted(fit.layout.of_known_origin - spells.repair_groups):
            weight_after = (
                weight_after * fit.group_ratio(name, repaired) / fit.group_ratio(name, running)
            )

        before = self._hazard * self.staying
        self.expected = weight * (in_span @ before.T)[:, self.line]
        self.expected += weight_after * (in_span @ self._renewed.T)[:, self.line]
        self.unseen = weight * (in_span @ (before * self._is_unseen).T)[:, self.line]
        by_step = np.bincount(self.line, weight, self.age.size) @ before
        by_step += np.bincount(self.line, weight_after, self.age.size) @ self._renewed
        self.monthly = self.steps.by_month(in_span * by_step) * self._scale

    def _records_in_parts(self, parts: int) -> CarRecords:
        """Every car's record, from one even sample of the cars at a time, to save memory."""
        fleet, own = self.fleet, self.own_record
        failures = np.bincount(fleet.car[fleet.failed_spell], minlength=fleet.cars)
        found = CarRecords(failures, *(np.full(fleet.cars, x) for x in (0.0, 1.0, np.inf)))
        part_of_car = (evenly_spread(fleet.cars) * parts).astype(np.int16)

        def fill(part: int) -> None:
            is_in = part_of_car == part
            some = fleet.take(is_in[fleet.car])
            design, rate, weight = self.fit.applied_to(some)
            records = own.of_cars(some, design.cells, rate, weight)
            cars = np.flatnonzero(is_in[: some.cars])
            for name in ("expected", "multiplier", "shape"):
                getattr(found, name)[cars] = getattr(records, name)[cars]

        list(map_on_threads(fill, range(parts if own.tells_cars_apart else 0), fleet.size))
        return found

    def by_line(self, span: int) -> Floats:
        """The expected failures of each line's cars, before groups and records multiply them."""
        return np.asarray((self._hazard * self.staying + self._renewed) @ self.steps.in_span[span])

    def failure_probability(self, rows: Counts, expected: Floats) -> Floats:
        """The chance of at least one failure, for running cars expected to have so many."""
        shape = np.minimum(self.records.shape[self.running.car[rows]], 1e12)
        return np.asarray(-np.expm1(-shape * np.log1p(expected / shape)))

    def part(self, monthly_failures: Floats) -> tuple[Level, Floats, Floats]:
        """For some of the failures: their level, and by span their count and its log variance.

        They share the curves and groups of the whole, but have a level and a season of their own.
        """
        level = self.level_of(monthly_failures)
        monthly = self.monthly * level.ratio / self.level.ratio
        return level, monthly.sum(axis=1), level.log_variance(monthly)

    def _predict(self, mean: Floats, cohort: Counts, cohorts: int) -> Prediction:
        expected = chance = _sums(mean, cohort, cohorts) * self._scale
        if self.own_record.shape < np.inf:
            shape = self.records.shape[self.running.car]
            chance = expected + _sums((x**2 / shape for x in mean), cohort, cohorts) * self._scale
        return Prediction(expected, chance, self._cohort_log_variance(cohort, cohorts))


class FirstFailures(Outlook):
    """The first failure of each running life, up to its horizon.

    `expected` allows for the planned repairs and departures that cut lives short; `gross` does not.
    """

    def __init__(
        self,
        fit: RateFit,
        lives: Spells,
        schedule: Schedule,
        spans: Floats,
        tally: Tally | None = None,
        seasons_of: Level | None = None,
        fleet: Spells | None = None,
    ) -> None:
        super().__init__(fit, lives, schedule, spans, tally, seasons_of, fleet)
        del self.fleet  # a large fleet's lives are not needed again
        self.expected, self.gross, self.unseen = np.zeros((3, spans.size, self.line.size))
        by_step = sum(map_in_parts(self._follow, self.line.size))
        self.monthly = self.steps.by_month(self.steps.in_span * by_step) * self._scale

    def _follow(self, rows: slice) -> Floats:
        """Fill in the tables for some of the lives. Returns their failures in each step."""
        steps, line, horizon = self.steps, self.line[rows].astype(np.intp), self.running.horizon
        net, gross, unseen = np.zeros((3, line.size))
        by_step, ends_on = np.zeros(steps.days.size), steps.in_span.sum(axis=1) - 1
        for step, (start, days) in enumerate(zip(steps.start, steps.days, strict=True)):
            hazard = self.weight[rows] * self._hazard[:, step][line]
            if horizon is not None:
                hazard *= ((horizon[rows] - self.running.today - start) / days).clip(0, 1)
            failing = (gross - 1) * np.expm1(-hazard)
            gross += failing
            failing *= self.staying[:, step][line]
            net += failing
            unseen += failing * self._is_unseen[:, step][line]
            by_step[step] = failing.sum()
            for span in np.flatnonzero(ends_on == step):
                self.expected[span, rows], self.gross[span, rows] = net, gross
                self.unseen[span, rows] = unseen
        return by_step

    def gross_total(self, cohort: Counts, cohorts: int) -> Prediction:
        return self._predict(self.gross, cohort, cohorts)

    def _predict(self, mean: Floats, cohort: Counts, cohorts: int) -> Prediction:
        # A life fails only once, so its chance moves less than its hazard does.
        response = (-(1 - x) * np.log1p(-np.minimum(x, 1 - 1e-12)) for x in mean)
        variance = (x * (1 - x) for x in mean)
        expected, chance, moved = (
            _sums(x, cohort, cohorts) * self._scale for x in (mean, variance, response)
        )
        log_variance = self._cohort_log_variance(cohort, cohorts)
        log_variance *= (moved / np.maximum(expected, 1e-300)) ** 2
        lives = np.bincount(cohort, minlength=cohorts).astype(float) * self._scale
        return Prediction(expected, chance, log_variance, lives)


def _sums(table: Iterable[Floats], cohort: Counts, cohorts: int) -> Floats:
    return np.array([np.bincount(cohort, row, cohorts) for row in table], float)
