"""`axlebox export`, read back by other libraries than those that wrote it."""

import csv
from datetime import date, datetime

import duckdb
import openpyxl
import pytest

from reports.export import sheets
from reports.export.flat_files import write_csv, write_parquet
from reports.export.selection import RECORD_VIEWS, choose_views
from reports.export.workbook import write_workbook
from schemas.tables import VIEWS

FORMULAS = ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1+1", "＝1+1"]
NAMES = [*FORMULAS, "{=1+1}", '<b>"A" & B</b>', "<r>A & B</r>", "http://a.example", "007", "Алтай"]


@pytest.fixture
def filled(db):
    db.execute(
        "INSERT INTO results.studies (study, clock, codes, as_of) "
        "VALUES ('box', 'months', [150, 151], '2024-03-01'), ('old', 'km', [], '1899-12-30')"
    )
    db.executemany(
        "INSERT INTO results.indicators (study, cohort, indicator, value, extrapolated) "
        "VALUES ('box', ?, 'hazard', -0.25, true)",
        [[name] for name in NAMES],
    )
    return db


def workbook(db, folder, *names, split=True, said=None):
    path = folder / "out.xlsx"
    write_workbook(db, choose_views(names), path, split=split, say=(said or []).append)
    return openpyxl.load_workbook(path)


def records(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_names_stay_text_in_a_workbook(filled, tmp_path):
    cells = workbook(filled, tmp_path, "indicators")["indicators"]["B"][1:]
    assert [cell.value for cell in cells] == NAMES
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_cells_are_typed_and_have_units(filled, tmp_path):
    book = workbook(filled, tmp_path, "indicators", "studies")
    row = records(book["indicators"])[0]
    assert (row["value"], row["lower"], row["extrapolated"]) == (-0.25, None, True)
    assert (row["unit"], row["clock"]) == ("per month", "months")
    assert book["indicators"].freeze_panes == "C2"
    box, old = records(book["studies"])
    assert (box["as_of"], box["codes"]) == (datetime(2024, 3, 1), "150, 151")
    assert old["as_of"] == "1899-12-30"  # Excel has no such date


def test_every_view_has_a_sheet_and_every_column_a_meaning(db, tmp_path):
    book = workbook(db, tmp_path)
    views = {view.name for view in VIEWS} - set(RECORD_VIEWS)
    assert set(book.sheetnames) == {"contents", "columns", *views}
    explained = {(row["view"], row["column"]) for row in records(book["columns"]) if row["meaning"]}
    assert explained == {(view, cell.value) for view in views for cell in book[view][1]}


def test_a_long_view_goes_on_over_sheets_when_named(filled, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 5)
    said = ["begun"]
    book = workbook(filled, tmp_path, "indicators", said=said)
    parts = ["indicators", "indicators (2)", "indicators (3)"]
    assert [row["cohort"] for part in parts for row in records(book[part])] == NAMES
    assert said[1:] == ["indicators: its 13 rows take 3 sheets."]


def test_a_long_view_is_left_out_aloud_when_not_named(filled, tmp_path, monkeypatch):
    monkeypatch.setattr(sheets, "MAX_ROWS", 12)
    said = ["begun"]
    book = workbook(filled, tmp_path, "indicators", split=False, said=said)
    assert "indicators" not in book.sheetnames
    assert "--view indicators" in said[1]
    assert "13 rows do not fit" in records(book["contents"])[0]["note"]


def test_text_too_long_for_a_cell_says_that_it_is_cut(db, tmp_path):
    db.execute("INSERT INTO results.alerts (message) VALUES (repeat('x', 40000))")
    message = records(workbook(db, tmp_path, "alerts")["alerts"])[0]["message"]
    assert message.endswith("[cut: 40,000 characters do not fit in a cell]")


@pytest.mark.parametrize(
    ("language", "delimiter", "value"), [("en", ",", "-0.25"), ("ru", ";", "-0,25")]
)
def test_csv_disarms_formulas_but_not_numbers(filled, tmp_path, language, delimiter, value):
    path = tmp_path / "out.csv"
    write_csv(filled, *choose_views(["indicators"]), path, language)
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file, delimiter=delimiter))
    expected = [f"'{name}" if name in FORMULAS else name for name in NAMES]
    assert [row["cohort"] for row in rows] == expected
    assert {row["value"] for row in rows} == {value}


def test_parquet_keeps_values_and_types(filled, tmp_path):
    for view in choose_views(["indicators", "studies"]):
        write_parquet(filled, view, tmp_path / view.name)
    assert duckdb.read_parquet(str(tmp_path / "indicators")).fetchall() == (
        filled.sql("FROM indicators").fetchall()
    )
    studies = duckdb.read_parquet(str(tmp_path / "studies")).select("codes, as_of").fetchall()
    assert studies[0] == ([150, 151], date(2024, 3, 1))
