"""Taking in one file: read and check all of it, then store it in one transaction."""

from dataclasses import replace
from datetime import date

from schemas.inputs import INPUTS
from schemas.settings import Settings
from transforms.ingest import ledger
from transforms.ingest.account import BadRow, Load
from transforms.ingest.content import StillArrivingError, UnreadableError
from transforms.ingest.reading import Reading, read_input
from transforms.ingest.refusals import SHOWN_ROWS
from transforms.ingest.source import Source
from transforms.ingest.staging import Stage, Staging, staging
from warehouse.queries import Connection, fetch_rows, load_sql
from warehouse.records.kinds import KINDS, Kind
from warehouse.records.storing import Stored, store_rows
from warehouse.records.workspace import registered, transaction


def take_in(db: Connection, source: Source, settings: Settings, run_id: int, today: date) -> Load:
    """Store a source's rows and their account, or raise `UnreadableError` and store nothing."""
    if source.content is None or source.input is None:
        raise UnreadableError(source.problem)
    kind = KINDS[source.input]
    scratch = source.scratch if settings.run.memory_limit else None
    with staging(("car_number", kind.part.name), scratch) as staged:
        reading = read_input(source.content, INPUTS[source.input], settings, today, staged)
        if source.has_changed():
            raise StillArrivingError
        with transaction(db):
            ledger.withdraw_partial_copy(db, source, source.content)
            load_id = ledger.open_entry(db, source)
            stored = _store(db, kind, load_id, staged, reading)
            load = Load(
                source.name,
                source.input,
                "loaded",
                load_id,
                " ".join(reading.notes) or None,
                rows_read=reading.rows_read,
                rows_accepted=stored.rows_accepted,
                rows_duplicate=stored.rows_duplicate,
            )
            load = _quarantine(db, load, staged.rejected)
            ledger.record(db, source, load, run_id, stored.records)
    return load


def _store(db: Connection, kind: Kind, load_id: int, staged: Staging, reading: Reading) -> Stored:
    if not staged.valid.height:
        return Stored()
    with registered(db, staged_rows=staged.valid.relation(db), crowded=staged.crowded()):
        return store_rows(db, kind, load_id, list(staged.valid.columns), reading.extra_headers)


def _quarantine(db: Connection, load: Load, rejected: Stage) -> Load:
    """Store the rejected rows, and add their account to the load's."""
    if not rejected.height:
        return load
    with registered(db, rejected_rows=rejected.relation(db)):
        parameters = {"input": load.input, "shown": SHOWN_ROWS}
        [bad] = fetch_rows(db, load_sql(__package__, "bad_rows"), parameters)
        db.execute(
            "INSERT INTO store.quarantine BY NAME "
            "SELECT * EXCLUDE (position), $1 AS load_id FROM rejected_rows",
            [load.load_id],
        )
    return replace(
        load,
        rows_quarantined=bad["rows_quarantined"],
        new_bad_rows=bad["new_bad_rows"],
        first_bad_rows=tuple(BadRow(**row) for row in bad["first_bad_rows"]),
        broken_rules=tuple(sorted(bad["broken_rules"].items(), key=lambda rule: -rule[1])),
    )
