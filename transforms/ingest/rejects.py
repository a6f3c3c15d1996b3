"""Rows for the quarantine, each with its reason, less those that were never records."""

from collections.abc import Mapping, Sequence

import polars as pl

from schemas.inputs.rules import Rule
from transforms.ingest.fillers import is_filler
from transforms.ingest.formats.table import Batch, Table

_TEXTS = ("sheet", "rule", "reason", "raw")
REJECTED = pl.Schema({"row_number": pl.Int64} | dict.fromkeys(_TEXTS, pl.String))
_SHOWN_CHARACTERS = 60


def rejects_of(
    table: Table,
    batch: Batch,
    positions: Mapping[str, int],
    frame: pl.DataFrame,
    rules: Sequence[Rule],
    broken: pl.Series | None,
) -> tuple[pl.DataFrame, int]:
    """A batch's bad rows, and how many more were only empty rows, totals or headers."""
    parts = []
    if batch.broken:
        ragged = [(row.row_number, row.reason, row.raw) for row in batch.broken]
        parts.append(
            pl.DataFrame(ragged, ["row_number", "reason", "raw"], orient="row").with_columns(
                rule=pl.lit("ragged_row"), is_dated=False
            )
        )
    if broken is not None:
        parts.append(_explain(batch, positions, frame, rules, broken))
    if not parts:
        return pl.DataFrame(schema=REJECTED), 0
    failed = pl.concat(parts, how="diagonal_relaxed")
    rejected = failed.filter(pl.col("is_dated") | ~is_filler(pl.col("raw"), table, is_invalid=True))
    rejected = rejected.with_columns(sheet=pl.lit(table.sheet, pl.String)).select(REJECTED.names())
    return rejected.sort("row_number"), len(failed) - len(rejected)


def _explain(
    batch: Batch,
    positions: Mapping[str, int],
    frame: pl.DataFrame,
    rules: Sequence[Rule],
    broken: pl.Series,
) -> pl.DataFrame:
    indices = broken.is_not_null().arg_true().to_numpy().astype("int64")
    record_day = frame[list(positions)[1]]
    failed = pl.DataFrame(
        {
            "index": indices,
            "row_number": batch.row_numbers[indices],
            "broken": broken.gather(indices),
            "raw": batch.raw(indices),
            "is_dated": record_day.gather(indices).is_not_null(),
        }
    )
    parts = []
    for rows in failed.partition_by("broken"):
        rule = rules[rows["broken"][0]]
        cells = pl.Series(batch.columns[positions[rule.column]].take(rows["index"].to_numpy()))
        shown = cells.str.replace_all(r"\s+", " ").str.strip_chars().str.head(_SHOWN_CHARACTERS)
        quoted = (" '" + shown.replace("", None) + "'").fill_null("")
        reasons = rule.column + quoted + f" {rule.complaint}"
        parts.append(rows.with_columns(rule=pl.lit(rule.name), reason=reasons))
    return pl.concat(parts)
