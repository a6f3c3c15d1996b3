"""Cutting a study's lives from the records: in days, then on its clock, then at its horizon."""

from itertools import chain
from typing import Any

import pyarrow as pa

from schemas.settings import Study
from schemas.tables.lives import ENUMS, LIFETIMES
from transforms.cohorts.calendar_lives import cut_lives
from transforms.cohorts.membership import extra_sql, where_sql
from transforms.cohorts.mileage import FleetMileage, measure_in_km
from transforms.cohorts.records.sorted_records import Records
from transforms.cohorts.timeline import Timeline
from warehouse.memory import release_memory
from warehouse.queries import Connection, load_sql
from warehouse.records.workspace import text_as_dictionaries


def write_lifetimes(
    db: Connection,
    name: str,
    study: Study,
    codes: list[int],
    records: Records,
    timeline: Timeline,
    mileage: FleetMileage | None,
) -> float | None:
    """Add the study's rows to `lifetimes`. Returns the daily run of a life with none of its own."""
    lives = cut_lives(records, timeline, study, codes)
    table, km_per_day = lives.as_table(timeline), None
    parameters: dict[str, Any] = {"horizon": study.horizon, "horizon_days": study.horizon_days}
    if mileage and study.clock == "km":
        in_km, km_per_day = measure_in_km(lives, timeline, mileage, study.km_per_day)
        for column, cells in in_km.items():
            table = table.append_column(column, pa.array(cells, from_pandas=True))  # NaN is NULL
        ages, parameters["km_per_day"] = "ages_in_km", km_per_day
    else:
        ages, parameters["days_per_unit"] = "ages_in_time", study.days_per_unit
    extra = extra_sql(chain(*study.attributes_by_key.values()))
    with_cars = load_sql(__package__, "lives", extra=extra, **ENUMS)
    del lives
    release_memory(db)
    db.register("measured_lives", table)
    insert = (
        f"INSERT INTO {LIFETIMES.table.path} BY NAME "
        f"WITH lives AS ({with_cars}), aged_lives AS ({load_sql(__package__, ages, **ENUMS)}) "
        f"FROM ({load_sql(__package__, 'lifetimes', **ENUMS)}) WHERE {where_sql(db, study)}"
    )
    with text_as_dictionaries(db):
        db.execute(insert, parameters | {"study": name})
    db.unregister("measured_lives")
    return km_per_day
