"""`axlebox sql`."""

import sys

import click

from axlebox.options import project_option
from schemas.project import Project


@click.command()
@click.argument("query")
@click.option(
    "--format",
    "output_format",
    type=click.Choice(["table", "csv", "json"]),
    default="table",
    show_default=True,
    help="csv and json keep every digit. For spreadsheets, use `axlebox export`.",
)
@project_option
def sql(query: str, output_format: str, project: Project) -> None:
    """Run a read-only SQL query on the warehouse.

    Start with "FROM summary". "SHOW TABLES" lists the views. A QUERY of - is read from
    standard input.
    """
    from axlebox.output.sql import print_query

    print_query(project, sys.stdin.read() if query == "-" else query, output_format)
