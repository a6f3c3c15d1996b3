"""The reference samples, column by column."""

import csv

import numpy as np


def columns(shared, name):
    with (shared / "reference" / "life" / f"{name}.csv").open() as file:
        rows = list(csv.DictReader(file))
    return {key: np.array([float(row[key]) for row in rows]) for key in rows[0]}


def expected(shared, dataset, quantity):
    """The computed value, which comes before any published one."""
    with (shared / "reference" / "life" / "expected.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if row["dataset"] == dataset]
    return next(float(row["value"]) for row in rows if row["quantity"] == quantity)
