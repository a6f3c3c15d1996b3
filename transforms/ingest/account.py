"""The account of one load."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class BadRow:
    """A quarantined row, as a message shows it."""

    sheet: str | None
    row_number: int
    reason: str

    def __str__(self) -> str:
        sheet = "" if self.sheet is None else f"sheet {self.sheet!r}, "
        return f"{sheet}row {self.row_number}: {self.reason}"


@dataclass(frozen=True)
class Load:
    """What became of a source and of each of its rows."""

    file: str
    input: str | None
    status: Literal["loaded", "unreadable", "unchanged"]
    load_id: int | None = None
    message: str | None = None
    may_pass: bool = False
    """Whether it is unreadable for a cause that trying again may cure."""
    rows_read: int = 0
    rows_accepted: int = 0
    rows_duplicate: int = 0
    rows_quarantined: int = 0
    new_bad_rows: int = 0
    """The quarantined rows that no earlier load had."""
    first_bad_rows: tuple[BadRow, ...] = ()
    broken_rules: tuple[tuple[str, int], ...] = ()
    """Each rule with its number of rows, the commonest first."""

    def describe(self) -> str:
        """One line of progress."""
        if self.status != "loaded":
            return f"{self.file}: {self.status}"
        counts = (
            f"{self.rows_read:,} read, {self.rows_accepted:,} accepted, "
            f"{self.rows_duplicate:,} duplicate, {self.rows_quarantined:,} quarantined"
        )
        return f"{self.file}: {counts}. {self.message or ''}".rstrip()
