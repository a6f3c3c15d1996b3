"""Settings on when and where the nightly run happens, and who hears of it."""

from schemas.settings.section import Section


class OperationSettings(Section):
    """The top-level keys on operation."""
