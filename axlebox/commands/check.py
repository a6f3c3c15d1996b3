"""`axlebox check`."""

from pathlib import Path

import click

from axlebox.options import project_option
from schemas.inputs import INPUTS, InputName
from schemas.project import Project


@click.command()
@click.argument("file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.option(
    "--input",
    "input_name",
    type=click.Choice(list(INPUTS)),
    help="What the file holds. Default: by its folder in the inbox, else by its headers.",
)
@project_option
def check(file: Path, input_name: InputName | None, project: Project) -> None:
    """Show how a file would be read, without loading it.

    Prints what was recognised, the first rows as understood, and the rows that would be
    quarantined. The project's settings apply if there are any. Exits with 1 if a run would
    refuse the file.
    """
    from axlebox.output.check import check_file

    check_file(file, input_name, project)
