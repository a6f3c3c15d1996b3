"""Asking pandera which rows of a frame break which rule."""

from collections.abc import Collection
from datetime import date

import polars as pl
from pandera.config import ValidationDepth, config_context
from pandera.errors import SchemaErrorReason, SchemaErrors

from schemas.inputs import Input
from schemas.inputs.rules import rules_for, schema_for


class Validator:
    """Judges the batches of one table."""

    def __init__(
        self, declared: Input, columns: Collection[str], today: date, *, is_1520: bool
    ) -> None:
        self.rules = rules_for(declared, columns, today, is_1520=is_1520)
        self._schema = schema_for(declared, columns, self.rules)

    def first_broken(self, frame: pl.DataFrame) -> pl.Series | None:
        """For each row, the index of the first rule that it breaks, or null. None if all pass."""
        try:
            # Pinned, because environment variables can switch pandera's checks off.
            with config_context(
                validation_enabled=True,
                validation_depth=ValidationDepth.SCHEMA_AND_DATA,
                use_narwhals_backend=False,
            ):
                self._schema.validate(frame, lazy=True)
        except SchemaErrors as errors:
            failures = errors.schema_errors
            if any(each.reason_code != SchemaErrorReason.DATAFRAME_CHECK for each in failures):
                raise  # a wrong type or a failing check is our fault, not the file's
            broken = (
                pl.when(~each.check_output.to_series()).then(each.check_index).alias(str(index))
                for index, each in enumerate(failures)
            )
            return pl.select(pl.min_horizontal(broken)).to_series()
        return None
