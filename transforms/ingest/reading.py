"""Reading one file of an input into valid rows and rows for the quarantine."""

import re
from collections.abc import Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import date
from typing import Protocol

import polars as pl

from schemas.inputs import Input
from schemas.settings import Settings
from schemas.spelling import fold_term, tidy
from transforms.ingest.content import Content, UnreadableError
from transforms.ingest.conventions import Conventions
from transforms.ingest.formats import read_tables
from transforms.ingest.formats.table import Batch, Table
from transforms.ingest.headers import Wanted
from transforms.ingest.parsing import Parser, extra_cells
from transforms.ingest.rejects import rejects_of
from transforms.ingest.validation import Validator
from warehouse.records.kinds import EXTRA_PREFIX, KINDS, extra_key


class Sink(Protocol):
    """Where the rows go, batch by batch."""

    def add(self, valid: pl.DataFrame, rejected: pl.DataFrame) -> None: ...

    def clear(self) -> None: ...


@dataclass
class Reading:
    """What was recognised in a file."""

    tables: list[tuple[Table, dict[str, int]]] = field(default_factory=list)
    """Each table, with the position of each of our columns in it."""
    extra_headers: dict[str, str] = field(default_factory=dict)
    """The register's other headers, by key."""
    date_forms: dict[str, str] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    rows_read: int = 0


def read_input(
    content: Content, declared: Input, settings: Settings, today: date, sink: Sink
) -> Reading:
    """Send a file's rows to the sink, or raise `UnreadableError`."""
    conventions = Conventions(settings.feed)
    reading = _read(content, declared, settings, today, conventions, sink)
    if not conventions.settle():
        sink.clear()
        reading = _read(content, declared, settings, today, conventions, sink)
    reading.date_forms = conventions.date_forms()
    return reading


def _read(
    content: Content,
    declared: Input,
    settings: Settings,
    today: date,
    conventions: Conventions,
    sink: Sink,
) -> Reading:
    wanted = Wanted.of(declared, settings)
    parser = Parser(declared, settings.feed, conventions)
    stored = KINDS[declared.name].incoming
    reading = Reading()
    for table in read_tables(content, wanted):
        positions = wanted.match(table.header)
        _refuse_records_above_header(table, positions)
        extras = _note_other_columns(reading, table, positions, declared)
        twins = _twins(table, positions, wanted)
        validator = Validator(declared, positions, today, is_1520=parser.is_1520)
        for batch in _read_ahead(table.batches):
            frame = parser.parse(table, batch, positions)
            broken = validator.first_broken(frame)
            rejected, fillers = rejects_of(table, batch, positions, frame, validator.rules, broken)
            valid = frame.select(name for name in stored if name in frame.columns).with_columns(
                pl.Series("row_number", batch.row_numbers),
                *(extra_cells(batch.columns[i]).alias(name) for name, i in extras.items()),
            )
            if table.sheet is not None:
                valid = valid.with_columns(sheet=pl.lit(table.sheet, pl.Categorical))
            if broken is not None:
                valid = valid.filter(broken.is_null())
            _refuse_differing_twins(table, batch, twins, broken)
            _note_unnamed_columns(reading, table, batch)
            reading.rows_read += len(batch.row_numbers) + len(batch.broken) - fillers
            sink.add(valid, rejected)
        reading.tables.append((table, positions))
    return reading


def _read_ahead(batches: Iterator[Batch]) -> Iterator[Batch]:
    """Split the next batch into cells on another core while this one is parsed."""
    with ThreadPoolExecutor(1) as worker:
        coming = worker.submit(next, batches, None)
        while (batch := coming.result()) is not None:
            coming = worker.submit(next, batches, None)
            yield batch


def _note_other_columns(
    reading: Reading, table: Table, positions: Mapping[str, int], declared: Input
) -> dict[str, int]:
    """The positions of the register's extra columns. Other inputs only name what they ignore."""
    read = {extra_key(table.header[position]) for position in positions.values()}
    others: dict[str, int] = {}
    for position, header in enumerate(table.header):
        if (key := extra_key(header)) and key not in read:
            others.setdefault(key, position)
    headers = {key: tidy(table.header[position]) for key, position in others.items()}
    reading.notes += table.notes
    if declared.name == "cars":
        reading.extra_headers = headers | reading.extra_headers
        return {EXTRA_PREFIX + key: position for key, position in others.items()}
    if headers and (note := f"Not read: {', '.join(headers.values())}.") not in reading.notes:
        reading.notes.append(note)
    return {}


def _note_unnamed_columns(reading: Reading, table: Table, batch: Batch) -> None:
    """Under a merged header, a column of further codes has no name of its own."""
    for position, header in enumerate(table.header if table.header_row else ()):
        note = f"Column {position + 1} has no header and was not read."
        is_unnoted = not tidy(header) and note not in reading.notes
        if is_unnoted and extra_cells(batch.columns[position]).count():
            reading.notes.append(note)


def _refuse_records_above_header(table: Table, positions: Mapping[str, int]) -> None:
    """Records taken for title rows would be lost uncounted."""
    car, day = list(positions.values())[:2]
    for row in table.titles:
        cells = [row[i].strip() for i in (car, day) if i < len(row)]
        if len(cells) == 2 and cells[0].isdigit() and re.match(r"\d+[./-]\d+[./-]\d", cells[1]):
            raise UnreadableError(
                f"It has a record of car {cells[0]} above the header in row {table.header_row}. "
                "Put the header first."
            )


def _twins(table: Table, positions: Mapping[str, int], wanted: Wanted) -> list[tuple[int, int]]:
    """Pairs of a required column and another with the same header."""
    terms = [fold_term(header) for header in table.header]
    return [
        (position, twin)
        for name, position in positions.items()
        for twin, term in enumerate(terms)
        if name in wanted.required and term == terms[position] and twin not in positions.values()
    ]


def _refuse_differing_twins(
    table: Table, batch: Batch, twins: list[tuple[int, int]], broken: pl.Series | None
) -> None:
    for position, twin in twins:
        first, second = (extra_cells(batch.columns[i]) for i in (position, twin))
        differs = first != second
        if (rows := (differs if broken is None else differs & broken.is_null()).arg_true()).len():
            raise UnreadableError(
                f"It has two columns {tidy(table.header[position])!r}, which differ in row "
                f"{batch.row_numbers[rows[0]]}. Rename the one that is not to be read."
            )
