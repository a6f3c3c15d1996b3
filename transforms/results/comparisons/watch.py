"""A study's time in service and its factors, as a comparison needs them."""

from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from estimators.arrays import Counts, Flags, Floats, Numbers
from estimators.comparisons.follow_up import FollowUp, Pieces, calibrate, sampling_chances
from estimators.comparisons.rate_regression import RateRegression
from estimators.rates.spells import IN_REPAIR, LIFE_ENDED, UNKNOWN, Spells, month_of
from schemas.period import DAYS_PER_MONTH
from transforms.cohorts.membership import BUILT_IN, text_sql
from transforms.results.context import Context, FittedStudy
from transforms.results.estimated_mileage import read_runs
from transforms.results.queries import fetch_frame
from transforms.results.rates.histories import StudyHistories, read_histories
from warehouse.queries import Connection, load_sql

KINDS_OF_CAR = ("car_type", "model")
ALWAYS_HELD_EQUAL = (*KINDS_OF_CAR, "plant", "depot")
MOST_COHORTS = 2000
# The rarer values of a factor that is held equal share one level.
MOST_LEVELS = 400
# With shorter records, no age is seen in two whole years of the calendar.
LEAST_MONTHS_FOR_BUILD_YEARS = 24
# A car that is younger than this when the records begin has had no planned repair yet.
UNREPAIRED_MONTHS = 24


@dataclass(frozen=True, eq=False)
class Watch:
    """`spells` has every car. The regression has a sample of them if they are very many."""

    histories: StudyHistories
    spells: Spells
    has_short_records: bool
    regression: RateRegression | None
    """None if no car has failed."""
    levels: dict[str, Counts]
    """For each grouping in the regression, the code in `spells` of each of its levels."""
    is_km_guessed: Flags
    """For each spell of the regression."""

    def labels(self, grouping: str) -> list[str]:
        """The cohorts that are levels of the regression, in its order."""
        return [self.histories.levels[grouping][code] for code in self.levels[grouping]]

    def held_equal(self, attributes: tuple[str, ...]) -> list[str]:
        """The factors that a grouping by these attributes is judged within."""
        assert self.regression is not None
        factors, found = self.regression.factors, []
        cohort = factors["+".join(attributes)]
        for name, codes in factors.items():
            if name == "build_year":
                is_held = self.has_short_records and name in attributes and len(attributes) > 1
            elif name in KINDS_OF_CAR and not set(attributes) <= set(KINDS_OF_CAR):
                is_held = True  # one plant's gondolas are set against other gondolas
            elif (
                name in attributes or "+" in name or (name, attributes) == ("model", ("car_type",))
            ):
                is_held = False
            else:  # a column of the user's that only subdivides the cohorts is part of them
                is_held = name in BUILT_IN or not _is_nested(codes, cohort)
            if is_held and codes.any():
                found.append(name)
        return found


