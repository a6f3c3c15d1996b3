"""`axlebox demo`."""

from pathlib import Path

import click
from click.core import ParameterSource

from axlebox.options import direct_option, directory_argument, project_option
from axlebox.terminal import say
from schemas.project import Project

DEFAULT_FOLDER = "axlebox-demo"


@click.command()
@directory_argument
@project_option
@direct_option
@click.pass_context
def demo(context: click.Context, directory: Path | None, project: Project, direct: bool) -> None:
    """Make a project with a simulated fleet, and run it.

    DIR defaults to the current folder if that is empty, and else to ./axlebox-demo.
    """
    from axlebox.demo.files import is_free_for_demo, write_demo
    from axlebox.demo.tour import print_tour
    from axlebox.output.show import print_overview
    from flows.run import run

    if directory:
        project = Project(directory.resolve())
    elif context.get_parameter_source("project") is ParameterSource.DEFAULT:
        project = project if is_free_for_demo(project) else Project(project.root / DEFAULT_FOLDER)
    say(f"Simulating a fleet in {project.root}")
    write_demo(project)
    run(project, direct=direct, say=say)
    print_overview(project)
    print_tour(project)
