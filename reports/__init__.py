"""The warehouse's views as HTML and spreadsheets."""

from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from warehouse.queries import Connection


def write_report(db: "Connection", path: Path, language: str) -> None:
    """Write the last run's report as one HTML file, in place of any file at `path`."""
    # Imported here so that commands which need only a small module of this package start fast.
    from reports.files import replacing
    from reports.page.render import render_page

    page = render_page(db, language)
    with replacing(path) as draft:
        draft.write_bytes(page.encode())
