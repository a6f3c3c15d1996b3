"""Settings that bind fault trees to studies."""

from schemas.settings.section import Section


class TreeSettings(Section):
    """The top-level keys on fault trees."""
