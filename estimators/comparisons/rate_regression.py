"""The Poisson regression that a comparison holds its factors equal by.

ln rate = calendar step + age curve + repair-cycle curve + one level of each factor. The curves are
straight between knots, so that a steady trend in age cannot pass for a difference between batches.
Loose normal priors keep the estimates finite where failures are few. They are part of the
covariance, so what the data leave open about a curve widens the bounds of a comparison.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.linalg import block_diag
from scipy.sparse import csc_array, csr_array, hstack

from estimators.arrays import Counts, Flags, Floats
from estimators.comparisons.follow_up import FollowUp, Pieces
from estimators.rates.poisson import Term, fit_poisson
from estimators.rates.spells import DAYS_PER_MONTH

EARLY_KNOTS_IN_MONTHS = (0, 1, 2, 4, 8, 12, 18, 24)
MOST_LATER_KNOTS = 40
# Standard deviations of the priors, all on ln rate.
LEVEL_SD, CALENDAR_STEP_SD, KNOT_SD, LOG_AGE_SLOPE_SD = 2.0, 0.5, 0.3, 2.0
FLAT_PRECISION = 0.01
TOLERANCE = 5e-3


@dataclass(frozen=True, eq=False)
class _Term:
    """For each row, the columns that it uses and their weights. `precision` is the prior's."""

    columns: list[Counts]
    weights: list[Floats]
    precision: Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """The regression with the columns in `is_free`; the others are held at 0."""

    is_free: Flags
    coefficients: Floats
    expected: Floats
    """The failures of each piece."""
    information: Floats
    """Of the data alone, for all columns."""
    precision: Floats
    has_converged: bool = True


class RateRegression:
    """The terms in time vary from piece to piece, and the factors only from spell to spell."""

    def __init__(self, follow_up: FollowUp, pieces: Pieces, factors: Mapping[str, Counts]) -> None:
        self.follow_up, self.pieces, self.factors = follow_up, pieces, factors
        in_time = _terms_in_time(follow_up, pieces)
        terms = in_time | {name: _levels(codes) for name, codes in factors.items()}
        self.time_terms = tuple(in_time)
        self.in_time = _matrix(list(in_time.values()))
        self.in_spell = _matrix([terms[name] for name in factors])
        self._products = _products(self.in_time)
        self._by_level = self.in_spell.T.tocsr()
        self.precision = block_diag(*(term.precision for term in terms.values()))
        ends = np.cumsum([len(term.precision) for term in terms.values()])
        self.columns = dict(zip(terms, np.split(np.arange(ends[-1]), ends[:-1]), strict=True))
        self._split = self.in_time.shape[1]
        self._spell_starts = np.append(0, np.cumsum(np.bincount(pieces.spell)))
        ones, places = np.ones(pieces.spell.size), np.arange(pieces.spell.size, dtype=np.int32)
        self._of_spell = csr_array((ones, places, self._spell_starts.astype(np.int32)))
        self.observed = self.per_column(pieces.failures)

    def start(self) -> Solution:
        """One rate for all, to search from."""
        coefficients = np.zeros(len(self.precision))
        rate = self.pieces.failures.sum() / self.pieces.exposure.sum()
        coefficients[self.columns["calendar"]] = np.log(rate)
        expected = rate * self.pieces.exposure
        is_free = np.ones(coefficients.size, bool)
        return Solution(is_free, coefficients, expected, self.information(expected), self.precision)

    def solve(self, is_free: Flags, precision: Floats, near: Solution) -> Solution:
        """`near` is another solution, to search from."""
        design = _FreeColumns(self, is_free, precision, near)
        fit = fit_poisson(design, near.coefficients[is_free], TOLERANCE)
        coefficients = design.padded(fit.coefficients)
        expected = design.by_piece(fit.coefficients)
        information = self.information(expected)
        return Solution(is_free, coefficients, expected, information, precision, fit.is_converged)

    def expected(self, coefficients: Floats) -> Floats:
        in_spell = self.in_spell @ coefficients[self._split :]
        log_rate = self.in_time @ coefficients[: self._split] + in_spell[self.pieces.spell]
        return np.asarray(self.pieces.exposure * np.exp(log_rate))

    def per_column(self, counts: Floats) -> Floats:
        """X'counts, for counts by piece."""
        in_spell = self._by_level @ self.per_spell(counts)
        return np.append(self.in_time.T @ counts, in_spell)

    def information(self, expected: Floats) -> Floats:
        half = (self._products @ expected).reshape(self._split, self._split)
        within_time = half + half.T
        by_spell = self._rows_per_spell(_scaled(self.in_time, expected)).toarray()
        across = self.in_spell.T @ by_spell
        within_spell = (self._by_level @ _scaled(self.in_spell, self.per_spell(expected))).toarray()
        return np.block([[within_time, across.T], [across, within_spell]])

    def car_scores(self, expected: Floats) -> csr_array:
        """Each car's part of the score: one row per car, for the sandwich estimator."""
        residuals, car = self.pieces.failures - expected, self.follow_up.car
        of_car = csr_array((np.ones(car.size), (car, np.arange(car.size))))
        in_time = self._rows_per_spell(_scaled(self.in_time, residuals))
        in_spell = _scaled(self.in_spell, self.per_spell(residuals))
        return csr_array(hstack([of_car @ in_time, of_car @ in_spell], format="csr"))

    def own_predictor(self, directions: Floats, cohort: Counts) -> Floats:
        """For each piece, its row of the design times the direction (column) of its cohort."""

        def product(matrix: csr_array, coefficients: Floats, own: Counts) -> Floats:
            columns = matrix.indices.reshape(own.size, -1)
            chosen = coefficients.ravel()[columns * coefficients.shape[1] + own[:, None]]
            return np.asarray(np.einsum("ij,ij->i", chosen, matrix.data.reshape(own.size, -1)))

        spell = self.pieces.spell
        in_spell = product(self.in_spell, directions[self._split :], cohort)
        return product(self.in_time, directions[: self._split], cohort[spell]) + in_spell[spell]

    def per_spell(self, values: Floats) -> Floats:
        return np.asarray(self._of_spell @ values)

    def _rows_per_spell(self, matrix: csr_array) -> csr_array:
        """A spell's pieces are adjacent, so their rows can be joined. Equal columns then add up."""
        shape = (self._spell_starts.size - 1, matrix.shape[1])
        return csr_array((matrix.data, matrix.indices, matrix.indptr[self._spell_starts]), shape)


