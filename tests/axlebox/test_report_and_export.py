"""`axlebox report` and `axlebox export` from the command line."""

import openpyxl
import pytest

from reports.export.selection import choose_views
from tests.flows.paper import configure, paper_project


def test_the_language_comes_from_the_option_or_else_the_settings(axlebox, tmp_path):
    project = paper_project(tmp_path)  # not the demo, which sets a title of its own
    assert axlebox("run", "--direct", "--project", tmp_path).exit_code == 0
    configure(project, '[report]\nlanguage = "ru"')
    for options, title in (((), "Надёжность вагонного"), (("--lang", "en"), "Fleet reliability")):
        assert axlebox("report", "--project", tmp_path, *options).exit_code == 0
        assert f"<h1>{title}" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_a_workbook_holds_the_named_views(axlebox, demo_project, tmp_path):
    out = tmp_path / "new" / "results.XLSX"
    axlebox("export", out, "--view", "summary", "--view", "quarantine", "--project", demo_project)
    book = openpyxl.load_workbook(out)
    assert book.sheetnames == ["contents", "summary", "quarantine", "columns"]
    assert [cell.value for cell in book["summary"][2][:3]] == ["axle_box", "all", "months"]


def test_a_single_file_holds_the_summary(axlebox, demo_project, tmp_path):
    result = axlebox("export", tmp_path / "a.csv", "--project", demo_project)
    assert "the view summary" in result.stderr
    assert (tmp_path / "a.csv").read_text(encoding="utf-8-sig").startswith("study,cohort,clock,")


@pytest.mark.parametrize("file_format", ["csv", "parquet"])
def test_a_folder_gets_a_file_per_view(axlebox, demo_project, tmp_path, file_format):
    axlebox("export", tmp_path, "--format", file_format, "--project", demo_project)
    expected = {f"{view.name}.{file_format}" for view in choose_views([])}
    assert {path.name for path in tmp_path.iterdir()} == expected


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("export", "a.xls"), "end the name in .xlsx, .csv or .parquet"),
        (("export", "a.xlsx", "--format", "csv"), "does not agree"),
        (("export", "a.xlsx", "--view", "sumary"), "there is no view 'sumary'"),
        (("export", "a.csv", "--view", "fits", "--view", "norms"), "holds one view"),
        (("report", "--out", "warehouse.duckdb"), "end the name in .html"),
    ],
)
def test_wrong_usage_writes_nothing(axlebox, tmp_path, monkeypatch, arguments, message):
    monkeypatch.chdir(tmp_path)
    result = axlebox(*arguments)
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert message in result.stderr
