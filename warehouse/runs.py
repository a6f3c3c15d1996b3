"""Writing the table behind `runs`."""

from collections.abc import Sequence

from schemas.period import Period
from schemas.settings import Settings
from schemas.version import VERSION
from warehouse.attempts import Attempt
from warehouse.queries import Connection, fetch_value


def next_run_id(db: Connection) -> int:
    return int(fetch_value(db, "SELECT coalesce(max(run_id), 0) + 1 FROM meta.runs"))


def record_run(
    db: Connection,
    run_id: int,
    attempt: Attempt,
    period: Period | None,
    settings: Settings,
    forced: bool = False,
    overruled: Sequence[str] = (),
) -> None:
    db.execute(
        "INSERT INTO meta.runs VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9)",
        [
            run_id,
            attempt.kind,
            period and period.as_of,
            period and period.observed_from,
            attempt.started_at.replace(tzinfo=None),
            forced,
            list(overruled),
            VERSION,
            settings.model_dump_json(),
        ],
    )
