"""`axlebox init`."""

from pathlib import Path

import click

from axlebox.options import directory_argument, project_option
from axlebox.terminal import say
from schemas.project import Project


@click.command()
@directory_argument
@project_option
def init(directory: Path | None, project: Project) -> None:
    """Make a project folder with settings and an empty inbox."""
    from axlebox.scaffold import create_project, template

    project = Project(directory.resolve()) if directory else project
    create_project(project, template("project"))
    say(
        f"Made a project in {project.root}. In that folder:\n"
        "  1. Put the car register in inbox/cars/     (car_number, built_on, ...)\n"
        "  2. Put the fault records in inbox/faults/  (car_number, occurred_on, fault_code, ...)\n"
        "  3. Look over axlebox.toml, and run `axlebox run`.\n"
        "`axlebox check FILE` shows how a file would be read."
    )
