"""The entries of `store.loads`."""

import hashlib
from dataclasses import asdict

from schemas.tables.inputs import LOADS
from transforms.ingest import limits
from transforms.ingest.account import Load
from transforms.ingest.content import Content
from transforms.ingest.source import Source
from warehouse.queries import Connection, fetch_rows, fetch_value
from warehouse.records.withdrawing import remove_rows
from warehouse.records.workspace import insert_rows

_LAST_OF_NAME = (
    "FROM store.loads WHERE file = $file AND status <> 'unreadable' ORDER BY load_id DESC LIMIT 1"
)


def is_loaded(db: Connection, source: Source) -> bool:
    """Whether this content is in already. A database may go back to an earlier state."""
    loads = f"({_LAST_OF_NAME})" if source.database else "store.loads"
    sql = (
        f"SELECT count(*) FROM {loads} "
        "WHERE file = $file AND sha256 = $sha256 AND status IN ('loaded', 'withdrawn')"
    )
    return bool(fetch_value(db, sql, {"file": source.name, "sha256": source.sha256}))


def open_entry(db: Connection, source: Source) -> int:
    """The load's number: the next, unless this content was tried before or waits for a reload."""
    waiting = (
        "SELECT max(load_id) FROM store.loads WHERE status IN ('to_reload', 'unreadable') "
        "AND input IS NOT DISTINCT FROM $input AND sha256 = $sha256"
    )
    load_id = fetch_value(db, waiting, {"input": source.input, "sha256": source.sha256})
    db.execute("DELETE FROM store.loads WHERE status = 'unreadable' AND file = $1", [source.name])
    return int(load_id or fetch_value(db, "SELECT coalesce(max(load_id), 0) + 1 FROM store.loads"))


def record(db: Connection, source: Source, load: Load, run_id: int, records: int) -> None:
    """Write a load's entry."""
    db.execute("DELETE FROM store.loads WHERE load_id = $1", [load.load_id])
    entry = asdict(load) | {
        "run_id": run_id,
        "sha256": source.sha256,
        "size_bytes": source.size_bytes,
        "records": records,
    }
    insert_rows(db, LOADS, [entry])


def withdraw_partial_copy(db: Connection, source: Source, content: Content) -> None:
    """Withdraw the last load of this name if it was the start of this file, cut in mid-line.

    A copy that stalls looks finished, and half a row may pass for a whole one.
    """
    for earlier in fetch_rows(db, _LAST_OF_NAME, {"file": source.name}):
        if earlier["status"] == "loaded" and _was_cut(
            content, earlier["size_bytes"], earlier["sha256"]
        ):
            remove_rows(db, earlier["load_id"], earlier["input"])
            db.execute(
                "UPDATE store.loads SET status = 'withdrawn', message = $2 WHERE load_id = $1",
                [earlier["load_id"], "It was half copied. The whole file has replaced it."],
            )


def _was_cut(content: Content, size: int, sha256: str) -> bool:
    digest = hashlib.sha256()
    with content.open() as stream:
        stream.seek(size - 1)
        around = stream.read(2)
        if len(around) < 2 or b"\n" in around or b"\r" in around:
            return False
        stream.seek(0)
        while block := stream.read(min(size, limits.MB)):
            digest.update(block)
            size -= len(block)
    return digest.hexdigest() == sha256