def read_watch(context: Context, study: FittedStudy) -> Watch:
    settings, period = study.settings, context.period
    histories = read_histories(context, study.name)
    spells = _studied_spells(context.db, histories, study)
    months = ((period.as_of - period.observed_from).days + 1) / DAYS_PER_MONTH
    has_short_records = round(months) < LEAST_MONTHS_FOR_BUILD_YEARS
    groupings = [x for x in settings.groupings if len(histories.levels[x]) <= MOST_COHORTS]
    if not (spells.failed_spell.size and groupings):
        return Watch(histories, spells, has_short_records, None, {}, np.zeros(0, bool))

    whole, cohorts = _follow_up(spells), [spells.groups[x] for x in groupings]
    step = whole.step_months()
    chance = sampling_chances(whole, step, cohorts)[spells.car]
    is_drawn = _lots(histories.car_numbers)[spells.car] < chance
    follow_up = replace(whole, weight=1 / chance).only(is_drawn)
    cars, car = np.unique(follow_up.car, return_inverse=True)
    numbers = histories.car_numbers.gather(cars)
    own_columns = [x for x in settings.effects if x not in (*BUILT_IN, *settings.groupings)]
    details = _car_details(context.db, numbers, own_columns)
    follow_up = replace(follow_up, car=car, rough_until=details["rough_until"].to_numpy()[car])
    is_guessed = np.zeros(car.size, bool)
    if settings.clock == "km":
        run, is_guessed = read_runs(context.db, study.name, numbers.gather(car), follow_up.end - 1)
        # A counter that stands still must not leave a failure with no km at all.
        typical = float(np.median(run[run > 0])) if run.any() else 1.0
        follow_up = replace(follow_up, run=np.maximum(run / typical, 0.01))

    factors = {
        x: _commonest(spells.groups[x][is_drawn]) for x in ALWAYS_HELD_EQUAL if x in spells.groups
    }
    for place, name in enumerate(own_columns):
        factors[name] = _commonest(details[f"column_{place}"].rank("dense").to_numpy()[car])
    if has_short_records:
        factors["build_year"] = _commonest(month_of(follow_up.built) // 12)
    levels = {}
    for name in groupings:
        levels[name], factors[name] = np.unique(spells.groups[name][is_drawn], return_inverse=True)
    pieces = Pieces.of(follow_up, step)
    if not is_drawn.all():
        pieces = calibrate(pieces, whole, is_drawn, follow_up.weight, cohorts)
    regression = RateRegression(follow_up, pieces, factors)
    return Watch(histories, spells, has_short_records, regression, levels, is_guessed)


def _studied_spells(db: Connection, histories: StudyHistories, study: FittedStudy) -> Spells:
    """The study's lives up to the horizon, past their first failures too, less the days in repair.

    A study from build follows its cars through their planned repairs as well, unless it is in km,
    which a repair resets.
    """
    spells, settings = histories.spells, study.settings
    follows_cars = settings.origin == "build" and settings.clock != "km"
    start, end = np.maximum(spells.start, spells.origin), spells.end
    if settings.horizon:
        horizon_days: Numbers | None = settings.horizon_days
        if horizon_days is None:
            runs, _ = read_runs(db, study.name, histories.car_numbers.gather(spells.car), end - 1)
            horizon_days = settings.horizon / np.maximum(runs, 1e-3)
        origin = spells.built if follows_cars else spells.origin
        end = np.minimum(end, origin + horizon_days + 1).astype(end.dtype)
    spell, day = spells.failed_spell, spells.failed_day
    is_counted = (start[spell] <= day) & (day < end[spell])
    cut = replace(
        spells, start=start, end=end, failed_spell=spell[is_counted], failed_day=day[is_counted]
    )
    cut = replace(cut, ending=np.where(end < spells.end, LIFE_ENDED, spells.ending))
    return cut.take((spells.is_life | follows_cars) & (end > start))


def _follow_up(spells: Spells) -> FollowUp:
    is_unknown = spells.kind == UNKNOWN
    is_young = spells.start - spells.built < UNREPAIRED_MONTHS * DAYS_PER_MONTH
    ones = np.broadcast_to(1.0, spells.size)  # they take no memory
    return FollowUp(
        spells.car,
        spells.start,
        spells.end,
        spells.built,
        rough_until=spells.built,
        repaired=np.where(is_unknown, np.where(is_young, spells.built, np.nan), spells.origin),
        next_repair=np.where(spells.ending == IN_REPAIR, spells.end, np.nan),
        run=ones,
        weight=ones,
        failed_spell=spells.failed_spell,
        failed_day=spells.failed_day,
    )


def _lots(car_numbers: pl.Series) -> Floats:
    """A number in [0, 1) for each car. It is the same every night, so that the sample is too."""
    return np.asarray(car_numbers.hash(0).to_numpy() / 2.0**64)


def _car_details(db: Connection, numbers: pl.Series, columns: list[str]) -> pl.DataFrame:
    own = "".join(f", {text_sql(name)} AS column_{place}" for place, name in enumerate(columns))
    db.register("compared_cars", pl.DataFrame({"car_number": numbers}).with_row_index())
    details = fetch_frame(db, load_sql(__package__, "car_details", own_columns=own))
    db.unregister("compared_cars")
    return details


def _commonest(codes: Counts) -> Counts:
    """The codes numbered anew from 0, the commonest first."""
    codes = codes - codes.min()
    order = np.argsort(-np.bincount(codes), kind="stable")
    return np.asarray(np.argsort(order).clip(max=MOST_LEVELS - 1)[codes])


def _is_nested(codes: Counts, cohort: Counts) -> bool:
    """True if each level occurs in one cohort alone."""
    cohort_of_level = np.zeros(codes.max() + 1, np.int64)
    cohort_of_level[codes] = cohort
    return bool((cohort_of_level[codes] == cohort).all())
