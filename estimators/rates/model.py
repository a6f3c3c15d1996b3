"""The regression of the failure rate on calendar time, age, time since repair and groups.

A curve is a line in the logarithm of time, which is Weibull's law, plus a random walk from knot
to knot. These bends, the steps of the calendar and the groups are all shrunk as far as the data
say. So a curve stays a Weibull hazard, or the law that it is given, until the records show
otherwise, and beyond the ages seen it goes on at that law's slope, not at the last bend's.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from scipy import sparse

from estimators.arrays import Counts, Floats
from estimators.rates.exposure import Exposure
from estimators.rates.poisson import PoissonFit, Term, fit_poisson, indicators
from estimators.rates.spells import DAYS_PER_MONTH, IN_REPAIR, KINDS, NEW, REPAIRED, UNKNOWN, Spells
from estimators.sorting import distinct_values

KNOT_MONTHS = (1, 2, 4, 7, 12, 18, 24, 33, 45, 60, 84, 120, 168, 228, 300, 396, 504, 636, 792, 984)
# For age beside time since repair. Closer knots would take the cycle of repairs for ageing.
WIDE_KNOT_MONTHS = (6, 24, 96, 168, 240, 312, 396, 504, 636, 792, 984)
CALENDAR_STEPS = 12
# Prior standard deviations, on the scale of the log rate.
SLOPE_SD, KIND_SD, DRIFT_SD, USAGE_SD = 2.0, 1.0, 0.2, 0.5
FIRST_GUESS_SD, UNSHRUNK_SD = 0.3, 30.0
# A factor's smaller levels beyond these get no coefficient, and so the fleet's average rate.
MAX_LEVELS = 300
# The information of a larger fleet is read from a sample. The estimates still use every spell.
INFORMATION_SPELLS = 35_000
TOLERANCE = 0.05
NOTABLE_DISPERSION = 1.25
# With less of their time after a repair, the records cannot judge a year of build on that alone.
LEAST_REPAIRED_SHARE = 0.25

Baseline = Callable[[Counts, Counts, Counts], Floats]
"""A known part of the log rate, from the months of age, the months since origin, and the kind."""


def middle_months(months_begun: Counts) -> Floats:
    """The mean time since an event of the days in the calendar month so many months after it."""
    return np.maximum(months_begun, 1 / 3)


@dataclass(frozen=True)
class Drift:
    """How the rate of the cars with no repair on record moves as they go on without one.

    That the records begin changes nothing in the fleet. So what the cars seen to be repaired
    gain, the others must lose: their mix shifts towards cars that are long overdue. The calendar
    cannot tell this from a trend, so it is worked out from that balance.
    """

    repairs_per_month: float = 0.0
    power: float = 0.0

    @classmethod
    def of(cls, cells: Exposure, spells: Spells) -> "Drift":
        days, months = cells.per_cell(np.ones(spells.size)), cells.calendar.months
        repairs = np.count_nonzero(spells.ending == IN_REPAIR)
        per_month = float(repairs / max(days.sum(), 1) * DAYS_PER_MONTH)
        place, size = cells.kind * months + cells.month, len(KINDS) * months
        at_risk = np.bincount(place, days, size).reshape(-1, months)
        failures = np.bincount(place[cells.failed_cell], minlength=size).reshape(-1, months)
        share = at_risk[REPAIRED] / np.maximum(at_risk[REPAIRED] + at_risk[UNKNOWN], 1)
        weight = at_risk[UNKNOWN] * share
        if not (weight.sum() > 0 and repairs):
            return cls(per_month)
        # Mantel and Haenszel's ratio of the rates of the two kinds, within calendar months.
        ratio = (failures[REPAIRED] @ (1 - share) + 1) / (failures[UNKNOWN] @ share + 1)
        repaired = min(weight @ share / weight.sum(), 0.99)
        power = -np.log(1 - repaired + repaired * ratio) / np.log1p(repaired)
        return cls(per_month, float(np.clip(power, -2, 2)))

    def column(self, since: Counts, kind: Counts) -> Floats:
        repaired = np.minimum(since * self.repairs_per_month, 1)
        return np.asarray((kind == UNKNOWN) * np.log1p(repaired))


@dataclass(frozen=True, eq=False)
class Curves:
    """The columns of the regression that depend on age and on the time since the origin."""

    age_knots: Floats
    since_knots: Floats | None
    """None if no spell begins at a planned repair."""
    drift: Drift
    baseline: Baseline | None

    @classmethod
    def for_cells(cls, cells: Exposure, drift: Drift, baseline: Baseline | None) -> "Curves":
        def inside(knots: tuple[int, ...], months: Counts) -> Floats:
            return np.array([y for x, y in pairwise((0, *knots)) if x < months.max()], float)

        if not (cells.kind == REPAIRED).any():
            return cls(inside(KNOT_MONTHS, cells.age), None, drift, baseline)
        since_knots = inside(KNOT_MONTHS, cells.since[cells.kind != UNKNOWN])
        return cls(inside(WIDE_KNOT_MONTHS, cells.age), since_knots, drift, baseline)

    @property
    def age_terms(self) -> list[Term]:
        return _curve_terms("age", self.age_knots)

    @property
    def since_terms(self) -> list[Term]:
        curve = [] if self.since_knots is None else _curve_terms("since", self.since_knots)
        kinds = [Term("kind", 2, KIND_SD), Term("drift", 1, DRIFT_SD)]
        return [*curve, *kinds] if curve or self.drift.repairs_per_month else []

    def age_columns(self, age: Counts) -> Floats:
        return _curve_columns(age, self.age_knots)

    def since_columns(self, since: Counts, kind: Counts) -> Floats:
        if not self.since_terms:
            return np.zeros((since.size, 0))
        is_unknown = kind == UNKNOWN
        kinds = np.column_stack([kind == NEW, is_unknown, self.drift.column(since, kind)])
        if self.since_knots is None:
            return kinds
        return np.hstack([_curve_columns(since, self.since_knots) * ~is_unknown[:, None], kinds])

    def columns(self, age: Counts, since: Counts, kind: Counts) -> Floats:
        return np.hstack([self.age_columns(age), self.since_columns(since, kind)])

    def log_rate(self, coefficients: Floats, age: Counts, since: Counts, kind: Counts) -> Floats:
        """For arrays of any one shape, by way of tables of the distinct months."""
        by_age = self.age_columns(np.arange(age.max(initial=0) + 1))
        by_since = self.since_columns(*_states(since))
        split = by_age.shape[1]
        log_rate = (by_age @ coefficients[:split])[age]
        log_rate += (by_since @ coefficients[split:])[since * len(KINDS) + kind]
        return np.asarray(log_rate + self.offset(age, since, kind))

    def offset(self, age: Counts, since: Counts, kind: Counts) -> Floats:
        """The part of the log rate that the regression takes as known."""
        offset = self.drift.power * self.drift.column(since, kind)
        return offset + self.baseline(age, since, kind) if self.baseline else offset


def _states(since: Counts) -> tuple[Counts, Counts]:
    """Every month since the origin with every kind, in the order `since * 3 + kind`."""
    return np.divmod(np.arange((since.max(initial=0) + 1) * len(KINDS)), len(KINDS))


def _curve_terms(name: str, knots: Floats) -> list[Term]:
    bends = [Term(f"{name} bends", knots.size, FIRST_GUESS_SD, True)] if knots.size else []
    return [Term(f"{name} slope", 1, SLOPE_SD), *bends]


def _curve_columns(months: Counts, knots: Floats) -> Floats:
    """The log of time, then a ramp from 0 to 1 up to each knot. All are 0 at twelve months."""
    edges = np.append(middle_months(np.zeros(1, int)), knots)

    def at(time: Floats) -> Floats:
        ramps = np.log(time[:, None] / edges[:-1]) / np.diff(np.log(edges))
        return np.column_stack([np.log(time), ramps.clip(0, 1)])

    return np.asarray(at(middle_months(months)) - at(np.array([12.0])))


@dataclass(frozen=True, eq=False)
class Layout:
    """The regression's columns: the calendar, then the curves, then the groups."""

    calendar_steps: Counts
    """The months at which the calendar may step; the first is 0."""
    curves: Curves
    levels: Mapping[str, Counts]
    """For each factor, the levels that have a coefficient."""
    terms: tuple[Term, ...]
    has_usage: bool = False
    """If true, the last column lets the data correct the power of the spells' `usage`."""
    of_known_origin: frozenset[str] = frozenset()
    """Factors that apply only where the last repair is known. Cars of one year come due together,
    so among the others a year's place in the cycle of repairs would pass for its quality."""

    @classmethod
    def of(cls, spells: Spells, cells: Exposure, curves: Curves) -> "Layout":
        months = np.flatnonzero(cells.per_month(cells.calendar.covered_days[cells.month]))
        width = -(-max(months.size, 1) // CALENDAR_STEPS)
        steps = np.append(0, months[::-1][width - 1 :: width][::-1][1:])
        terms = [Term("intercept", 1, UNSHRUNK_SD)]
        if steps.size > 1:
            terms.append(Term("calendar", steps.size - 1, FIRST_GUESS_SD, True))
        terms += [*curves.age_terms, *curves.since_terms]
        levels = {}
        for name, codes in spells.groups.items():
            days = np.bincount(codes, spells.end - spells.start + 1)
            largest = np.argsort(-days, kind="stable")[:MAX_LEVELS]
            if (kept := np.sort(largest[days[largest] > 0])).size > 1:
                levels[name] = kept
                terms.append(Term(f"group {name}", kept.size, FIRST_GUESS_SD, True))
        if spells.usage is not None:
            terms.append(Term("usage", 1, USAGE_SD))
        days = np.bincount(spells.kind, spells.end - spells.start, len(KINDS))
        has_cycle = days[REPAIRED] > LEAST_REPAIRED_SHARE * days.sum()
        of_known_origin = spells.build_groups if has_cycle else frozenset[str]()
        return cls(steps, curves, levels, tuple(terms), spells.usage is not None, of_known_origin)

    @property
    def curve_columns(self) -> slice:
        size = sum(term.size for term in [*self.curves.age_terms, *self.curves.since_terms])
        return slice(self.calendar_steps.size, self.calendar_steps.size + size)

    def column_of(self, name: str, spells: Spells) -> Counts:
        """The place of each spell's level among the factor's coefficients, or -1."""
        levels, codes = self.levels[name], spells.groups[name]
        places = np.full(max(levels[-1], codes.max(initial=0)) + 1, -1, np.int32)
        places[levels] = np.arange(levels.size)
        if name in self.of_known_origin:
            return np.where(spells.kind == UNKNOWN, -1, places[codes])
        return places[codes]


@dataclass(frozen=True, eq=False)
class GroupColumns:
    """The regression's columns of groups and usage. Spells of the same groups share a stratum."""

    stratum: Counts
    by_stratum: sparse.csr_array
    log_usage: Floats | None

    @classmethod
    def of(cls, layout: Layout, spells: Spells) -> "GroupColumns":
        stratum, codes = np.zeros(spells.size, np.int64), list[Counts]()
        for name, levels in layout.levels.items():
            keys = stratum * np.int64(levels.size + 1) + (layout.column_of(name, spells) + 1)
            distinct, stratum = distinct_values(keys)
            earlier, code = np.divmod(distinct, levels.size + 1)
            codes = [*(x[earlier] for x in codes), code - 1]
        sizes = [x.size for x in layout.levels.values()]
        by_stratum = indicators(codes, sizes, codes[0].size if codes else 1)
        usage = spells.usage if layout.has_usage else None
        return cls(stratum, by_stratum, None if usage is None else np.log(usage))

    def times(self, coefficients: Floats) -> Floats:
        """Each spell's sum of its coefficients."""
        sums: Floats = (self.by_stratum @ coefficients[: self.by_stratum.shape[1]])[self.stratum]
        return sums if self.log_usage is None else sums + coefficients[-1] * self.log_usage

    def margins(self, by_spell: Floats) -> Floats:
        sums: Floats = (
            np.bincount(self.stratum, by_spell, self.by_stratum.shape[0]) @ self.by_stratum
        )
        return sums if self.log_usage is None else np.append(sums, by_spell @ self.log_usage)

    def matrix(self, rows: Counts | slice = slice(None)) -> sparse.csr_array:
        """A row for each of these spells."""
        matrix = self.by_stratum[self.stratum[rows]]
        if self.log_usage is not None:
            usage = sparse.csr_array(self.log_usage[rows, None])
            matrix = sparse.hstack([matrix, usage], format="csr")
        return sparse.csr_array(matrix)


class RateDesign:
    """The regression on all the cells of all the spells, as `fit_poisson` needs it."""

    def __init__(self, spells: Spells, cells: Exposure, layout: Layout) -> None:
        self.spells, self.cells, self.layout, self.terms = spells, cells, layout, layout.terms
        curves = layout.curves
        # The columns of time come in three tables. Each cell has a row in each.
        self._tables = [
            (np.arange(cells.calendar.months)[:, None] >= layout.calendar_steps) * 1.0,
            curves.age_columns(np.arange(cells.age.max() + 1)),
            curves.since_columns(*_states(cells.since)),
        ]
        self._rows = [cells.month, cells.age, cells.since * len(KINDS) + cells.kind]
        self._offset = curves.offset(cells.age, cells.since, cells.kind)
        self.groups = GroupColumns.of(layout, spells)

    def fit(self, start: Floats, tolerance: float, dispersion: float = 1.0) -> "RateFit":
        """The large tables that only the search needs are freed after it."""
        regression = fit_poisson(self, start, tolerance, dispersion)
        for table in ("_sample", "_groups", "_time_columns"):
            vars(self).pop(table, None)
        return RateFit(self, regression)

    @cached_property
    def observed(self) -> Floats:
        by_cell = np.bincount(self.cells.failed_cell, minlength=self.cells.month.size)
        by_spell = np.bincount(self.spells.failed_spell, minlength=self.spells.size)
        return self.margins(by_cell.astype(float), by_spell.astype(float))

    def margins(self, by_cell: Floats, by_spell: Floats) -> Floats:
        """X' times the counts, which are given summed by cell and summed by spell."""
        of_time = [
            np.bincount(rows, by_cell, len(table)) @ table
            for rows, table in zip(self._rows, self._tables, strict=True)
        ]
        return np.concatenate([*of_time, self.groups.margins(by_spell)])

    def rates(self, coefficients: Floats) -> tuple[Floats, Floats]:
        """The daily rate of each cell, and each spell's multiplier of it."""
        *of_time, of_groups = np.split(coefficients, np.cumsum([x.shape[1] for x in self._tables]))
        parts = zip(self._rows, self._tables, of_time, strict=True)
        rate = np.exp(self._offset + sum((table @ part)[rows] for rows, table, part in parts))
        weight = np.exp(self.groups.times(of_groups))
        return rate, weight if self.spells.usage is None else weight * self.spells.usage

    def expected(self, coefficients: Floats) -> tuple[float, Floats]:
        rate, weight = self.rates(coefficients)
        by_cell = rate * self.cells.per_cell(weight)
        return float(by_cell.sum()), self.margins(by_cell, weight * self.cells.per_spell(rate))

    def information(self, coefficients: Floats) -> Floats:
        if self._sample is None:
            return self._exact_information(coefficients)
        information = self._sample._exact_information(coefficients)
        information *= self.spells.size / self._sample.spells.size
        # A small group may be missing from the sample. For a group, X'mu is the diagonal.
        groups = np.arange(self.layout.curve_columns.stop, len(information) - self.layout.has_usage)
        exact = self.expected(coefficients)[1][groups]
        information[groups, groups] = np.maximum(information[groups, groups], 0.9 * exact)
        return information

    @cached_property
    def _sample(self) -> "RateDesign | None":
        if self.spells.size <= 1.5 * INFORMATION_SPELLS:
            return None
        sample = self.spells.sample(INFORMATION_SPELLS / self.spells.size)
        return RateDesign(sample, Exposure.of(sample), self.layout) if sample.size else None

    @cached_property
    def _groups(self) -> sparse.csr_array:
        return self.groups.matrix()

    @cached_property
    def _time_columns(self) -> Floats:
        return np.hstack([x[rows] for rows, x in zip(self._rows, self._tables, strict=True)])

    def _exact_information(self, coefficients: Floats) -> Floats:
        rate, weight = self.rates(coefficients)
        rooted = self._time_columns * np.sqrt(rate * self.cells.per_cell(weight))[:, None]
        if not self._groups.shape[1]:
            return np.asarray(rooted.T @ rooted)
        by_spell = self.cells.per_spell(self._time_columns * rate[:, None])
        by_spell *= weight[:, None]
        across = self._groups.T @ by_spell
        # The first column of time is the intercept, so its sums are the expected counts.
        groups = (self._groups.T @ (self._groups * by_spell[:, :1]).tocsr()).toarray()
        return np.block([[rooted.T @ rooted, across.T], [across, groups]])


@dataclass(frozen=True, eq=False)
class RateFit:
    """A fitted rate. Its curves and groups apply to other spells of the same fleet too."""

    design: RateDesign
    regression: PoissonFit

    @property
    def layout(self) -> Layout:
        return self.design.layout

    @property
    def covariance(self) -> Floats:
        return self.regression.covariance

    def applied_to(self, spells: Spells) -> tuple[RateDesign, Floats, Floats]:
        """Their design, with its rates by cell and by spell at the level of the first months."""
        is_own = spells is self.design.spells
        design = self.design if is_own else RateDesign(spells, Exposure.of(spells), self.layout)
        coefficients = self.regression.coefficients.copy()
        coefficients[self.regression.columns("calendar")] = 0
        return design, *design.rates(coefficients)

    def columns(self, name: str) -> slice:
        """Where a factor's coefficients lie, in the order of `layout.levels[name]`."""
        return self.regression.columns(f"group {name}")

    def coefficients(self, name: str) -> Floats:
        return self.regression.coefficients[self.columns(name)]

    def curve(self, age: Counts, since: Counts, kind: Counts) -> Floats:
        """The daily rate at the level of the first months, before the groups multiply it."""
        coefficients = self.regression.coefficients
        of_curves = coefficients[self.layout.curve_columns]
        log_rate = self.layout.curves.log_rate(of_curves, age, since, kind)
        return np.asarray(np.exp(coefficients[0] + log_rate))

    def multipliers(self, groups: GroupColumns, spells: Spells) -> Floats:
        """What the groups and the usage of these spells multiply the curve by."""
        weight = np.exp(
            groups.times(self.regression.coefficients[self.layout.curve_columns.stop :])
        )
        return weight if spells.usage is None else weight * spells.usage

    def group_ratio(self, name: str, spells: Spells) -> Floats:
        """Each spell's multiplier for its level of a factor."""
        if name not in self.layout.levels:
            return np.ones(spells.size)
        ratios: Floats = np.exp(np.append(self.coefficients(name), 0))
        return ratios[self.layout.column_of(name, spells)]

    def usage_ratio(self, usage: Floats) -> Floats:
        """The multiplier of spells with this usage."""
        correction = self.regression.coefficients[self.regression.columns("usage")].sum()
        return np.asarray(usage ** (1 + correction))


def fit_rate(
    spells: Spells,
    baseline: Baseline | None = None,
    tolerance: float = TOLERANCE,
    drift: Drift | None = None,
) -> RateFit:
    """Fit spells that hold at least one failure."""
    if not spells.failed_day.size:
        raise ValueError("spells must hold at least one failure")
    cells = Exposure.of(spells)
    curves = Curves.for_cells(cells, drift or Drift.of(cells, spells), baseline)
    design = RateDesign(spells, cells, Layout.of(spells, cells, curves))
    start = np.zeros(design.observed.size)
    if (sample := design._sample) is not None and sample.spells.failed_day.size:
        # The sample gets near the maximum at a fraction of the cost.
        start = fit_poisson(sample, _at_mean_rate(sample, start), tolerance).coefficients
        tolerance *= spells.size / sample.spells.size
    return design.fit(_at_mean_rate(design, start), tolerance)


def allow_for_bursts(fit: RateFit) -> RateFit:
    """Fit again by quasi-likelihood if like cars fail together more than chance explains.

    Otherwise one bad month of one batch would be taken for a bend in the curve of age.
    """
    design, coefficients = fit.design, fit.regression.coefficients
    rate, weight = design.rates(coefficients)
    expected = rate * design.cells.per_cell(weight)
    observed = np.bincount(design.cells.failed_cell, minlength=expected.size)
    dispersion = 1 + float(((observed - expected) ** 2 - observed).sum() / expected.sum())
    if dispersion < NOTABLE_DISPERSION:
        return fit
    return design.fit(coefficients, TOLERANCE, dispersion)


def _at_mean_rate(design: RateDesign, coefficients: Floats) -> Floats:
    """The same coefficients, with the intercept at which the expected total is the observed."""
    shift = np.log(design.observed[0] / design.expected(coefficients)[0])
    return np.append(coefficients[0] + shift, coefficients[1:])
