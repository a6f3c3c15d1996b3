"""`axlebox report`: the page for people, written again."""

from pathlib import Path

import click

from axlebox.options import language_option, project_option, report_language
from axlebox.terminal import say
from schemas.errors import UsageError
from schemas.project import Project


@click.command()
@click.option(
    "--out",
    type=click.Path(dir_okay=False, path_type=Path),
    metavar="FILE",
    help="Where to write the page. Default: report.html in the project's folder.",
)
@language_option("The report's language.")
@project_option
def report(out: Path | None, language: str | None, project: Project) -> None:
    """Write the last run's report: one HTML file that opens offline."""
    from reports import write_report
    from warehouse.reading import open_read_only

    path = out or project.report
    if path.suffix.lower() not in (".html", ".htm"):
        raise UsageError(f"{path}: end the name in .html. For a PDF, print the page from a browser")
    with open_read_only(project) as db:
        write_report(db, path, report_language(project, language))
    say(f"Wrote {path}")
