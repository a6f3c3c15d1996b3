"""The mark that `axlebox serve` leaves in a project, for other commands to find."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from pathlib import Path

from schemas.errors import AxleboxError
from schemas.project import Project
from warehouse.files import read_json, write_json
from warehouse.locks import lock_if_free


@dataclass(frozen=True)
class Served:
    """The schedule that was last served, and when the project first was."""

    cron: str
    timezone: str
    since: datetime
    own_api: str | None = None

    def save(self, project: Project) -> None:
        write_json(project.state / "serve.json", asdict(self))


def last_served(project: Project) -> Served | None:
    mark = read_json(project.state / "serve.json")
    return replace(Served(**mark), since=datetime.fromisoformat(mark["since"])) if mark else None


@contextmanager
def serving(project: Project, cron: str, timezone: str) -> Iterator[Served]:
    """Be the project's only `serve`."""
    with lock_if_free(_lock_file(project)) as is_free:
        last = last_served(project)
        if not is_free:
            through = f", through {last.own_api}" if last and last.own_api else ""
            raise AxleboxError(f"{project.root} is being served already{through}.")
        if last:
            replace(last, own_api=None).save(project)  # that server is gone
        yield Served(cron, timezone, last.since if last else datetime.now(UTC))


def served_api(project: Project) -> str | None:
    """The address of the server that a running `serve` has started, if there is one."""
    last = last_served(project)
    if not last or not last.own_api:
        return None
    with lock_if_free(_lock_file(project)) as is_free:
        return None if is_free else last.own_api


def _lock_file(project: Project) -> Path:
    return project.state / "serve.lock"