class _FreeColumns:
    """The design for `fit_poisson`. The priors link the columns, so they are added in here."""

    def __init__(
        self, regression: RateRegression, is_free: Flags, precision: Floats, near: Solution
    ) -> None:
        self._regression, self._is_free, self._near = regression, is_free, near
        self._precision = precision[np.ix_(is_free, is_free)]
        self.terms = [Term("free", int(is_free.sum()))]
        self.observed = regression.observed[is_free]
        self._latest = near.coefficients, near.expected

    def padded(self, coefficients: Floats) -> Floats:
        padded = np.zeros(self._is_free.size)
        padded[self._is_free] = coefficients
        return padded

    def by_piece(self, coefficients: Floats) -> Floats:
        """The expected failures. The search asks for those of one point several times."""
        padded = self.padded(coefficients)
        if not np.array_equal(padded, self._latest[0]):
            self._latest = padded, self._regression.expected(padded)
        return self._latest[1]

    def expected(self, coefficients: Floats) -> tuple[float, Floats]:
        expected = self.by_piece(coefficients)
        pull = self._precision @ coefficients
        total = float(expected.sum() + coefficients @ pull / 2)
        return total, self._regression.per_column(expected)[self._is_free] + pull

    def information(self, coefficients: Floats) -> Floats:
        information = self._near.information  # near enough for the first step
        if not np.array_equal(coefficients, self._near.coefficients[self._is_free]):
            information = self._regression.information(self.by_piece(coefficients))
        return information[np.ix_(self._is_free, self._is_free)] + self._precision


def _terms_in_time(follow_up: FollowUp, pieces: Pieces) -> dict[str, _Term]:
    spell, day = pieces.spell, pieces.middle
    steps = _random_walk(np.full(pieces.step_starts.size - 2, CALENDAR_STEP_SD))
    terms = {
        "age": _curve(np.maximum(day - follow_up.built[spell], 0)),
        "calendar": _Term([pieces.step], [np.ones(day.size)], steps),
    }
    has_repairs = not np.isnan(follow_up.next_repair).all()
    if has_repairs or (follow_up.repaired > follow_up.built).any() or np.ptp(follow_up.run):
        terms["since_repair"] = _repair_cycle(follow_up, pieces)
    is_rough = day < follow_up.rough_until[spell]
    if is_rough.any():
        quarters_left = np.ceil((follow_up.rough_until[spell] - day) / (3 * DAYS_PER_MONTH))
        terms["build_date_precision"] = _levels((quarters_left * is_rough).astype(np.int64))
    return terms


