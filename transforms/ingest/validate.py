"""Where a row is rejected: pandera sorts the parsed rows into valid and quarantined ones."""

from collections import Counter
from collections.abc import Mapping, Sequence
from datetime import date
from functools import cache
from typing import NamedTuple

import numpy as np
import pandera.polars as pandera
import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaError, SchemaErrorReason, SchemaErrors

from schemas.inputs import INPUTS
from schemas.inputs.fields import CARS
from schemas.inputs.rules import MISSING_VALUE, schema_for
from schemas.settings import Settings
from transforms.ingest.extract.doubts import refuse_telling_captions
from transforms.ingest.extract.table import Batch, is_filler
from transforms.ingest.read import ParsedFile
from transforms.ingest.source import StillArrivingError
from transforms.ingest.spool import Spool
from warehouse.records.extras import EXTRA_PREFIX
from warehouse.records.workspace import STORES

_BAD_ROWS = pl.Schema({"row_number": int, "rule": str, "reason": str, "raw": str, "is_dated": bool})
_SHOWN_CHARACTERS = 60
_MOST_STRAY_ROWS = 1_000
_BAD_DATA = (SchemaErrorReason.DATAFRAME_CHECK, SchemaErrorReason.SERIES_CONTAINS_NULLS)


class Rule(NamedTuple):
    """A reason reads: the column, its cell in quotes, then the complaint."""

    column: str
    name: str
    complaint: str


class ValidatedFile:
    """A source's valid and quarantined rows. Each has a gapless `position` among its kind."""

    def __init__(self, parsed: ParsedFile, *, is_on_disk: bool) -> None:
        self.source, self.findings = parsed.source, parsed.findings
        self.valid = Spool(self.source.temporary_file("valid") if is_on_disk else None)
        self.quarantined = Spool(self.source.temporary_file("bad") if is_on_disk else None)
        self.rows_read = self.findings.rows_left_out
        self.key_hashes = [np.empty(0, np.uint64)]
        """Of each valid row's key, by which loading finds the rows that are one record."""

    def add_valid(self, rows: pl.DataFrame) -> None:
        assert self.source.input
        store = STORES[self.source.input]
        rows = rows.select(
            pl.selectors.by_name(store.incoming, require_all=False),
            pl.selectors.starts_with(EXTRA_PREFIX),
        )
        key = rows.select(name for name in ("car_number", store.key) if name in rows)
        hashes = key.hash_rows()  # rows that share one by chance are told apart later
        self.key_hashes.append(hashes.to_numpy())
        rows = rows.with_columns(key_hash=hashes)
        self.valid.append(rows.with_row_index("position", self.valid.height))

    def add_quarantined(self, rows: pl.DataFrame) -> None:
        self.quarantined.append(rows.with_row_index("position", self.quarantined.height))


def validate_rows(parsed: ParsedFile, settings: Settings, today: date) -> ValidatedFile:
    """Judge every row. The parsed frames are used up."""
    assert parsed.source.input
    declared = INPUTS[parsed.source.input]
    result = ValidatedFile(parsed, is_on_disk=bool(settings.run.memory_limit))
    texts, lost_cars = enumerate(parsed.texts()), Counter[str]()
    schema_of = cache(lambda columns: schema_for(declared, columns, today, settings.feed))
    for number, frame in enumerate(parsed.frames.drain()):
        table_index, has_ragged_rows = parsed.origins[number]
        table = parsed.findings.tables[table_index]
        positions = table.positions
        rules, broken = _first_broken_rules(schema_of(tuple(positions)), frame)
        result.rows_read += len(frame)
        if rules or has_ragged_rows:
            batch = next((text for index, text in texts if index == number), None)
            if batch is None or len(batch.row_numbers) != len(frame):
                raise StillArrivingError
            bad = _bad_rows(batch, positions, frame, rules, broken)
            is_record = pl.col("is_dated") | ~is_filler(pl.col("raw"), table, is_invalid=True)
            result.rows_read += len(batch.ragged) - len(bad.filter(~is_record))
            stray = bad.filter(is_record & ~pl.col("is_dated")).head(_MOST_STRAY_ROWS)
            refuse_telling_captions(table, stray["row_number", "raw"].rows())
            bad = bad.filter(is_record).drop("is_dated")
            result.add_quarantined(bad.with_columns(sheet=pl.lit(table.sheet, pl.String)))
            if declared is CARS:
                lost_cars += _lost_for_optional_cells(rules, broken)
            frame = frame.filter(broken.is_null()) if rules else frame
        if len(frame):
            result.add_valid(frame)
    if lost_cars:
        column = lost_cars.most_common(1)[0][0]
        result.findings.notes.append(
            f"Rows quarantined only for a bad {' or '.join(lost_cars)}: {lost_cars.total():,}. "
            "Unless the register already has those cars, they and their faults count in no "
            "result, so the figures describe the other cars alone. Mend the cells, or give up "
            f'the column with {column} = "" under [columns.cars].'
        )
    return result


