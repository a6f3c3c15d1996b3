"""The steps, written once:

inbox files -> read, validate, store -> cohorts -> estimate -> audit -> publish -> report
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import Any

import reports
from flows.progress import counted
from flows.runner import Runner
from schemas.errors import AxleboxError
from schemas.period import Period
from schemas.project import Project
from schemas.settings import Settings
from transforms import ingest
from transforms.cohorts.build import build_cohorts
from transforms.cohorts.period import settle_period
from transforms.results.analyses import ANALYSES
from transforms.results.context import Context
from transforms.results.fitting import fit_studies
from warehouse.attempts import Attempt
from warehouse.audit import audit
from warehouse.copies import Draft, open_draft
from warehouse.queries import Connection
from warehouse.reading import open_read_only
from warehouse.results import keep_history
from warehouse.runs import next_run_id, record_run


@dataclass(frozen=True)
class Job:
    """What every step of one attempt needs."""

    project: Project
    settings: Settings
    attempt: Attempt
    runner: Runner

    def warn(self, message: str) -> None:
        """Say something that does not stop the run, and keep it for `status`."""
        self.attempt.warnings.append(message)
        self.runner.say(message)


def nightly(job: Job, as_of: date | None, force: bool) -> None:
    """Load what is new in the inbox, compute everything again, and publish it."""
    with open_draft(job.project, job.settings.run, job.runner.say) as draft:
        db, run_id = draft.db, next_run_id(draft.db)
        overruled = load_inbox(job, db, run_id, force)
        period = settle_period(db, job.settings.feed, as_of)
        record_run(db, run_id, job.attempt, period, job.settings, force, overruled)
        compute(job, db, period, run_id)
        publish(job, draft)
    write_report(job)


def load_inbox(job: Job, db: Connection, run_id: int, force: bool) -> list[str]:
    """Read, validate and store the new files. Returns the refusals that `force` overruled."""
    project, settings, runner = job.project, job.settings, job.runner
    sources = runner.step(
        "find new files", partial(ingest.find_new, db, project, settings), retry=True
    )
    if not sources:
        runner.say("Nothing new in the inbox")
    loads = []
    for source in sources:
        runner.say(f"Reading {source.name}")
        read = partial(ingest.load, db, source, settings, run_id, date.today())
        loads.append(runner.step(f"read {source.name}", read, retry=True))
    runner.step("classify codes", partial(ingest.install_classifier, db, project, settings))
    refusals = ingest.gate(loads, settings)
    if refusals and not force:
        raise AxleboxError(
            "Nothing was published, because a lost fault makes a failed car look like a survivor."
            + "".join(f"\n  {refusal}" for refusal in refusals)
            + "\nMend the files or take them out of the inbox. To publish as it is, use --force."
        )
    for refusal in refusals:
        job.warn(f"Forced past: {refusal}")
    return refusals


def compute(job: Job, db: Connection, period: Period, run_id: int) -> None:
    """From the stored records to every result, and its place in the history."""
    settings, runner = job.settings, job.runner

    def map_batches(function: Callable[[Any], Any], batches: Iterable[Any]) -> Iterator[Any]:
        batches = list(batches)
        return counted(
            runner.map(function, batches), len(batches), "batches of cohorts", runner.say
        )

    runner.say(f"Building cohorts from {period.observed_from} to {period.as_of}")
    cohorts = runner.step("build cohorts", partial(build_cohorts, db, settings, period, run_id))
    runner.say(f"Estimating {sum(map(len, cohorts.values())):,} cohort(s)")
    studies = runner.step("fit cohorts", partial(fit_studies, db, settings, cohorts, map_batches))
    context = Context(db, job.project, settings, period, studies)
    for name in ANALYSES:
        runner.step(f"analyse {name}", partial(_analyse, name, context))
    runner.step("keep history", partial(keep_history, db, period.as_of, run_id))


def _analyse(name: str, context: Context) -> None:
    ANALYSES[name](context).write(context.db)


def publish(job: Job, draft: Draft) -> None:
    job.runner.step("audit", partial(audit, draft.db))
    job.runner.step("publish", draft.publish)
    job.attempt.outcome = "published"
    job.runner.say(f"Published {job.project.warehouse}")


def write_report(job: Job) -> None:
    """The results are published by now, so a fault in drawing them fails nothing."""

    def write() -> None:
        with open_read_only(job.project) as db:
            reports.write_report(db, job.project.report, job.settings.report.language)

    try:
        job.runner.step("write report", write)
    except Exception as error:
        job.warn(f"{job.project.report.name} was not renewed, and shows an earlier run: {error}")
    else:
        job.runner.say(f"Wrote {job.project.report}")
