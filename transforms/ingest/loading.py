"""Loading one source: a file or a query, readable or not."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date

from schemas.settings import Settings
from transforms.ingest import ledger
from transforms.ingest.account import Load
from transforms.ingest.content import StillArrivingError, UnreadableError
from transforms.ingest.source import Source
from warehouse.queries import Connection
from warehouse.records.workspace import transaction


def load(db: Connection, source: Source, settings: Settings, run_id: int, today: date) -> Load:
    """Load a source. One that cannot be read is recorded as such, for `gate` to name."""
    # Imported late: a night with nothing new should not wait for polars and pandera.
    from transforms.ingest.database import pulled
    from transforms.ingest.taking import take_in

    try:
        with ExitStack() as cleanup:
            if source.database:
                source = cleanup.enter_context(pulled(source, source.database))
            if ledger.is_loaded(db, source):
                return Load(source.name, source.input, "unchanged")
            return take_in(db, source, settings, run_id, today)
    except UnreadableError as error:
        cause = StillArrivingError() if source.has_changed() else error
        failed = Load(source.name, source.input, "unreadable", None, str(cause), cause.may_pass)
    with transaction(db):
        failed = replace(failed, load_id=ledger.open_entry(db, source))
        ledger.record(db, source, failed, run_id, records=0)
    return failed
