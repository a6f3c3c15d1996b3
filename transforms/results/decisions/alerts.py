"""Alerts on what changed since an earlier date, and the limit that keeps any kind readable."""

from collections.abc import Sequence
from datetime import date

from transforms.results.decisions.queries import sql
from transforms.results.rows import Rows
from warehouse.queries import Connection, Row, fetch_rows, fetch_value

MAX_ALERTS = 10


def add_alerts(rows: Rows, study: str, topic: str, alerts: Sequence[Row]) -> None:
    """Raise the first few, most pressing first, and count the rest. Each has a `kind`."""
    for alert in alerts[:MAX_ALERTS]:
        details = {name: value for name, value in alert.items() if name != "kind"}
        rows.alert(alert["kind"], study=study, **details)
    if len(alerts) > MAX_ALERTS:
        rows.alert(f"more_{topic}", study=study, count=len(alerts) - MAX_ALERTS)


def add_change_alerts(rows: Rows, db: Connection, study: str) -> None:
    """Set the results against those of the latest earlier date with the same settings."""
    earlier: date | None = fetch_value(db, sql("earlier_date"), {"study": study})
    if earlier is None:
        return
    for topic in ("moved_indicators", "lost_norms"):
        changes = fetch_rows(db, sql(topic), {"study": study, "earlier": earlier})
        add_alerts(rows, study, topic, changes)
