"""How each input is stored. The queries in `sql/` serve all three through these fields."""

from dataclasses import dataclass

from schemas.declaration import Column, Table
from schemas.spelling import fold, fold_term
from schemas.tables import inputs

EXTRA_PREFIX = "extra."
"""Before the key of an extra register column, among staged columns and in a layout."""


@dataclass(frozen=True)
class Kind:
    """An input's versions, of which one is current for each car and `part`."""

    name: str
    versions: Table
    part: Column
    values: tuple[Column, ...]

    @property
    def columns(self) -> tuple[Column, ...]:
        """What a load brings for each row."""
        origin = (inputs.SHEET, inputs.ROW_NUMBER, inputs.STAMPED_AT)
        return (*origin, inputs.CAR_NUMBER, self.part, *self.values)

    @property
    def incoming(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)


CARS = Kind("cars", inputs.CAR_VERSIONS, inputs.LAYOUT_ID, inputs.CAR_VALUES)
FAULTS = Kind(
    "faults", inputs.FAULT_VERSIONS, inputs.OCCURRED_ON, (*inputs.FAULT_VALUES, inputs.CANCELLED)
)
MILEAGE = Kind("mileage", inputs.MILEAGE_VERSIONS, inputs.READ_ON, inputs.MILEAGE_VALUES)
KINDS = {kind.name: kind for kind in (CARS, FAULTS, MILEAGE)}


def extra_key(header: str) -> str:
    """What identifies an extra column, however its header is spelled."""
    return fold_term(header) or fold(header)
