"""The record of runs and of the file's format."""

from schemas.declaration import Column, Declaration, Table, View

FORMAT = Table(
    "meta",
    "format",
    "One row: what the release that last wrote this file put in it.",
    (
        Column("version", "INTEGER", "The format of the tables. Migrations raise it."),
        Column("objects", "VARCHAR[]", "The tables and views of axlebox. Any other is a user's."),
        Column("views_digest", "VARCHAR", "Changes when the views need to be created again."),
    ),
)

RUN_LOG = Table(
    "meta",
    "runs",
    "One row per published run. `axlebox status` also shows those that published nothing.",
    (
        Column("run_id", "INTEGER", "The run's number, from 1."),
        Column("kind", "VARCHAR", "The command: `run`, `unload` or `backfill`."),
        Column("as_of", "DATE", "The last day that the run saw; of a backfill, its last date."),
        Column("observed_from", "DATE", "The first day that the fault records cover."),
        Column("started_at", "TIMESTAMP", "When the run began, in UTC."),
        Column("forced", "BOOLEAN", "True if it was run with `--force`."),
        Column(
            "overruled", "VARCHAR[]", "The reasons to publish nothing that `--force` overruled."
        ),
        Column("version", "VARCHAR", "The axlebox version."),
        Column("settings", "JSON", "The settings, defaults filled in, without secrets."),
    ),
    key=("run_id",),
)

RUNS = View(
    "runs",
    RUN_LOG.comment,
    (*RUN_LOG.columns, Column("is_current", "BOOLEAN", "True for the run that the views show.")),
)

DECLARATIONS: tuple[Declaration, ...] = (FORMAT, RUN_LOG, RUNS)
