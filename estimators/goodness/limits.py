"""Where each failed life would have ended without its failure, for a sample that does not say."""

import numpy as np

from estimators.arrays import Floats
from estimators.sample import Sample
from estimators.tally import Tally

_MOST_DRAWS = 500_000


def with_drawn_limits(sample: Sample, random: np.random.Generator) -> tuple[Sample, Floats]:
    """The same lives in finer rows, and a limit for each row.

    A survivor's limit is its age. A failure's is drawn from the Kaplan-Meier estimate of the
    censoring, given that it is later (Davison and Hinkley, Bootstrap Methods, 1997, section 3.5).
    """
    if not sample.censored:
        return sample, np.full(sample.time.size, np.inf)
    sample = _split_failures(sample)
    failed = sample.is_failure
    # A window of records ends lives at a like time after entry; a horizon, at a like age.
    is_window = _spread(sample, sample.time - sample.entry) < 0.99 * _spread(sample, sample.time)
    limit = sample.time.copy()
    if is_window:
        # Rounded, so that equal watches tie in any unit.
        watched = np.round((sample.time - sample.entry) / sample.oldest_age, 11)
        lengths = _draw(Sample(watched, ~failed, np.zeros(failed.size), sample.count), random)
        ends = sample.entry[failed] + lengths * sample.oldest_age
        limit[failed] = np.minimum(ends, sample.oldest_age)
    else:
        limit[failed] = _draw(Sample(sample.time, ~failed, sample.entry, sample.count), random)
    return sample, np.maximum(limit, sample.time)


def _draw(watch: Sample, random: np.random.Generator) -> Floats:
    """Here the event is the end of a watch. For each row without one: an end at or past its age."""
    ends = watch.failed
    # A life that failed at an age says nothing of whether its watch would have ended then.
    tied = watch.exits.count[watch.exits.age.searchsorted(ends.age)] - ends.count
    steps = -np.log1p(-ends.count / (watch.at_risk(ends.age) - tied))
    hazard = np.append(0, np.cumsum(np.minimum(steps, 50)))
    passed = hazard[ends.age.searchsorted(watch.time[~watch.is_failure])]
    drawn = hazard.searchsorted(passed + random.exponential(size=passed.size)) - 1
    return np.asarray(np.append(ends.age, np.inf)[drawn])


def _spread(sample: Sample, ages: Floats) -> float:
    """The mean distance of the survivors' ages from their median."""
    tally = Tally.of(ages[~sample.is_failure], sample.count[~sample.is_failure])
    median = tally.age[tally.count.cumsum().searchsorted(sample.censored / 2)]
    return float(abs(tally.age - median) @ tally.count / sample.censored)


def _split_failures(sample: Sample) -> Sample:
    """One row for each failure, in an order that does not depend on how the rows were given."""
    failed = np.flatnonzero(sample.is_failure & (sample.count > 0))
    failed = failed[np.lexsort((sample.entry[failed], sample.time[failed]))]
    count = sample.count[failed]
    parts = np.minimum(count, max(1, _MOST_DRAWS // failed.size))
    rank = np.arange(parts.sum()) - np.repeat(parts.cumsum() - parts, parts)
    shares = (np.repeat(count, parts) + rank) // np.repeat(parts, parts)
    survivors = np.flatnonzero(~sample.is_failure)
    rows = np.append(np.repeat(failed, parts), survivors)
    counts = np.append(shares, sample.count[survivors])
    return Sample(sample.time[rows], sample.is_failure[rows], sample.entry[rows], counts)
