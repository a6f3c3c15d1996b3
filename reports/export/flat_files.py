"""One view as a CSV file for spreadsheets, or as a Parquet file for programs."""

from pathlib import Path

import polars as pl
import pyarrow.parquet as pq

from reports.export.selection import flat_cell
from reports.files import replacing
from schemas.declaration import View
from schemas.texts import catalogue
from warehouse.queries import Connection, identifier

# Text that a spreadsheet would run as a formula. They skip leading white space, and some also
# accept the full-width signs.
FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"


def write_csv(db: Connection, view: View, path: Path, language: str) -> None:
    """UTF-8 with a byte-order mark, and the separators that the language's Excel expects."""
    cells = ", ".join(
        f"{flat_cell(column)} AS {identifier(column.name)}" for column in view.columns
    )
    frame = db.sql(f"SELECT {cells} FROM {identifier(view.name)}").pl()
    has_decimal_comma = catalogue(language).text("forms.decimal") == ","
    with replacing(path) as draft:
        frame.with_columns(pl.col(pl.String).str.replace(FORMULA_START, "'${0}")).write_csv(
            draft,
            include_bom=True,
            separator=";" if has_decimal_comma else ",",
            decimal_comma=has_decimal_comma,
            datetime_format="%Y-%m-%d %H:%M:%S",
        )


def write_parquet(db: Connection, view: View, path: Path) -> None:
    """Every value and type exactly as the warehouse has it."""
    batches = db.sql(f"SELECT * FROM {identifier(view.name)}").to_arrow_reader()
    with (
        replacing(path) as draft,
        pq.ParquetWriter(draft, batches.schema, compression="zstd") as writer,
    ):
        for batch in batches:
            writer.write_batch(batch)
