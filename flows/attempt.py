"""What surrounds every change to a warehouse: the settings, the lock, the record and the webhook."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from flows.runner import Say
from schemas.errors import AxleboxError
from schemas.project import Project
from schemas.settings import Settings, load_settings
from warehouse.attempts import Attempt, run_lock


@contextmanager
def attempting(project: Project, kind: str, say: Say) -> Iterator[tuple[Settings, Attempt]]:
    """Hold the run lock for the block, and leave its outcome where `status` finds it."""
    attempt = Attempt(kind)
    with ExitStack() as lock:
        try:
            settings = load_settings(project)
            lock.enter_context(run_lock(project, attempt, settings.run.wait_seconds, say))
            yield settings, attempt
        except BaseException as error:
            if project.settings_file.exists():  # or this is no project, and gets no folder of ours
                attempt.finish(project, describe(error))
            raise
        attempt.finish(project)


def describe(error: BaseException) -> str:
    if isinstance(error, AxleboxError | OSError):
        return str(error)
    if isinstance(error, Exception):
        return f"{type(error).__name__}: {error}"
    return "It was interrupted."
