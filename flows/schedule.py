"""When runs are due."""

from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from cronsim import CronSim

from schemas.project import Project
from warehouse.attempts import read_attempts
from warehouse.serving import first_served_at


def next_run(cron: str, timezone: str) -> datetime:
    return next(CronSim(cron, datetime.now(ZoneInfo(timezone))))


def missed_run(
    project: Project, cron: str, timezone: str, before: datetime | None = None
) -> datetime | None:
    """The last time that a run was due, unless one that began since has published."""
    published = [
        attempt.started_at
        for attempt in read_attempts(project)
        if attempt.kind == "run" and attempt.outcome == "published"
    ]
    settled_at = max(published, default=None) or first_served_at(project)
    moment = (before or datetime.now(UTC)).astimezone(ZoneInfo(timezone))
    due = next(CronSim(cron, moment, reverse=True))
    return due if settled_at and settled_at < due else None
