"""`axlebox.toml`: one module per topic, joined in `root`."""

from schemas.settings.loading import load_settings, parse_settings
from schemas.settings.root import Settings
from schemas.settings.study import Study

__all__ = ["Settings", "Study", "load_settings", "parse_settings"]
