"""What `axlebox check` prints."""

from collections.abc import Iterator
from datetime import date
from pathlib import Path

import click

from axlebox.terminal import table
from schemas.errors import AxleboxError
from schemas.inputs import InputName
from schemas.project import Project
from schemas.settings import Settings, load_settings
from schemas.spelling import tidy
from schemas.texts import catalogue
from transforms.ingest.content import contents_of
from transforms.ingest.inbox import input_of
from transforms.ingest.plain import naming
from transforms.ingest.preview import Preview, Sample, guess_input, preview
from transforms.ingest.reading import Reading
from warehouse.records.kinds import EXTRA_PREFIX


def check_file(file: Path, given: InputName | None, project: Project) -> None:
    """Print how a file, or each file in an archive, is read. Raise if a run would refuse it."""
    settings = load_settings(project) if project.settings_file.exists() else Settings()
    with naming(str(file)):
        contents = contents_of(file, str(file))
    refusals = []
    for content in contents:
        try:
            with naming(content.name):
                name = given or _by_folder(file) or guess_input(content, settings)
                result = preview(content, name, settings, date.today())
        except AxleboxError as error:
            refusals.append(str(error))
            continue
        click.echo("\n\n".join([f"{content.name}, read as {name}", *_sections(result)]) + "\n")
        refusals += (f"A run would refuse {reason}" for reason in result.refusals)
    if refusals:
        raise AxleboxError("\n".join(refusals))


def _by_folder(file: Path) -> InputName | None:
    path = file.absolute()
    inbox = next((folder for folder in path.parents if folder.name == "inbox"), None)
    return input_of(path.relative_to(inbox)) if inbox else None


def _sections(result: Preview) -> Iterator[str]:
    reading, sample = result.reading, result.sample
    yield from _recognised(reading)
    if sample.rows_valid:
        yield f"First rows as understood:\n{_first_rows(sample)}"
    yield (
        f"{reading.rows_read:,} rows read: {sample.rows_valid:,} valid, "
        f"{sample.rules.total():,} would be quarantined."
    )
    if sample.rules:
        names = catalogue("en")
        counts = [(f"{n:,}", names.text(f"rule.{rule}")) for rule, n in sample.rules.most_common()]
        yield table(["rows", "reason"], counts, ["right", "left"])
        yield "\n".join(["First bad rows:", *(f"  {row}" for row in sample.bad_rows)])


def _recognised(reading: Reading) -> Iterator[str]:
    for found, positions in reading.tables:
        facts = [f"Format: {found.form}"]
        if found.sheet is not None:
            facts.append(f"sheet {found.sheet!r}")
        if found.header_row is not None:
            facts.append(f"header in row {found.header_row}")
        columns = [
            (name, tidy(found.header[position]), reading.date_forms.get(name))
            for name, position in positions.items()
        ]
        yield f"{'; '.join(facts)}\n{table(['column', 'header', 'date form'], columns)}"
    notes = list(reading.notes)
    if reading.extra_headers:
        notes.append(f"Kept as extra columns: {', '.join(reading.extra_headers.values())}.")
    if notes:
        yield "\n".join(notes)


def _first_rows(sample: Sample) -> str:
    rows = sample.valid
    names = [
        name
        for name in rows.columns
        if rows[name].count() and name != "row_number" and not name.startswith(EXTRA_PREFIX)
    ]
    return table(["row", *names], rows.select("row_number", *names).rows())
