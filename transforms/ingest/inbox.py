"""Finding what is new. Content decides; a file's size and times only spare reading it again."""

import os
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from schemas.inputs import INPUTS, InputName
from schemas.project import Project
from schemas.settings import Settings
from schemas.tables.inputs import FILES
from transforms.ingest.content import UnreadableError, contents_of, is_passed_over, natural_order
from transforms.ingest.source import Source, fingerprint
from warehouse.queries import Connection, fetch_rows
from warehouse.records.workspace import insert_rows

_DOWNLOADING = (".part", ".crdownload")


def find_new(db: Connection, project: Project, settings: Settings) -> list[Source]:
    """What to load, in order: the register, faults, then mileage; files by path, then queries."""
    settled = "SELECT input, sha256 FROM store.loads WHERE status IN ('loaded', 'withdrawn')"
    known = set(db.execute(settled).fetchall())
    remembered = {row["file"]: row for row in fetch_rows(db, f"FROM {FILES.path}")}
    unloaded = "SELECT file FROM store.loads WHERE status = 'withdrawn' AND sha256 IS NULL"
    given_up = {file for (file,) in db.execute(unloaded).fetchall()}
    sources, seen = [], []
    for file in sorted(_files(project), key=lambda file: natural_order(file.name)):
        row = remembered.get(file.name)
        if (
            row
            and row["fingerprint"] == file.fingerprint
            and all((file.input, digest) in known for digest in row["digests"])
        ):
            seen.append(row)
            continue
        found = _examine(file, settings.feed.settle_seconds)
        if all(each.sha256 for each in found):
            digests = [each.sha256 for each in found]
            seen.append({"file": file.name, "fingerprint": file.fingerprint, "digests": digests})
        for each in found:
            is_old = (each.input, each.sha256) in known if each.sha256 else each.name in given_up
            if not is_old:
                sources.append(each)
                known.add((each.input, each.sha256))
    if seen != list(remembered.values()):
        db.execute(f"DELETE FROM {FILES.path}")
        insert_rows(db, FILES, seen)
    sources += (
        Source(f"sources.{name}", query.input, project.state, database=query)
        for name, query in settings.sources.items()
    )
    return sorted(sources, key=lambda source: [*INPUTS, None].index(source.input))


def input_of(path: Path) -> InputName | None:
    """The input that a path inside the inbox belongs to, by its first folder."""
    folder = path.parts[0].lower() if len(path.parts) > 1 else None
    return next((name for name in INPUTS if name == folder), None)


def _files(project: Project) -> Iterator[Source]:
    for path, error in _walk(project.inbox, set()) if project.inbox.exists() else ():
        inside = path.relative_to(project.inbox)
        file = Source(_printable(inside), input_of(inside), project.state, path=path)
        try:
            if error:
                raise error
            yield replace(file, fingerprint=fingerprint(path))
        except OSError as failure:
            yield replace(file, problem=f"It cannot be opened: {failure.strerror}.")


def _walk(folder: Path, above: set[Path]) -> Iterator[tuple[Path, OSError | None]]:
    """Every file under a folder, through links, and every folder that cannot be listed."""
    try:
        paths = {path.name: path for path in folder.iterdir()}
    except OSError as error:
        yield folder, error
        return
    above = above | {folder.resolve()}
    for name, path in paths.items():
        # A browser keeps an empty file of the final name beside its partial download.
        is_placeholder = any(name + suffix in paths for suffix in _DOWNLOADING)
        if is_passed_over(name) or (is_placeholder and path.is_file() and not path.stat().st_size):
            continue
        if not os.path.isdir(path):  # noqa: PTH112 (this one never raises)
            yield path, None
        elif path.resolve() not in above:
            yield from _walk(path, above)


def _printable(path: Path) -> str:
    """A path as text, even if its bytes are not in the system's encoding."""
    return os.fsencode(path.as_posix()).decode(errors="backslashreplace")


def _examine(file: Source, settle_seconds: float) -> list[Source]:
    """The file, or each file packed in it, with its digest or its problem."""
    if file.problem or file.path is None:
        return [file]
    if file.input is None:
        return [replace(file, problem="Move it into inbox/cars, inbox/faults or inbox/mileage.")]
    if not file.path.is_file():
        return [replace(file, problem="It is not a regular file.")]
    try:
        age = time.time() - file.path.stat().st_mtime
        time.sleep(max(0, settle_seconds - abs(age)))
        found = []
        for content in contents_of(file.path, file.name):
            sha256, size = content.measure()
            found.append(
                replace(file, name=content.name, content=content, sha256=sha256, size_bytes=size)
            )
    except UnreadableError as error:
        return [replace(file, problem=str(error))]
    except OSError as error:
        return [replace(file, problem=f"It cannot be opened: {error.strerror}.")]
    return found
