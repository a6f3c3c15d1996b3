"""Writing a warehouse afresh, when it is mostly free space or in a storage that clients lack."""

from pathlib import Path

import duckdb

from warehouse.files import wal_of
from warehouse.queries import Connection, fetch_rows, fetch_value, literal

# Analysts' clients lag, and DuckDB 1.4 cannot open the default storage of 2.0.
STORAGE_VERSION = "v1.2.0"

# DuckDB reuses free blocks, and a run frees about as many as its results take. So only a share
# beyond that is worth the rewrite: after a large file is withdrawn, or a study is dropped.
FREE_SHARE = 0.6
LEAST_FREE_BYTES = 16 << 20


def is_worth_compacting(db: Connection) -> bool:
    here = "WHERE database_name = current_database()"
    storage = fetch_value(db, f"SELECT tags['storage_version'] FROM duckdb_databases() {here}")
    [size] = fetch_rows(db, f"SELECT * FROM pragma_database_size() {here}")
    least_blocks = max(FREE_SHARE * size["total_blocks"], LEAST_FREE_BYTES / size["block_size"])
    return bool(storage != f"{STORAGE_VERSION}+" or size["free_blocks"] > least_blocks)


def compact_copy(db: Connection, target: Path) -> bool:
    """Copy everything to a new file. False if that fails, as for want of disk: it is optional."""
    try:
        db.execute(
            f"ATTACH {literal(str(target))} AS compact (STORAGE_VERSION '{STORAGE_VERSION}')"
        )
        db.execute("COPY FROM DATABASE warehouse TO compact; CHECKPOINT compact; DETACH compact")
    except duckdb.Error:
        return False
    return not wal_of(target).exists()
