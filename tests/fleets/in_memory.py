"""The computing stages of a run on a simulated fleet, with no files and no Prefect."""

from dataclasses import dataclass
from pathlib import Path

import duckdb
import polars as pl

from schemas.project import Project
from schemas.settings import Settings
from transforms.cohorts.build import build_cohorts
from transforms.cohorts.cohort import Cohort
from transforms.cohorts.period import settle_period
from transforms.ingest.classifier import install_classifier
from transforms.results.analyses import ANALYSES
from transforms.results.context import Context
from transforms.results.fits import fit_studies
from warehouse.catalog import create_tables, create_views
from warehouse.queries import fetch_rows

STUDY = "s"
_CURRENT = "true AS is_current, row_number() OVER () AS version_id"
_STORED_AS = {
    "cars": ("store.register", "1 AS load_id"),
    "faults": ("store.fault_versions", f"1 AS load_id, {_CURRENT}, false AS cancelled"),
    "mileage": ("store.mileage_versions", f"1 AS load_id, {_CURRENT}"),
}


@dataclass(frozen=True)
class Results:
    """Every view of the warehouse, after the stages that were asked for."""

    context: Context
    cohorts: tuple[Cohort, ...] = ()

    @property
    def db(self):
        return self.context.db

    def frame(self, query) -> pl.DataFrame:
        return self.db.sql(query).pl()

    def rows(self, query):
        return fetch_rows(self.db, query)

    def row(self, query):
        [row] = self.rows(query)
        return row

    def tuples(self, query):
        return self.db.execute(query).fetchall()


def empty_warehouse():
    db = duckdb.connect(config={"threads": 1})
    create_tables(db)
    create_views(db)
    return db


def compute(fleet, study, *, analyses=None, feed=None, as_of=None, fit=True, db=None) -> Results:
    """Run one study, named `s`, on anything with the frames `cars`, `faults` and `mileage`.

    `analyses` names the entries of `ANALYSES` to run; by default, all. With `fit=False` the run
    stops at the cohorts. Passing the `db` of an earlier call saves making a warehouse.
    """
    db = db or empty_warehouse()
    for name, (table, bookkeeping) in _STORED_AS.items():
        db.register("simulated", getattr(fleet, name))
        db.execute(f"DELETE FROM {table}")
        db.execute(f"INSERT INTO {table} BY NAME SELECT *, {bookkeeping} FROM simulated")
        db.unregister("simulated")
    project, settings = Project(Path()), Settings(feed=feed or {}, studies={STUDY: study})
    install_classifier(db, project, settings)
    period = settle_period(db, settings.feed, as_of)
    built = build_cohorts(db, settings, period, run_id=1)
    studies = fit_studies(db, settings, built.cohorts) if fit else {}
    context = Context(db, project, settings, period, studies, built.history)
    for name, analyse in ANALYSES.items():
        if fit and (analyses is None or name in analyses):
            analyse(context).write(db)
    return Results(context, built.cohorts[STUDY])