def _lost_for_optional_cells(rules: Sequence[Rule], broken: pl.Series) -> Counter[str]:
    optional = {field.name for field in CARS.fields if not field.is_required}
    counts = Counter[str]()
    for index, rows in broken.drop_nulls().value_counts().rows():
        if rules[index].column in optional:
            counts[rules[index].column] += rows
    return counts


def _first_broken_rules(
    schema: pandera.DataFrameSchema, frame: pl.DataFrame
) -> tuple[list[Rule], pl.Series]:
    """The rules that any row breaks, and for each row the index of the first, or null."""
    try:
        # Pinned, because environment variables can switch pandera's checks off.
        with config_context(
            validation_enabled=True,
            validation_depth=ValidationDepth.SCHEMA_AND_DATA,
            use_narwhals_backend=False,
        ):
            schema.validate(frame, lazy=True)
    except SchemaErrors as errors:
        if any(each.reason_code not in _BAD_DATA for each in errors.schema_errors):
            raise  # a wrong type or a check that cannot run is our fault, not the file's
        # An unreadable cell is null too, so a column's checks come before its nullability.
        order = [*schema.columns, schema.name]
        failures = sorted(
            errors.schema_errors,
            key=lambda each: (order.index(each.schema.name), each.check_index is None),
        )
        broken = (
            pl.when(~each.check_output.to_series()).then(index).alias(str(index))
            for index, each in enumerate(failures)
        )
        return list(map(_rule_of, failures)), pl.select(pl.min_horizontal(broken)).to_series()
    return [], pl.Series(dtype=pl.Int32)


def _rule_of(failure: SchemaError) -> Rule:
    if failure.reason_code == SchemaErrorReason.SERIES_CONTAINS_NULLS:
        return Rule(failure.schema.name, *MISSING_VALUE)
    check = failure.check
    column = failure.schema.name if isinstance(failure.schema, pandera.Column) else check.name
    return Rule(column, check.title, check.description)


def _bad_rows(
    batch: Batch,
    positions: Mapping[str, int],
    frame: pl.DataFrame,
    rules: Sequence[Rule],
    broken: pl.Series,
) -> pl.DataFrame:
    """The rows that are ragged or break a rule, each with its text and its reason."""
    ragged = [(row.row_number, "ragged_row", row.reason, row.raw, False) for row in batch.ragged]
    parts = [pl.DataFrame(ragged, _BAD_ROWS, orient="row")]
    indices = broken.is_not_null().arg_true().to_numpy().astype("int64")
    failed = pl.DataFrame(
        {
            "index": indices,
            "row_number": batch.row_numbers[indices],
            "broken": broken.gather(indices),
            "raw": batch.raw(indices),
            "is_dated": frame[list(positions)[1]].gather(indices).is_not_null(),
        }
    )
    for rows in failed.partition_by("broken"):
        rule = rules[rows["broken"][0]]
        cells = pl.Series(batch.columns[positions[rule.column]].take(rows["index"].to_numpy()))
        shown = cells.str.replace_all(r"\s+", " ").str.strip_chars().str.head(_SHOWN_CHARACTERS)
        quoted = (" '" + shown.replace("", None) + "'").fill_null("")
        reasons = rule.column + quoted + f" {rule.complaint}"
        parts.append(rows.with_columns(rule=pl.lit(rule.name), reason=reasons).select(*_BAD_ROWS))
    return pl.concat(parts).sort("row_number")
