"""Rows as a worksheet with typed cells and a frozen header."""

from collections.abc import Iterable, Sequence
from datetime import date, datetime
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_range

from schemas.declaration import Column

MAX_ROWS = 1_048_575  # under the header
MAX_CHARACTERS = 32_767
_FIRST_YEAR = 1900
_LONG_TEXT = ("message", "reason", "meaning", "details", "settings", "note", "file")


class Sheets:
    """Adds sheets to a workbook. It never guesses a type, so text cannot become a formula."""

    def __init__(self, workbook: Workbook) -> None:
        self._workbook = workbook
        self._header = workbook.add_format({"bold": True, "bg_color": "#e8eef4", "bottom": 1})
        self._date = workbook.add_format({"num_format": 14})  # the reader's own short date
        self._time = workbook.add_format({"num_format": 22})

    def add(self, name: str, columns: Sequence[Column], rows: Iterable[Sequence[Any]]) -> None:
        sheet = self._workbook.add_worksheet(name)
        for place, column in enumerate(columns):
            sheet.set_column(place, place, _width(column))
            sheet.write_string(0, place, column.name, self._header)
        last_row = 0
        for last_row, row in enumerate(rows, start=1):
            for place, value in enumerate(row):
                if value is not None:
                    self._write(sheet, last_row, place, value)
        corners = (0, 0, last_row, len(columns) - 1)
        sheet.freeze_panes(1, sum(column.name in ("study", "cohort") for column in columns[:2]))
        sheet.autofilter(*corners)
        sheet.ignore_errors({"number_stored_as_text": xl_range(*corners)})

    def _write(self, sheet: Any, row: int, place: int, value: Any) -> None:
        if isinstance(value, str):
            _write_text(sheet, row, place, value)
        elif isinstance(value, bool):
            sheet.write_boolean(row, place, value)
        elif not isinstance(value, date):
            sheet.write_number(row, place, value)
        elif value.year < _FIRST_YEAR:
            sheet.write_string(row, place, value.isoformat())
        else:
            form = self._time if isinstance(value, datetime) else self._date
            sheet.write_datetime(row, place, value, form)


def _write_text(sheet: Any, row: int, place: int, text: str) -> None:
    if len(text) > MAX_CHARACTERS:
        notice = f"… [cut: {len(text):,} characters do not fit in a cell]"
        text = text[: MAX_CHARACTERS - len(notice)] + notice
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take this for its own markup, and copy it into the file unescaped.
        sheet.write_rich_string(row, place, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, place, text)


def _width(column: Column) -> int:
    if column.name in _LONG_TEXT:
        return 70
    is_wide = column.type == "VARCHAR" or column.type.startswith("TIMESTAMP")
    return max(len(column.name) + 4, 20 if is_wide else 12)
