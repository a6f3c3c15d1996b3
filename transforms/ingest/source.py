"""Something new to load."""

from dataclasses import dataclass
from pathlib import Path

from schemas.inputs import InputName
from schemas.settings.feed import DatabaseSource
from transforms.ingest.content import Content


@dataclass(frozen=True)
class Source:
    """A file of the inbox, a file inside an archive there, or a database query."""

    name: str
    input: InputName | None
    scratch: Path
    """A folder for whatever does not fit in memory."""
    content: Content | None = None
    database: DatabaseSource | None = None
    sha256: str | None = None
    size_bytes: int | None = None
    path: Path | None = None
    fingerprint: str | None = None
    """Of the file at `path`, when it was found."""
    problem: str | None = None
    """Why it is already known to be unreadable."""

    def has_changed(self) -> bool:
        """Whether the file was written to since it was found."""
        if self.path is None or self.fingerprint is None:
            return False
        try:
            return fingerprint(self.path) != self.fingerprint
        except OSError:
            return True


def fingerprint(path: Path) -> str:
    """A text that changes whenever the file does, even if its modification time is put back."""
    status = path.stat()
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"
