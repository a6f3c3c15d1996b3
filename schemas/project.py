"""Where things are in a project folder."""

from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Project:
    """A folder with settings, an inbox and a warehouse."""

    root: Path

    @property
    def settings_file(self) -> Path:
        return self.root / "axlebox.toml"

    @property
    def inbox(self) -> Path:
        return self.root / "inbox"

    @property
    def warehouse(self) -> Path:
        return self.root / "warehouse.duckdb"

    @property
    def report(self) -> Path:
        return self.root / "report.html"

    @property
    def state(self) -> Path:
        """Locks, work copies and whatever else is axlebox's own."""
        return self.root / ".axlebox"
