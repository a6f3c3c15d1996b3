"""Car numbers, freed of what spreadsheets do to them. The rules judge what is left."""

import polars as pl
import pyarrow as pa

from transforms.ingest.values.cells import NOTHING, SPACES, WRAPPED, squeezed


def parse_car_numbers(cells: pa.Array, *, is_1520: bool) -> pl.Series:
    """A column's car numbers, as text; null where empty."""
    texts = pl.Series(cells)
    odd = (~texts.str.contains(r"^[0-9]+$")).arg_true()
    if odd.is_empty():
        return texts
    mend = _mend_digits if is_1520 else _mend_text
    return texts.scatter(odd, mend(texts.gather(odd)))


def _mend_digits(texts: pl.Series) -> pl.Series:
    return (
        squeezed(texts)
        .str.replace(r"^№?(\d{8})(?:[.,]0+)?$", "$1")
        .str.replace(r"^(\d\d)[.,'’](\d{3})[.,'’](\d{3})(?:[.,]0+)?$", "$1$2$3")
        .str.replace(r"^(\d{4})-(\d{4})$", "$1$2")
        .str.replace(r"^(\d)[.,](\d{7})0*[eE]\+?0*7$", "$1$2")  # every digit survived
    )


def _mend_text(texts: pl.Series) -> pl.Series:
    texts = texts.str.replace_all(f"{SPACES}+", " ").str.strip_chars()
    texts = texts.str.replace(WRAPPED, "$1$2$3").str.replace(r"^(\d+)[.,]0$", "$1")
    return texts.set(texts.str.to_lowercase().is_in(NOTHING), None)
