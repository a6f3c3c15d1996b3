"""Creating the temporary relations of this package from its `.sql` files."""

from datetime import date
from typing import Any

from schemas.period import Period
from warehouse.queries import Connection, fetch_value, load_sql


def query(name: str, period: Period, **fragments: str) -> str:
    """A view takes no parameters, so the period is written into the text."""
    days = {key: date_sql(day) for key, day in vars(period).items()}
    return load_sql(__package__, name, **days, **fragments)


def date_sql(day: date) -> str:
    return f"DATE '{day.isoformat()}'"


def create_view(db: Connection, name: str, sql: str) -> None:
    db.execute(f"CREATE OR REPLACE TEMP VIEW {name} AS {sql}")


def create_table(db: Connection, name: str, sql: str, **parameters: Any) -> int:
    """Keep a query's rows, and count them."""
    return int(fetch_value(db, f"CREATE OR REPLACE TEMP TABLE {name} AS {sql}", parameters))


def with_changes(records: str, changed: str) -> str:
    """The records, with each of those in the table `changed` replaced by its rows there."""
    return (
        f"FROM {records} ANTI JOIN {changed} USING (car_number, recorded_on, is_planned) "
        f"UNION ALL BY NAME FROM {changed}"
    )
