"""The time in service that a comparison rests on, and its cutting into pieces by the calendar."""

from dataclasses import dataclass, fields, replace

import numpy as np

from estimators.arrays import Counts, Flags, Floats
from estimators.rates.spells import DAYS_PER_MONTH

STEPS_IN_MONTHS = (1, 2, 3, 6, 12)
USUAL_PIECES = 100_000  # a longer step is taken to stay near this
# Above the first number of pieces, cars are sampled down to the second.
MOST_PIECES, SAMPLED_PIECES = 1_500_000, 400_000
LEAST_PIECES_PER_SPELL = 3
ROUNDS_OF_RAKING = 5
# A month with this many expected failures is trusted as much as the rest of its step.
MONTH_PRIOR_FAILURES = 20


@dataclass(frozen=True, eq=False)
class FollowUp:
    """One row per spell: a car's time in service between planned repairs. Days count from 1970."""

    car: Counts
    start: Counts
    end: Counts
    """The car is at risk on the days from `start` to the one before `end`."""
    built: Counts
    rough_until: Counts
    """Before this day the car is so young that its rough build date leaves its age in doubt."""
    repaired: Floats
    """The day of the planned repair or the build that began the spell; NaN if it is unknown."""
    next_repair: Floats
    """The day of the planned repair that ends it; NaN if the records have none."""
    run: Floats
    """On the km clock, the daily run over the typical one. Else 1."""
    weight: Floats
    """How many cars this one stands for: 1 unless the cars are a sample."""
    failed_spell: Counts
    failed_day: Counts

    def only(self, is_kept: Flags) -> "FollowUp":
        """These spells, and the failures that fall within them."""
        spell, day = self.failed_spell, self.failed_day
        counts = is_kept[spell] & (self.start[spell] <= day) & (day < self.end[spell])
        names = (field.name for field in fields(self) if not field.name.startswith("failed"))
        kept = np.flatnonzero(is_kept)
        return replace(
            self,
            **{name: getattr(self, name)[kept] for name in names},
            failed_spell=(np.cumsum(is_kept) - 1)[spell[counts]],
            failed_day=day[counts],
        )

    def pieces_per_spell(self, step_months: int) -> Floats:
        return (self.end - self.start) / (step_months * DAYS_PER_MONTH) + 1

    def step_months(self) -> int:
        """The length of the calendar steps: a month, or more where the records are many."""
        months = float((self.end - self.start).mean()) / DAYS_PER_MONTH
        allowed = [step for step in STEPS_IN_MONTHS if step <= months / LEAST_PIECES_PER_SPELL]
        for step in allowed:
            if self.car.size * (months / step + 1) <= USUAL_PIECES:
                return step
        return max(allowed, default=1)


def sampling_chances(follow_up: FollowUp, step_months: int, groupings: list[Counts]) -> Floats:
    """For each car, its chance of being in a sample of `SAMPLED_PIECES`; all 1 if all fit.

    Each cohort gets an equal share, half of it for the cars that failed. So a small cohort stays
    whole, and so do the failures where they are rare (a case-cohort design; Prentice, 1986).
    """
    car = follow_up.car
    pieces = np.bincount(car, follow_up.pieces_per_spell(step_months))
    if pieces.sum() <= MOST_PIECES:
        return np.ones(pieces.size)
    has_failed = np.zeros(pieces.size, bool)
    has_failed[car[follow_up.failed_spell]] = True
    rarity = np.zeros(pieces.size)
    for cohort in groupings:
        stratum = 2 * cohort + has_failed[car]
        np.maximum.at(rarity, car, 1 / np.bincount(stratum)[stratum])
    scale = SAMPLED_PIECES / (rarity * pieces).sum()
    for _ in range(4):  # what the whole strata leave over goes to the others
        scale *= SAMPLED_PIECES / (np.minimum(scale * rarity, 1) * pieces).sum()
    return np.asarray(np.minimum(scale * rarity, 1))


@dataclass(frozen=True, eq=False)
class Pieces:
    """One row per spell and calendar step, in the order of the spells. All are weighted."""

    spell: Counts
    step: Counts
    """The place in `step_starts`."""
    middle: Floats
    exposure: Floats
    failures: Floats
    step_starts: Counts
    """The first day of each step, and the day after the last step."""

    @classmethod
    def of(cls, follow_up: FollowUp, step_months: int) -> "Pieces":
        days = np.arange(follow_up.start.min(), follow_up.end.max())
        month_of_day = days.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64)
        step_of_day = month_of_day // step_months - month_of_day[0] // step_months
        edges = np.append(np.flatnonzero(np.diff(step_of_day, prepend=-1)), days.size)
        start, end = follow_up.start - days[0], follow_up.end - days[0]
        failed_spell, failed_day = follow_up.failed_spell, follow_up.failed_day - days[0]

        first_step = step_of_day[start]
        count = step_of_day[end - 1] - first_step + 1
        offset = np.cumsum(count) - count - first_step
        spell = np.repeat(np.arange(count.size), count)
        step = np.arange(spell.size) - offset[spell]
        left, right = np.maximum(start[spell], edges[step]), np.minimum(end[spell], edges[step + 1])

        pace = follow_up.weight * follow_up.run
        arriving, leaving = (np.bincount(edge, pace, days.size + 1) for edge in (start, end))
        day_weights = _months_within_steps(
            np.bincount(failed_day, follow_up.weight[failed_spell], days.size).astype(float),
            np.cumsum(arriving - leaving)[:-1].clip(0),
            month_of_day - month_of_day[0],
            step_of_day,
        )
        elapsed = np.append(0, np.cumsum(day_weights))
        failed_piece = offset[failed_spell] + step_of_day[failed_day]
        return cls(
            spell,
            step,
            days[0] + (left + right) / 2,
            (elapsed[right] - elapsed[left]) * pace[spell],
            np.bincount(failed_piece, follow_up.weight[failed_spell], spell.size).astype(float),
            days[0] + edges,
        )


def calibrate(
    pieces: Pieces, whole: FollowUp, is_drawn: Flags, weight: Floats, groupings: list[Counts]
) -> Pieces:
    """A sample's pieces, scaled so that each cohort has its true failures and days in service.

    Then the luck of the draw reaches a ratio only through the mix of ages and factors. The bounds
    take no credit for this, so they are on the safe side. `weight` is for the drawn spells.
    """
    scales = []
    for totals in (
        np.bincount(whole.failed_spell, minlength=is_drawn.size),
        whole.end - whole.start,
    ):
        margins = [(cohort[is_drawn], np.bincount(cohort, totals)) for cohort in groupings]
        drawn, scale = totals[is_drawn] * weight, np.ones(weight.size)
        for _ in range(ROUNDS_OF_RAKING):
            for cohort, wanted in margins:
                found = np.bincount(cohort, drawn * scale, wanted.size)
                scale *= np.divide(wanted, found, out=np.ones(found.size), where=found > 0)[cohort]
        scales.append(scale[pieces.spell])
    return replace(
        pieces, failures=pieces.failures * scales[0], exposure=pieces.exposure * scales[1]
    )


def _months_within_steps(failures: Floats, at_risk: Floats, month: Counts, step: Counts) -> Floats:
    """For each day, its month's rate over its step's. So a long step still allows for winter."""
    rate = np.bincount(step, failures) / np.maximum(np.bincount(step, at_risk), 1e-9)
    observed, expected = np.bincount(month, failures), np.bincount(month, at_risk * rate[step])
    return np.asarray((observed + MONTH_PRIOR_FAILURES) / (expected + MONTH_PRIOR_FAILURES))[month]
