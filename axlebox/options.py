"""Options that several commands share."""

from collections.abc import Callable
from datetime import date
from pathlib import Path
from typing import Any

import click

from schemas.project import Project
from schemas.texts import LANGUAGES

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


def language_option(purpose: str) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    return click.option(
        "--lang",
        "language",
        type=click.Choice(LANGUAGES),
        help=f"{purpose} Default: the setting report.language.",
    )


def report_language(project: Project, chosen: str | None) -> str:
    """The chosen language, or the project's. A warehouse that was sent alone has no settings."""
    if chosen or not project.settings_file.exists():
        return chosen or LANGUAGES[0]
    from schemas.settings.loading import load_settings

    return load_settings(project).report.language
