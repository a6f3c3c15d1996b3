"""The watched cars as the table `car_rows`, and as arrays in the same order."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from estimators.arrays import Counts, Flags
from schemas.tables.lives import ENUMS
from transforms.cohorts.membership import extra_sql
from transforms.cohorts.records.staging import create_table
from warehouse.queries import Connection, load_sql


@dataclass(frozen=True, eq=False)
class Cars:
    """One row for each watched car, in the order of their numbers."""

    built: Counts
    """The day of build; the middle, if that is rough."""
    watched_from: Counts
    last_day: Counts
    build_width: Counts
    """The days that a rough build date may stand for; else 0."""
    is_built_in_period: Flags
    is_dated_by_year: Flags
    is_in_service: Flags

    @property
    def size(self) -> int:
        return self.built.size

    @property
    def first_day(self) -> Counts:
        return np.maximum(self.built, self.watched_from)


def number_cars(db: Connection, attributes: Iterable[str]) -> Cars:
    """Leaves the table `car_rows`, with the built-in attributes and these."""
    query = load_sql(__package__, "car_rows", extra=extra_sql(attributes), **ENUMS)
    create_table(db, "car_rows", query)
    columns = db.execute(load_sql(__package__, "car_days")).fetchnumpy()
    return Cars(**{name: np.asarray(cells) for name, cells in columns.items()})
