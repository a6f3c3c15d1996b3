"""Settings on when and where the nightly run happens, and who hears of it."""

import re
from urllib.parse import urlsplit
from zoneinfo import ZoneInfo

from pydantic import Field, SecretStr, field_validator

from schemas.settings.section import Section

_CRON_FIELDS = {
    "minute": range(60),
    "hour": range(24),
    "day": range(1, 32),
    "month": range(1, 13),
    "day of the week": range(8),
}


class Schedule(Section):
    """When `axlebox serve` runs the pipeline."""

    cron: str = "30 2 * * *"
    """Minute, hour, day of the month, month and day of the week, as in a crontab."""
    timezone: str = "UTC"
    """The zone of those times, such as `Europe/Moscow`."""

    @field_validator("cron")
    @classmethod
    def _check_cron(cls, cron: str) -> str:
        """Only what no parser accepts. `serve` asks Prefect's, and `run` needs no schedule."""
        if len(fields := cron.split()) != 5:
            raise ValueError(f"{cron!r} needs five fields, as in '30 2 * * *'")
        for field, (name, allowed) in zip(fields, _CRON_FIELDS.items(), strict=True):
            for number in re.findall(r"(?<![/#\d])\d+", field):  # a step may be of any size
                if int(number) not in allowed:
                    raise ValueError(f"{cron!r} names no time that ever comes: {name} {number}")
        return cron

    @field_validator("timezone")
    @classmethod
    def _check_timezone(cls, timezone: str) -> str:
        try:
            ZoneInfo(timezone)
        except (KeyError, OSError, ValueError):
            raise ValueError(f"{timezone!r} is not a zone such as 'Europe/Moscow'") from None
        return timezone


class Run(Section):
    """What a run may use."""

    memory_limit: str | None = None
    """DuckDB's memory, such as `1GB`; the rest spills to `.axlebox/`. Default: 80% of RAM."""
    wait_seconds: float = Field(60, ge=0)
    """How long to wait for another run, or for a program that keeps the warehouse locked."""
    cores: int | None = Field(None, ge=1)
    """How many cores a run may use. It changes no result. Default: all."""
    dask_scheduler: str | None = None
    """A Dask scheduler, such as `tcp://10.0.0.5:8786`, for cohort fits and backfill dates."""

    @field_validator("memory_limit")
    @classmethod
    def _check_memory_limit(cls, limit: str | None) -> str | None:
        if limit is not None and not re.fullmatch(r"\d+(\.\d+)? ?[MGT]i?B", limit, re.IGNORECASE):
            raise ValueError(f"{limit!r} is not a size such as '500MB' or '2GB'")
        return limit


class FeedAlerts(Section):
    """When the feed itself raises an alert. None of these changes a number."""

    stale_after_days: int = Field(7, ge=0)
    """The feed is stale when its latest fault record is older than this. 0 turns that off."""
    thin_month_share: float = Field(0.5, ge=0, le=1)
    """A month is thin with less than this share of the usual records. 0 turns the alert off."""
    max_unmatched_share: float = Field(0.05, ge=0, le=1)
    """More than 10 and more than this share of fault records match no car."""


class Webhook(Section):
    """Where failed runs and new alerts are posted, as JSON."""

    url: SecretStr | None = None
    """An `http` or `https` address. It is never written to the warehouse. Default: none."""
    timeout_seconds: float = Field(10, gt=0)
    """The time limit of one try."""
    retries: int = Field(2, ge=0, le=10)
    """Further tries after the first."""

    @field_validator("url")
    @classmethod
    def _check_url(cls, url: SecretStr | None) -> SecretStr | None:
        if url is not None:
            parts = urlsplit(url.get_secret_value())
            if parts.scheme not in ("http", "https") or not parts.hostname:
                raise ValueError("give an address that begins with http:// or https://")
        return url


class OperationSettings(Section):
    """The top-level keys on operation."""

    schedule: Schedule = Schedule()
    run: Run = Run()
    alerts: FeedAlerts = FeedAlerts()
    webhook: Webhook = Webhook()
