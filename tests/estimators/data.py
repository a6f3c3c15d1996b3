"""Samples for the estimators' tests."""

import csv

import numpy as np

from estimators.law import Distribution
from estimators.laws import LAWS
from estimators.sample import Sample


def sample_of(failed=(), running=()):
    return Sample.of([*failed, *running], [1] * len(failed) + [0] * len(running))


def weibull(shape, scale):
    return Distribution(LAWS["weibull"], np.log(scale), 1 / shape)


def scaled(sample, factor):
    return Sample.of(sample.time * factor, sample.is_failure, sample.entry * factor, sample.count)


def windowed(seed, lives, entries, window, law=None):
    """Lives that enter at even chances between two ages and are watched for a fixed time."""
    random, law = np.random.default_rng(seed), law or weibull(1.5, 100)
    entry = random.uniform(*entries, lives)
    age = law.age_at(law.cumulative_hazard(entry) + random.exponential(size=lives))
    return Sample.of(np.minimum(age, entry + window), age <= entry + window, entry)


def read_rows(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def reference_sample(shared, name):
    """A file of ../shared/reference/life, or its `name:group=1`, and each row's mode."""
    file, _, choice = name.partition(":")
    column, _, value = choice.partition("=")
    rows = read_rows(shared / "reference/life" / f"{file}.csv")
    rows = [row for row in rows if column != "group" or row["group"] == value]
    defaults = {"time": None, "event": None, "entry": 0, "count": 1}
    columns = ([float(row.get(key, default)) for row in rows] for key, default in defaults.items())
    return Sample.of(*columns), np.array([row.get("mode", "") for row in rows])
