"""`axlebox run`."""

from datetime import date

from flows.attempt import attempting
from flows.runner import Runner, Say
from flows.steps import Job, nightly
from schemas.errors import UsageError
from schemas.project import Project


def run(
    project: Project,
    as_of: date | None = None,
    force: bool = False,
    direct: bool = False,
    say: Say = lambda _message: None,
) -> None:
    """Run the pipeline, as a Prefect flow unless `direct`. A refusal is an `AxleboxError`."""
    if as_of and as_of > date.today():
        raise UsageError(f"--as-of {as_of} is in the future, which no records cover.")
    with attempting(project, "run", say) as (settings, attempt):
        nightly(Job(project, settings, attempt, Runner(say)), as_of, force)
