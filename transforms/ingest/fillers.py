"""Rows that are not records: empty ones, rulers, totals, and repeats of the title or header."""

import polars as pl

from transforms.ingest.formats.table import Table

_NOT_ALPHANUMERIC = r"[^\p{L}\p{N}]"
_TOTAL_WORDS = r"(?:общий )?итого?|всего|(?:grand |sub-?)?totals?|sum|\d+ (?:rows?|строк\w*)"
_TOTAL = rf"(?i)^\W*(?:{_TOTAL_WORDS})\b"


def is_filler(raw: pl.Expr, table: Table, *, is_invalid: bool) -> pl.Expr:
    """Whether a row was never meant as a record.

    Mere digits, such as a report's date or the column numbers of a form, show that only in a row
    that is known to be no valid record.
    """
    numbering = [str(number + 1) for number in range(len(table.header))]
    rows = [
        row
        for row in (table.header, numbering, *table.titles)
        if is_invalid or any(map(str.isalpha, "".join(row)))
    ]
    known = pl.select(_letters(pl.lit(pl.Series(["".join(row) for row in rows])))).to_series()
    return _letters(raw).is_in(["", *known]) | raw.str.contains(_TOTAL)


def _letters(text: pl.Expr) -> pl.Expr:
    return text.str.replace_all(_NOT_ALPHANUMERIC, "").str.to_lowercase()
