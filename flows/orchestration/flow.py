"""The pipeline as a Prefect flow."""

import sys
from collections.abc import Callable
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from prefect import flow, get_run_logger

from flows.attempt import attempting
from flows.job import Job
from flows.orchestration.api import any_api
from flows.orchestration.artifact import create_summary
from flows.orchestration.tasks import PrefectRunner, StaysHere, dask_cluster
from flows.steps import nightly, refuse_future
from schemas.project import Project


@flow(name="axlebox-run", persist_result=False)
def nightly_run(project: str, as_of: date | None = None, force: bool = False) -> None:
    """Load the inbox of the project in this folder, compute the indicators and publish them."""
    refuse_future("as_of", as_of)
    say = partial(print, file=sys.stderr, flush=True)
    with attempting(Project(Path(project).resolve()), "run", say) as job:
        _as_tasks(job, partial(nightly, as_of=as_of, force=force))


def run_as_flow(job: Job, work: Callable[[Job], None]) -> None:
    """Do a command's work as a flow run, as a deployment of `nightly_run` would."""
    local = StaysHere(partial(_as_tasks, job, work))

    @flow(name=f"axlebox-{job.attempt.kind}", persist_result=False)
    def command(project: str) -> None:
        local()

    with any_api(job.project, job.runner.say):
        command(str(job.project.root))


def _as_tasks(job: Job, work: Callable[[Job], None]) -> None:
    logger = get_run_logger()

    def say(message: str) -> None:
        job.runner.say(message)
        logger.info(message)

    with dask_cluster(job.settings.run.dask_scheduler) as cluster:
        runner = PrefectRunner(say, cluster)
        work(replace(job, runner=runner))
        runner.step("summarise", partial(create_summary, job.project))
