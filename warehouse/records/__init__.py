"""The store of records: versions, repeats, renumberings and spellings."""

from warehouse.records.withdrawing import withdraw

__all__ = ["withdraw"]
