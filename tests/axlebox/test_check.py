"""`axlebox check`."""

import pytest

from tests.transforms.ingest.yard import SAMPLES, A, faults


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("faults_ru.csv", ["read as faults", "cp1251, semicolons; header in row 1", "DD.MM.YYYY"]),
        ("faults_cabinet.xlsx", ["sheet 'Отчет'; header in row 4", "2020-11-29", "039975"]),
        ("cars.csv", ["read as cars", "40 rows read: 40 valid, 0 would be quarantined"]),
        ("spv4664.xml", ["read as mileage", "ЭТРАН SPV4664", "264978"]),
    ],
)
def test_it_shows_what_was_recognised_and_writes_nothing(axlebox, tmp_path, name, expected):
    result = axlebox("check", SAMPLES / name, "--project", tmp_path)
    assert [text for text in expected if text not in result.stdout] == []
    assert (result.exit_code, list(tmp_path.iterdir())) == (0, [])


def test_the_setting_that_it_prints_mends_the_file(axlebox, tmp_path):
    path = tmp_path / "register.csv"
    path.write_text(f"colour,wagnum,date_build\nred,{A},2020-01-01\n")
    refused = axlebox("check", path, "--project", tmp_path)
    assert refused.exit_code == 1
    (tmp_path / "axlebox.toml").write_text(refused.stderr.partition("axlebox.toml:")[2])
    assert "1 valid" in axlebox("check", path, "--project", tmp_path).stdout


def test_it_shows_bad_rows_and_says_when_a_run_would_refuse(axlebox, tmp_path):
    path = tmp_path / "a.csv"
    path.write_text(faults(f"{A},soon,150"))
    result = axlebox("check", path, "--project", tmp_path)
    assert "row 2: occurred_on 'soon' is not a date" in result.stdout
    assert (result.exit_code, "every row is bad" in result.stderr) == (1, True)


def test_the_folder_or_the_option_says_what_a_file_holds(axlebox, tmp_path):
    path = tmp_path / "inbox" / "cars" / "reply.xml"
    path.parent.mkdir(parents=True)
    path.write_bytes((SAMPLES / "spv4666.xml").read_bytes())
    assert "read as cars" in axlebox("check", path, "--project", tmp_path).stdout
    assert "read as faults" in axlebox("check", path, "--input", "faults").stdout
