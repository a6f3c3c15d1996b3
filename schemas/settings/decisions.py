"""A study's settings for forecasts, costs and comparisons."""

from schemas.settings.section import Section


class DecisionSettings(Section):
    """The keys of a study that turn its indicators into decisions."""

    effects: tuple[str, ...] = ()
    """Columns whose effects on the hazard are estimated together, by Weibull regression."""
