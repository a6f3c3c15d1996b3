"""`axlebox backfill`."""

from datetime import date

import click

from axlebox.options import DATE, project_option
from axlebox.terminal import say
from schemas.project import Project


@click.command()
@project_option
@click.option("--from", "first", type=DATE, required=True, help="The first day of the range.")
@click.option("--to", "last", type=DATE, required=True, help="The last day of the range.")
def backfill(project: Project, first: date, last: date) -> None:
    """Add month-end indicators to the history.

    Each month end in the range gets what `run --as-of` would give from the records that are
    loaded. The inbox is not read, and the current views stay as they are.
    """
    import flows.backfill

    flows.backfill.backfill(project, first, last, say)
