"""`axlebox run`."""

from datetime import date

import click

from axlebox.options import DATE, direct_option, project_option
from axlebox.terminal import say
from schemas.project import Project


@click.command()
@project_option
@click.option("--as-of", type=DATE, help="The last day to see. Default: the latest fault record.")
@direct_option
@click.option("--force", is_flag=True, help="Publish despite unreadable files or many bad rows.")
def run(project: Project, as_of: date | None, direct: bool, force: bool) -> None:
    """Load the inbox, compute the indicators and publish them.

    The run is a Prefect flow. It reports to PREFECT_API_URL if that is set, and otherwise
    starts a temporary server. A run that fails leaves the warehouse as it was.
    """
    import flows.run
    from axlebox.output.show import print_overview

    flows.run.run(project, as_of, force, direct, say)
    print_overview(project)
