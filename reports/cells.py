"""Keeping users' text from being run as a formula when a spreadsheet opens a CSV file."""

import re
from typing import Any

# Spreadsheets skip leading white space, and some also accept the full-width signs.
FORMULA_START = r"^(\s*[=+\-@＝＋－＠]|[\t\r\n])"
_formula_start = re.compile(FORMULA_START)


def csv_cell(value: Any) -> Any:
    """The value, with an apostrophe before text that would be read as a formula."""
    return f"'{value}" if isinstance(value, str) and _formula_start.match(value) else value
