"""Loading one source: read and check all of it, then store it in one transaction."""

from contextlib import ExitStack
from dataclasses import replace
from datetime import date

from schemas.inputs import INPUTS
from schemas.settings import Settings
from transforms.ingest import ledger
from transforms.ingest.account import BadRow, Load
from transforms.ingest.content import UnreadableError
from transforms.ingest.refusals import SHOWN_ROWS
from transforms.ingest.source import Source, fingerprint
from warehouse.queries import Connection, fetch_rows, load_sql
from warehouse.records.kinds import KINDS
from warehouse.records.storing import Stored, store_rows
from warehouse.records.workspace import transaction

_STILL_ARRIVING = "It changed while it was read, so it is still being copied. Run again later."


def load(db: Connection, source: Source, settings: Settings, run_id: int, today: date) -> Load:
    """Load a source. One that cannot be read is recorded as such, for `gate` to name."""
    try:
        with ExitStack() as cleanup:
            if source.database:
                from transforms.ingest.database import pulled

                source = cleanup.enter_context(pulled(source, source.database))
            if ledger.is_loaded(db, source):
                return Load(source.name, source.input, "unchanged")
            return _load(db, source, settings, run_id, today)
    except UnreadableError as error:
        is_arriving = _has_changed(source)
        message = _STILL_ARRIVING if is_arriving else str(error)
        failed = Load(source.name, source.input, "unreadable", None, message, error.may_pass)
    with transaction(db):
        failed = replace(failed, load_id=ledger.open_entry(db, source))
        ledger.record(db, source, failed, run_id, records=0)
    return failed


def _load(db: Connection, source: Source, settings: Settings, run_id: int, today: date) -> Load:
    if source.content is None or source.input is None or _has_changed(source):
        raise UnreadableError(source.problem)
    # Imported late: a night with nothing new should not wait for polars and pandera.
    from transforms.ingest.reading import read_input
    from transforms.ingest.staging import staging

    with staging(source.scratch if settings.run.memory_limit else None) as staged:
        reading = read_input(source.content, INPUTS[source.input], settings, today, staged)
        if _has_changed(source):
            raise UnreadableError(_STILL_ARRIVING)
        with transaction(db):
            ledger.withdraw_partial_copy(db, source, source.content)
            load_id, stored = ledger.open_entry(db, source), Stored()
            if staged.valid.height:
                with staged.valid.shown_to(db):
                    kind, columns = KINDS[source.input], list(staged.valid.columns)
                    stored = store_rows(db, kind, load_id, columns, reading.extra_headers)
            done = Load(
                source.name,
                source.input,
                "loaded",
                load_id,
                " ".join(reading.notes) or None,
                rows_read=reading.rows_read,
                rows_accepted=stored.rows_accepted,
                rows_duplicate=stored.rows_duplicate,
            )
            if staged.rejected.height:
                with staged.rejected.shown_to(db):
                    done = _quarantine(db, done)
            ledger.record(db, source, done, run_id, stored.records)
    return done


def _quarantine(db: Connection, done: Load) -> Load:
    """Store the rejected rows, and add their account to the load's."""
    parameters = {"input": done.input, "shown": SHOWN_ROWS}
    bad = fetch_rows(db, load_sql(__package__, "bad_rows"), parameters)[0]
    db.execute(
        "INSERT INTO store.quarantine BY NAME "
        "SELECT * EXCLUDE (position), $1 AS load_id FROM rejected_rows",
        [done.load_id],
    )
    return replace(
        done,
        rows_quarantined=bad["rows_quarantined"],
        new_bad_rows=bad["new_bad_rows"],
        first_bad_rows=tuple(BadRow(**row) for row in bad["first_bad_rows"]),
        broken_rules=tuple(sorted(bad["broken_rules"].items(), key=lambda rule: -rule[1])),
    )


def _has_changed(source: Source) -> bool:
    if source.path is None or source.fingerprint is None:
        return False
    try:
        return fingerprint(source.path) != source.fingerprint
    except OSError:
        return True
