"""What makes a row valid: the rules of each input, as a pandera schema on polars frames.

The frame holds parsed values. A null is an empty cell, unless the column's `unreadable` mark is
set. A rule holds where its expression is true or null.
"""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from datetime import date

import pandera.polars as pandera
import polars as pl

from schemas.inputs.fields import Field, Input

EARLIEST_DATE = date(1930, 1, 1)
MAX_CODE = 99_999
MAX_REPAIR_TYPE = 99
MAX_KM = 10_000_000
CODES = ("fault_code", "fault_code_2", "fault_code_3")

_TYPES: dict[str, pl.DataType] = {
    "car_number": pl.String(),
    "date": pl.Date(),
    "codes": pl.Int32(),
    "repair_type": pl.Int32(),
    "km": pl.Float64(),
    "flag": pl.Boolean(),
}
_UNREADABLE = {
    "car_number": (
        "ruined_number",
        "was rounded by Excel, and its digits are lost. Format the column as text and export anew.",
    ),
    "date": ("not_a_date", "is not a date. Write it as 2020-12-31 or 31.12.2020."),
    "codes": ("not_a_code", "is not a fault code. Write its number, such as 150."),
    "repair_type": ("repair_type", "is not a repair type. Write its number, ДР, КР, ТР-1 or ТР-2."),
    "km": ("not_a_number", "is not a number. Write the kilometres in digits."),
    "flag": ("not_a_flag", "is neither yes nor no. Write 1 or 0, or leave it empty."),
}
# Pairs of dates in order, and the rule's name.
_ORDERS = (
    ("occurred_on", "released_on", "release_before_fault"),
    ("built_on", "retired_on", "retired_before_build"),
    ("built_on", "observed_to", "observed_order"),
    ("observed_from", "observed_to", "observed_order"),
)
# The Luhn sum of four digits, by their value. The weights are 2, 1, 2, 1.
_DOUBLED = (0, 2, 4, 6, 8, 1, 3, 5, 7, 9)
_PAIR_SUMS = [_DOUBLED[pair // 10] + pair % 10 for pair in range(100)]
_LUHN_SUMS = pl.Series([high + low for high in _PAIR_SUMS for low in _PAIR_SUMS], dtype=pl.UInt8)


@dataclass(frozen=True, eq=False)
class Rule:
    """A condition on rows. A reason reads: the column, its cell in quotes, then `complaint`."""

    name: str
    column: str
    holds: pl.Expr
    complaint: str


def unreadable(column: str) -> str:
    """The name of the mark on a column's cells that are neither empty nor readable."""
    return f"{column}_is_unreadable"


def highest(column: str) -> str:
    """The name of the highest code in each cell of a column, which may hold several."""
    return f"{column}_highest"


def rules_for(
    declared: Input, columns: Collection[str], today: date, *, is_1520: bool
) -> list[Rule]:
    """The rules for a file with these columns. A bad row is reported by the first it breaks."""
    rules: list[Rule] = []
    for field in declared.fields:
        if field.name in columns:
            rules += _field_rules(field, today, is_1520=is_1520)
    if declared.name == "faults":
        rules += _code_rules(columns)
    if declared.name == "mileage" and "loaded_km" in columns:
        rules += [_is_given("loaded_km"), _is_given("empty_km")]
    for earlier, later, name in _ORDERS:
        if earlier in columns and later in columns:
            complaint = f"is before {earlier}. Correct one of the two dates."
            rules.append(Rule(name, later, pl.col(later) >= pl.col(earlier), complaint))
    return rules


def schema_for(
    declared: Input, columns: Collection[str], rules: list[Rule]
) -> pandera.DataFrameSchema:
    """The types of the columns, and one check per rule, in the rules' order."""
    return pandera.DataFrameSchema(
        {
            field.name: pandera.Column(_TYPES.get(field.kind, pl.Categorical), nullable=True)
            for field in declared.fields
            if field.name in columns
        },
        checks=[_as_check(rule) for rule in rules],
        name=declared.name,
    )


def _as_check(rule: Rule) -> pandera.Check:
    return pandera.Check(lambda data: data.lazyframe.select(rule.holds), name=rule.name)


def _field_rules(field: Field, today: date, *, is_1520: bool) -> Iterator[Rule]:
    name, value = field.name, pl.col(field.name)
    if field.kind in _UNREADABLE:
        rule, complaint = _UNREADABLE[field.kind]
        yield Rule(rule, name, ~pl.col(unreadable(name)), complaint)
    if field.is_required and field.kind != "codes":
        yield _is_given(name)
    if field.kind == "car_number" and is_1520:
        yield from _eight_digit_rules(name)
    elif field.kind == "date":
        yield Rule("future_date", name, value <= today, "is later than today. Correct the date.")
        complaint = f"is before {EARLIEST_DATE.year}. Correct the date."
        yield Rule("early_date", name, value >= EARLIEST_DATE, complaint)
    elif field.kind == "codes":
        complaint = f"is over {MAX_CODE:,}, which no fault code is. Correct it."
        yield Rule("not_a_code", name, pl.col(highest(name)) <= MAX_CODE, complaint)
    elif field.kind == "repair_type":
        rule, complaint = _UNREADABLE[field.kind]
        yield Rule(rule, name, value <= MAX_REPAIR_TYPE, complaint)
    elif field.kind == "km":
        # An upper bound also rules out infinity.
        complaint = f"is not a mileage from 0 to {MAX_KM:,} km. Correct it, or leave it empty."
        yield Rule("mileage_range", name, value.is_between(0, MAX_KM), complaint)


def _is_given(column: str) -> Rule:
    return Rule("missing_value", column, pl.col(column).is_not_null(), "is empty. Fill it in.")


def _eight_digit_rules(column: str) -> Iterator[Rule]:
    text = pl.col(column)
    number, sums = text.cast(pl.UInt32, strict=False), pl.lit(_LUHN_SUMS)
    is_digits = (text.str.len_bytes() == 8) & number.is_not_null() & ~text.str.starts_with("+")
    complaint = 'is not eight digits. Correct it, or set car_numbers = "any" under [feed].'
    yield Rule("number_form", column, text.is_null() | is_digits, complaint)
    total = sums.gather(number // 10_000 % 10_000) + sums.gather(number % 10_000)
    yield Rule("check_digit", column, total % 10 == 0, "fails its check digit. Look for a typo.")


def _code_rules(columns: Collection[str]) -> Iterator[Rule]:
    excuses = [pl.col("fault_code").is_not_null()]
    if "repair_type" in columns:
        excuses.append(pl.col("repair_type").is_in([1, 2]))
    if "cancelled" in columns:
        excuses.append(pl.col("cancelled"))
    yield Rule(
        "missing_code",
        "fault_code",
        pl.any_horizontal(excuse.fill_null(False) for excuse in excuses),
        "is empty, and the repair is not a planned one. Give the code, or 0 for no fault.",
    )
