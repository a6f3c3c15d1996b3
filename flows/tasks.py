"""One task for each stage, in the order of a night. The names are those that Prefect shows."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime
from typing import TYPE_CHECKING, Any
from zoneinfo import ZoneInfo

import reports
import warehouse.audit
import warehouse.results
from flows.engine import current_engine, task
from flows.job import Job
from schemas.errors import AxleboxError
from schemas.period import Period
from schemas.progress import counted
from schemas.project import Project
from schemas.say import Say
from schemas.settings import Settings
from transforms.cohorts import build
from transforms.cohorts.cohort import Cohort
from transforms.ingest.classifier import install_classifier
from transforms.ingest.discover import UnopenedFilesError, find_new
from transforms.ingest.gate import refusals
from transforms.ingest.load_log import Load
from transforms.ingest.source import Source
from transforms.results.analyses import ANALYSES
from transforms.results.context import Context, FittedStudy
from transforms.results.fits import fit_studies
from warehouse.copies import Draft
from warehouse.memory import release_memory
from warehouse.queries import Connection
from warehouse.reading import open_read_only
from warehouse.records.extras import name_extra_columns
from warehouse.records.spellings import apply_aliases
from warehouse.swap import Swap

if TYPE_CHECKING:
    from transforms.ingest.read import ParsedFile
    from transforms.ingest.validate import ValidatedFile

Cohorts = Mapping[str, tuple[Cohort, ...]]


@task("find new files", retries=True)
def discover(db: Connection, job: Job) -> list[Source]:
    sources = find_new(db, job.project, job.settings)
    scratch = Swap(job.project).draft.parent  # cleared even after a kill
    sources = [replace(source, scratch=scratch) for source in sources]
    if any(source.is_unreachable for source in sources):
        raise UnopenedFilesError(sources)
    return sources


# The next three import late: a night with nothing new should not wait for polars and pandera.
@task("read {source.name}", retries=True)
def read(source: Source, settings: Settings) -> "ParsedFile":
    from transforms.ingest.read import read_source

    return read_source(source, settings)


@task("validate {parsed.source.name}")
def validate(parsed: "ParsedFile", settings: Settings) -> "ValidatedFile":
    from transforms.ingest.validate import validate_rows

    # The owner's day may have begun before this machine's.
    today = max(date.today(), datetime.now(ZoneInfo(settings.schedule.timezone)).date())
    return validate_rows(parsed, settings, today)


@task("load {rows.source.name}")
def load(db: Connection, rows: "ValidatedFile", run_id: int) -> Load:
    from transforms.ingest.load import load_rows

    return load_rows(db, rows, run_id)


@task("classify codes")
def apply_settings(db: Connection, project: Project, settings: Settings) -> None:
    """Give the stored records the classifier, column names and aliases that are in force."""
    install_classifier(db, project, settings)
    name_extra_columns(db, settings)
    apply_aliases(db, settings.aliases)


class RefusedError(AxleboxError):
    """The gate stopped the run. `causes` is the message without the command line's way out."""

    def __init__(self, reasons: Sequence[str]) -> None:
        super().__init__(reasons)
        self.causes = (
            "Nothing was published, because a lost fault makes a failed car look like a survivor."
        ) + "".join(f"\n  {reason}" for reason in reasons)

    def __str__(self) -> str:
        way_out = "Mend the files or take them out of the inbox. To publish as it is, use --force."
        return f"{self.causes}\n{way_out}"


@task("gate")
def gate(job: Job, loads: Sequence[Load], force: bool) -> list[str]:
    """Stop the run if too much was unreadable or bad. Returns what `force` overruled."""
    reasons = refusals(loads, job.settings)
    if reasons and not force:
        raise RefusedError(reasons)
    for reason in reasons:
        job.warn(f"Forced past: {reason}")
    return reasons


@task("build cohorts")
def build_cohorts(
    db: Connection, settings: Settings, period: Period, run_id: int, say: Say
) -> build.Fleet:
    say(f"Building cohorts from the records of {period.observed_from} to {period.as_of}")
    return build.build_cohorts(db, settings, period, run_id)


@task("fit cohorts")
def fit_cohorts(
    db: Connection, settings: Settings, cohorts: Cohorts, say: Say
) -> dict[str, FittedStudy]:
    def map_batches(function: Callable[[Any], Any], batches: Sequence[Any]) -> Iterator[Any]:
        rows = sum(cohort.count.size for cohort in every) // max(len(every), 1)
        fitted = current_engine().map("fit a batch of cohorts", function, batches, rows)
        return counted(fitted, len(batches), "batches of cohorts", say)

    release_memory(db)
    every = [cohort for of_study in cohorts.values() for cohort in of_study]
    say(f"Estimating (cohorts: {len(every):,})")
    return fit_studies(db, settings, cohorts, map_batches)


@task("analyse {analysis}")
def analyse(analysis: str, context: Context) -> None:
    release_memory(context.db)
    ANALYSES[analysis](context).write(context.db)


keep_history = task("keep history")(warehouse.results.keep_history)
audit = task("audit")(warehouse.audit.audit)


@task("publish")
def publish(job: Job, draft: Draft) -> None:
    draft.publish()
    job.attempt.finish(job.project)
    job.say(f"Published {job.project.warehouse}")


@task("write report")
def write_report(job: Job) -> None:
    project = job.project
    for draft in project.root.glob(f".{project.report.name}.*.draft"):
        if draft.stat().st_mtime < job.attempt.started_at.timestamp():  # a killed run's
            draft.unlink()
    with open_read_only(project) as db:
        reports.write_report(db, project.report, job.settings.report.language)
    job.say(f"Wrote {project.report}")
