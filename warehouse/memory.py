"""Giving back the memory that DuckDB and the allocator hold only as a cache."""

from contextlib import suppress

import duckdb

from schemas.platform import release_freed_memory
from warehouse.queries import Connection, fetch_value, literal

MANY_RECORDS, KEPT_BYTES = 1_000_000, 100_000_000
_USAGE = """
    SELECT sum(memory_usage_bytes) FILTER (tag = 'BASE_TABLE'), sum(memory_usage_bytes)
    FROM duckdb_memory()
"""


def release_memory(db: Connection) -> None:
    """Call it before numpy works on a whole fleet. A small one would only lose time by it."""
    if fetch_value(db, "SELECT count(*) FROM store.fault_versions") > MANY_RECORDS:
        drop_cached_blocks(db)
        release_freed_memory()


def drop_cached_blocks(db: Connection) -> None:
    """DuckDB keeps every block of the file that it has read or written, up to its memory limit.

    It does not know what the rest of the process needs. Only a lower limit makes it let them go.
    """
    [(cached, total)] = db.execute(_USAGE).fetchall()
    if cached <= KEPT_BYTES:
        return
    limit = fetch_value(db, "SELECT current_setting('memory_limit')")
    with suppress(duckdb.OutOfMemoryException):  # the blocks are in use
        db.execute(f"SET memory_limit = '{total - cached + KEPT_BYTES // 2}B'")
        db.execute(f"SET memory_limit = {literal(limit)}")
