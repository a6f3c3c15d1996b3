"""File operations that survive a crash or a power cut."""

import json
import os
import shutil
from contextlib import suppress
from pathlib import Path
from typing import Any


def wal_of(database: Path) -> Path:
    """Where DuckDB keeps committed writes that are not yet in the file itself."""
    return database.with_name(f"{database.name}.wal")


def flush_file(path: Path) -> None:
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def flush_folder(folder: Path) -> None:
    """Make the renames in a folder durable. Windows and some network shares have no such call."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


def link_or_copy(source: Path, target: Path) -> None:
    try:
        os.link(source, target)
    except OSError:
        shutil.copyfile(source, target)


def remove_folder(folder: Path) -> None:
    with suppress(FileNotFoundError):
        shutil.rmtree(folder)


def write_json(path: Path, value: Any) -> None:
    """Replace a small file in one step, so that a reader never sees half of it."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    partial.write_text(json.dumps(value, default=str, indent=2), encoding="utf-8")
    partial.replace(path)


def read_json(path: Path) -> Any:
    """The content of such a file, or None if it is absent or a power cut emptied it."""
    try:
        return json.loads(path.read_bytes())
    except (FileNotFoundError, ValueError):
        return None
