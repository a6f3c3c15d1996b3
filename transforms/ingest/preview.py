"""What loading a file would do, without a warehouse."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date
from math import inf

import polars as pl

from schemas.inputs import INPUTS, InputName
from schemas.settings import Settings
from transforms.ingest.account import BadRow, Load
from transforms.ingest.content import Content, UnreadableError
from transforms.ingest.formats import read_tables
from transforms.ingest.headers import MissingColumnsError, Wanted
from transforms.ingest.reading import Reading, read_input
from transforms.ingest.refusals import gate

SHOWN_ROWS = 10


@dataclass
class Sample:
    """A sink that keeps only the first rows and the counts."""

    valid: pl.DataFrame = field(default_factory=pl.DataFrame)
    bad_rows: list[BadRow] = field(default_factory=list)
    rules: Counter[str] = field(default_factory=Counter)
    rows_valid: int = 0

    def add(self, valid: pl.DataFrame, rejected: pl.DataFrame) -> None:
        shown = [self.valid, valid.head(SHOWN_ROWS - len(self.valid))]
        self.valid = pl.concat(shown, how="diagonal")
        first = rejected.head(SHOWN_ROWS - len(self.bad_rows))
        self.bad_rows += (BadRow(*row) for row in first["sheet", "row_number", "reason"].rows())
        self.rules.update(dict(rejected["rule"].value_counts().rows()))
        self.rows_valid += len(valid)

    def clear(self) -> None:
        self.valid, self.bad_rows, self.rules, self.rows_valid = pl.DataFrame(), [], Counter(), 0


@dataclass(frozen=True)
class Preview:
    """A file as it is understood, and why a run would refuse it, if it would."""

    reading: Reading
    sample: Sample
    refusals: list[str]


def preview(content: Content, name: InputName, settings: Settings, today: date) -> Preview:
    """Read and check a whole file, taking all of its rows to be new."""
    sample = Sample()
    reading = read_input(content, INPUTS[name], settings, today, sample)
    load = Load(
        content.name,
        name,
        "loaded",
        rows_read=reading.rows_read,
        rows_accepted=sample.rows_valid,
        rows_quarantined=sample.rules.total(),
        new_bad_rows=sample.rules.total(),
        broken_rules=tuple(sample.rules.most_common()),
    )
    return Preview(reading, sample, gate([load], settings))


def guess_input(content: Content, settings: Settings) -> InputName:
    """The input whose columns the file has, or comes nearest to having."""
    scores: dict[InputName, float] = {}
    # Faults come first, since a fault file may also have all that the others need.
    for name in ("faults", "cars", "mileage"):
        wanted = Wanted.of(INPUTS[name], settings)
        try:
            table = next(read_tables(content, wanted))
            scores[name] = wanted.likeness(table.header)
        except MissingColumnsError as error:
            scores[name] = wanted.likeness(error.header)
        except UnreadableError:
            scores[name] = -inf
    return max(scores, key=lambda name: scores[name])
