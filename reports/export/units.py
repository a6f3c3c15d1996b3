"""Columns that a workbook adds, so that each sheet states its units without a join."""

from schemas.declaration import Column, View
from schemas.tables.lives import CLOCK

UNIT = Column("unit", "VARCHAR", "The unit of `value` and of its bounds.")

# A row of history keeps the clock that its study had then.
_PAST_CLOCK = "json_extract_string(settings, '$.clock')"
_CURRENT_CLOCK = "(SELECT map(list(s.study), list(s.clock)) FROM studies AS s)[study]"


def unit_columns(view: View) -> dict[Column, str]:
    """The columns to add to a view, each with its SQL."""
    names = {column.name for column in view.columns}
    if "study" not in names or "clock" in names:
        return {}
    clock = _PAST_CLOCK if "settings" in names else _CURRENT_CLOCK
    if not {"indicator", "value"} <= names:
        return {CLOCK: clock}
    unit = (
        "CASE indicator WHEN 'survival' THEN 'probability' "
        f"WHEN 'hazard' THEN 'per ' || rtrim({clock}, 's') ELSE {clock} END"
    )
    return {UNIT: unit, CLOCK: clock}
