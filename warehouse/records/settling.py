"""Deciding which version of a record is current, from all that the loads have said of it."""

from typing import Any

from warehouse.records.workspace import Workspace


def settle(work: Workspace, keys_sql: str, **parameters: Any) -> None:
    """Decide anew for the records whose car and part a query gives."""
    if work.keep("unsettled", keys_sql, **parameters):
        decide(work)


def decide(work: Workspace) -> None:
    """Decide anew for the records in the table `unsettled`."""
    work.keep("candidates", work.sql("candidates"))
    work.keep("overturned", work.sql("overturned", statements=work.sql("statements")))
    work.run("mark_current")