def _repair_cycle(follow_up: FollowUp, pieces: Pieces) -> _Term:
    """A curve in the time or km since the planned repair.

    Before a car's first repair on record, the time left until it shows as well where the car is in
    its cycle, and has a curve of its own. The cars with no repair on record share one level.
    """
    spell, day = pieces.spell, pieces.middle
    since = (day - follow_up.repaired[spell]) * follow_up.run[spell]
    until = np.where(np.isnan(since), follow_up.next_repair[spell] - day, np.nan)
    columns, share = np.zeros(day.size, np.int64), np.zeros(day.size)
    blocks = [np.full((1, 1), FLAT_PRECISION)]
    for days in (since, until):
        if (is_known := ~np.isnan(days)).any():
            curve = _curve(days[is_known].clip(0))
            columns[is_known] = curve.columns[0] + sum(map(len, blocks))
            share[is_known] = curve.weights[1]
            blocks.append(curve.precision)
    return _Term([columns, columns + (share > 0)], [1 - share, share], block_diag(*blocks))


def _curve(days: Floats) -> _Term:
    months = days / DAYS_PER_MONTH
    spacing = max(12, months.max() / MOST_LATER_KNOTS)
    later = np.arange(EARLY_KNOTS_IN_MONTHS[-1], months.max() + 2 * spacing, spacing)
    knots = np.union1d(EARLY_KNOTS_IN_MONTHS, later)
    knots = knots[
        knots.searchsorted(months.min(), "right") - 1 : knots.searchsorted(months.max(), "right")
        + 1
    ]
    place = np.interp(months, knots, np.arange(knots.size))
    left = np.minimum(place.astype(np.int64), knots.size - 2)
    # A Weibull hazard is straight in ln age, so it changes fastest among the youngest knots.
    precision = _random_walk(KNOT_SD + LOG_AGE_SLOPE_SD * np.diff(np.log(knots + 0.5)))
    # The calendar carries the common level, so the curve's mean is held near 0.
    precision += FLAT_PRECISION / knots.size**2
    return _Term([left, left + 1], [left + 1 - place, place - left], precision)


def _random_walk(step_sds: Floats) -> Floats:
    differences = np.diff(np.eye(step_sds.size + 1), axis=0) / step_sds[:, None]
    return differences.T @ differences


def _levels(codes: Counts) -> _Term:
    return _Term([codes], [np.ones(codes.size)], np.eye(codes.max() + 1) / LEVEL_SD**2)


def _matrix(terms: list[_Term]) -> csr_array:
    """Every row has the same number of entries."""
    offsets = np.cumsum([0, *(len(term.precision) for term in terms)])
    columns = [x + at for term, at in zip(terms, offsets, strict=False) for x in term.columns]
    weights = np.column_stack([x for term in terms for x in term.weights])
    starts = np.arange(0, weights.size + 1, len(columns), dtype=np.int32)
    entries = weights.ravel(), np.column_stack(columns).astype(np.int32).ravel(), starts
    return csr_array(entries, (len(weights), offsets[-1]))


def _products(matrix: csr_array) -> csc_array:
    """The operator that takes weights w to half of X' diag(w) X, flattened: add its transpose."""
    rows, size = matrix.shape
    columns, weights = (x.reshape(rows, -1) for x in (matrix.indices, matrix.data))
    first, second = np.triu_indices(columns.shape[1])
    places, products = (x.take(first, axis=1) for x in (columns, weights))
    places *= size
    places += columns.take(second, axis=1)
    products *= weights.take(second, axis=1)
    products /= 1 + (first == second)
    starts = np.arange(0, places.size + 1, first.size, dtype=np.int32)
    return csc_array((products.ravel(), places.ravel(), starts), (size * size, rows))


def _scaled(matrix: csr_array, row_factors: Floats) -> csr_array:
    data = np.repeat(row_factors, matrix.data.size // row_factors.size)
    data *= matrix.data
    return csr_array((data, matrix.indices, matrix.indptr), matrix.shape)
