"""Cutting a study's lives from the records."""

from typing import Any

from schemas.period import Period
from schemas.settings import Study
from schemas.tables.lives import LIFETIMES
from transforms.cohorts.codes import first_code_sql
from transforms.cohorts.membership import extra_columns, where_sql
from warehouse.queries import Connection, fetch_value, load_sql


def write_lifetimes(
    db: Connection, name: str, study: Study, codes: list[int], period: Period
) -> float | None:
    """Add the study's rows to `lifetimes`. Returns the daily run of a life with no reading."""
    _stage(
        db,
        "calendar_lives",
        _sql("calendar_lives").format(first_studied_code=first_code_sql(codes)),
        begins_at_repairs=study.origin == "planned_repair",
        observed_from=period.observed_from,
        as_of=period.as_of,
    )
    parameters: dict[str, Any] = {
        "study": name,
        "horizon": study.horizon,
        "days_per_unit": study.days_per_unit,
        "extra_columns": extra_columns(study),
    }
    if study.clock == "km":
        parameters["km_per_day"] = _measure_mileage(db, study, period)
    ages = _sql("ages_in_km" if study.clock == "km" else "ages_in_time")
    db.execute(
        f"INSERT INTO {LIFETIMES.table.path} BY NAME WITH aged_lives AS ({ages}) "
        f"SELECT * FROM ({_sql('lifetimes')}) WHERE {where_sql(db, study)}",
        parameters,
    )
    db.execute("DROP TABLE calendar_lives; DROP TABLE IF EXISTS life_readings")
    return parameters.get("km_per_day")


def _measure_mileage(db: Connection, study: Study, period: Period) -> float | None:
    _stage(db, "life_readings", _sql("life_readings"), as_of=period.as_of)
    db.execute(_sql("km_on_day"))
    return study.km_per_day or fetch_value(db, "SELECT median(own_km_per_day) FROM life_readings")


def _stage(db: Connection, table: str, query: str, **parameters: Any) -> None:
    db.execute(f"CREATE OR REPLACE TEMP TABLE {table} AS {query}", parameters)


def _sql(name: str) -> str:
    return load_sql(__package__, name)
