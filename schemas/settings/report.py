"""Settings of the report."""

from schemas.settings.section import Section


class ReportSettings(Section):
    """The top-level keys on the report."""
