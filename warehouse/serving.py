"""The mark that `axlebox serve` leaves in a project, for other commands to find."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path

from schemas.errors import AxleboxError
from schemas.project import Project
from warehouse.files import read_json, write_json
from warehouse.locks import lock_if_free


@contextmanager
def serving(project: Project) -> Iterator[None]:
    """Be the project's only `serve`."""
    with lock_if_free(_lock_file(project)) as is_free:
        if not is_free:
            url = _mark(project).get("api")
            raise AxleboxError(
                f"{project.root} is being served already{f', through {url}' if url else ''}."
            )
        mark_served(project, None)
        yield


def mark_served(project: Project, own_api: str | None) -> None:
    since = first_served_at(project) or datetime.now(UTC)
    write_json(project.state / "serve.json", {"api": own_api, "since": since})


def served_api(project: Project) -> str | None:
    """The address of the server that a running `serve` has started, if there is one."""
    url: str | None = _mark(project).get("api")
    if url:
        with lock_if_free(_lock_file(project)) as is_free:
            return None if is_free else url
    return None


def first_served_at(project: Project) -> datetime | None:
    since = _mark(project).get("since")
    return datetime.fromisoformat(since) if since else None


def _mark(project: Project) -> dict[str, str]:
    return read_json(project.state / "serve.json") or {}


def _lock_file(project: Project) -> Path:
    return project.state / "serve.lock"
