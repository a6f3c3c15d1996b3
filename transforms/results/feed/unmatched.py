"""Whether many fault records count for no car."""

from datetime import date

from warehouse.queries import Connection, fetch_value, load_sql

FEW_RECORDS = 10

# Joining ten million records to the register takes as long as the rest of a night. So a sample
# is counted first, where it would hold this many unmatched records at the limit. The chance that
# it shows under half of them is below exp(-300 / 8), by Chernoff's bound.
SAMPLED_AT_LIMIT = 300


def count_if_many(db: Connection, first: date, last: date, most: float) -> int | None:
    """The exact number of unmatched records between the dates, if it is more than `most`."""
    most = max(FEW_RECORDS, most)
    share = SAMPLED_AT_LIMIT / most
    if share < 0.5 and _count(db, first, last, share) < SAMPLED_AT_LIMIT / 2:
        return None
    count = _count(db, first, last, share=1)
    return count if count > most else None


def _count(db: Connection, first: date, last: date, share: float) -> int:
    parameters = {"first": first, "last": last, "highest_hash": int(share * 2**64) - 1}
    return int(fetch_value(db, load_sql(__package__, "unmatched_count"), parameters))
