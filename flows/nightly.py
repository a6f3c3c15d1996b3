"""The nightly pipeline, as the list of its stages. `flows.tasks` has each stage."""

from collections.abc import Iterable
from datetime import date

from flows import tasks
from flows.engine import current_engine
from flows.job import Job
from schemas.errors import UsageError
from schemas.period import Period
from schemas.progress import counted
from schemas.project import Project
from schemas.say import Say
from schemas.settings import Settings
from transforms.cohorts.period import settle_period
from transforms.ingest.discover import UnopenedFilesError
from transforms.ingest.load_log import Load, record_unreadable
from transforms.ingest.source import Source, UnreadableError
from transforms.results.analyses import ANALYSES, BEGUN_EARLY
from transforms.results.context import Context
from warehouse.copies import Draft, open_draft
from warehouse.queries import Connection, fetch_value
from warehouse.runs import next_run_id, record_run

RECORDS_FOR_A_PROCESS, RECORDS_FOR_A_THREAD = 30_000, 2_000_000
_BYTES_PER_RECORD = 50


def nightly(job: Job, as_of: date | None, force: bool, *, with_report: bool = True) -> None:
    """Load what is new in the inbox, compute everything again, and publish it."""
    project, settings = job.project, job.settings
    with open_draft(project, settings.run, job.say) as draft:
        db, run_id = draft.db, next_run_id(draft.db)
        sources = find_sources(db, job)
        start_worker(db, job, sources)
        files = counted(sources, len(sources), "files", job.say)
        loads = [ingest_source(db, job, source, run_id) for source in files]
        tasks.apply_settings(db, project, settings)
        overruled = tasks.gate(job, loads, force)
        period = settle_period(db, settings.feed, as_of)
        record_run(db, run_id, job.attempt, period, settings, force, overruled)
        compute_results(db, project, settings, period, run_id, job.say)
        publish(job, draft)
    if with_report:
        renew_report(job)


def find_sources(db: Connection, job: Job) -> list[Source]:
    """A file that still does not open after the retries is left for the gate to name."""
    try:
        sources = tasks.discover(db, job)
    except UnopenedFilesError as error:
        sources = error.sources
    job.say(f"Reading new files: {len(sources):,}" if sources else "Nothing new in the inbox")
    return sources


def start_worker(db: Connection, job: Job, sources: list[Source]) -> None:
    """Now, so that a process is ready in time for the fits."""
    new_bytes = sum(source.size_bytes or 0 for source in sources)
    stored = fetch_value(db, "SELECT count(*) FROM store.fault_versions")
    records = stored + new_bytes // _BYTES_PER_RECORD
    if job.settings.run.memory_limit or records < RECORDS_FOR_A_PROCESS:
        return
    if records < RECORDS_FOR_A_THREAD:
        current_engine().workers.start_process("flows.tasks", "scipy.stats")
    else:
        current_engine().workers.start_thread()


def ingest_source(db: Connection, job: Job, source: Source, run_id: int) -> Load:
    """An unreadable file fails its own task. The run goes on, so that the gate names them all."""
    try:
        parsed = tasks.read(source, job.settings)
        rows = tasks.validate(parsed, job.settings)
        load = tasks.load(db, rows, run_id)
    except UnreadableError as error:
        load = record_unreadable(db, source, error, run_id)
    job.say(load.describe())
    return load


def compute_results(
    db: Connection,
    project: Project,
    settings: Settings,
    period: Period,
    run_id: int,
    say: Say,
    analyses: Iterable[str] = ANALYSES,
) -> Context:
    """From the stored records to every result, and its place in the history."""
    fleet = tasks.build_cohorts(db, settings, period, run_id, say)
    studies = tasks.fit_cohorts(db, settings, fleet.cohorts, say)
    context = Context(db, project, settings, period, studies, fleet.history)
    analyses = list(analyses)
    if current_engine().workers.are_running:
        for analysis in filter(BEGUN_EARLY.__contains__, analyses):
            BEGUN_EARLY[analysis](context)
    for analysis in counted(analyses, len(analyses), "analyses", say):
        tasks.analyse(analysis, context)
    tasks.keep_history(db, period.as_of, run_id)
    return context


def publish(job: Job, draft: Draft) -> None:
    tasks.audit(draft.db)
    tasks.publish(job, draft)


def renew_report(job: Job) -> None:
    """The results are published by now, so a fault in drawing them does not fail the run."""
    try:
        tasks.write_report(job)
    except Exception as error:
        job.warn(f"{job.project.report.name} was not renewed, and shows an earlier run: {error}")


def refuse_future(option: str, day: date | None) -> None:
    if day and day > date.today():
        raise UsageError(f"{option} {day} is in the future, which no records cover.")
