"""Options that several commands share."""

from datetime import date
from pathlib import Path
from typing import Any

import click

from schemas.project import Project

project_option = click.option(
    "--project",
    type=click.Path(file_okay=False, resolve_path=True, path_type=Path),
    default=".",
    metavar="DIR",
    callback=lambda _context, _option, root: Project(root),
    help="The project's folder. Default: the current folder.",
)


class _Date(click.DateTime):
    def get_metavar(self, param: click.Parameter, ctx: click.Context) -> str:
        return "YYYY-MM-DD"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return value if isinstance(value, date) else super().convert(value, param, ctx).date()


DATE = _Date(["%Y-%m-%d"])

directory_argument = click.argument(
    "directory", metavar="[DIR]", required=False, type=click.Path(file_okay=False, path_type=Path)
)

direct_option = click.option(
    "--direct", is_flag=True, help="Run the same steps without Prefect, which starts sooner."
)
