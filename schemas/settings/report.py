"""Settings of the report."""

from typing import Literal

from schemas.settings.section import Section


class Report(Section):
    """The table `[report]`."""

    language: Literal["en", "ru"] = "en"
    """The language of `report.html`: `en` or `ru`."""
    title: str | None = None
    """The report's heading, such as the owner's name. A new one shows after the next run."""


class ReportSettings(Section):
    """The top-level keys on the report."""

    report: Report = Report()
    """The report that each run leaves in the project's folder."""
