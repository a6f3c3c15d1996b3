"""The `--lang` option, whose default is in the project's settings."""

from collections.abc import Callable
from typing import Any

import click

from schemas.project import Project
from schemas.texts import LANGUAGES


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
