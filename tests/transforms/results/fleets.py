"""Small fleets, run from their records to the decisions' rows."""

from pathlib import Path

import numpy as np

from schemas.project import Project
from schemas.tables import KEPT_RESULTS, RESULTS
from tests.transforms.cohorts.records import Records, car, fault
from transforms.results.analyses import ANALYSES
from transforms.results.context import Context
from transforms.results.fits import fit_studies
from warehouse.queries import load_sql
from warehouse.results import keep_history


class Fleet(Records):
    def __init__(self):
        super().__init__()
        for result in RESULTS:
            self.db.execute(f"CREATE VIEW {result.name} AS FROM {result.table.path}")
        for result in KEPT_RESULTS:
            query = load_sql("warehouse", "history").format(table=result.history_table.path)
            self.db.execute(f"CREATE VIEW {result.history} AS {query}")

    def fit(self, *records, **settings):
        self.build(*records, **settings)
        studies = fit_studies(self.db, self.settings, {"s": self.cohorts})
        return Context(self.db, Project(Path()), self.settings, self.period, studies, self.history)

    def run(self, *records, **settings):
        context = self.fit(*records, **settings)
        for name in ("norms", "changes", "rates", "comparisons", "forecasts", "repair intervals"):
            ANALYSES[name](context).write(self.db)
        return self

    def keep(self):
        keep_history(self.db, self.period.as_of, run_id=1)

    def forget(self):
        self.db.execute("DELETE FROM history.studies")
        for result in KEPT_RESULTS:
            self.db.execute(f"DELETE FROM {result.history_table.path}")

    def tuples(self, query):
        return self.db.execute(query).fetchall()

    def row(self, query):
        [row] = self.rows(query)
        return row


def batch(name, size, scale, shape=2, built=0, **cells):
    """Cars whose lives are the Weibull law's quantiles, so that no luck enters a test."""
    days = np.ceil(scale * (-np.log1p(-(np.arange(size) + 0.5) / size)) ** (1 / shape))
    cars = [car(f"{name}{x:04}", built, **{"plant": name, **cells}) for x in range(size)]
    return cars, [fault(f"{name}{x:04}", built + int(days[x]), 150) for x in range(size)]


def joined(*batches):
    """The cars of them all, and their faults."""
    return [[row for rows in of_a_kind for row in rows] for of_a_kind in zip(*batches, strict=True)]
