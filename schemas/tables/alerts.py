"""What a run found that a person should look at."""

from schemas.declaration import Column, Declaration, Result

ALERTS = Result(
    "alerts",
    "One row per thing that needs attention after the last run.",
    (
        Column("kind", "VARCHAR", "What was noticed, as a fixed name to filter on."),
        Column("study", "VARCHAR", "The study concerned; NULL for an alert on the feed."),
        Column("cohort", "VARCHAR", "The cohort concerned; NULL if it is no single cohort."),
        Column("message", "VARCHAR", "The alert in plain English."),
        Column("details", "JSON", "The values in the message, from which it is translated."),
    ),
)

DECLARATIONS: tuple[Declaration, ...] = (ALERTS,)
