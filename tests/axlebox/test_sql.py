import json

import pytest

ROW = (
    "SELECT '007' AS text, DATE '2024-07-01' AS day, 1 / 3 AS third, 1.5 AS exact, "
    "'nan'::DOUBLE AS odd, NULL AS empty, 'Завод, \"А\"' AS text"
)


@pytest.fixture
def sql(axlebox, demo_project):
    return lambda *arguments: axlebox("sql", "--project", demo_project, *arguments)


def test_json_is_one_object_per_row_and_loses_no_column(sql):
    assert json.loads(sql(ROW, "--format", "json").stdout) == [
        {
            "text": "007",
            "day": "2024-07-01",
            "third": 1 / 3,
            "exact": 1.5,
            "odd": None,
            "empty": None,
            "text_": 'Завод, "А"',
        }
    ]


def test_csv_keeps_every_digit(sql):
    assert sql(ROW, "--format", "csv").stdout.splitlines() == [
        "text,day,third,exact,odd,empty,text",
        '007,2024-07-01,0.3333333333333333,1.5,nan,,"Завод, ""А"""',
    ]


def test_a_table_keeps_text_as_text(sql):
    assert sql(ROW).stdout.splitlines()[2].split()[:3] == ["007", "2024-07-01", "0.333333"]


@pytest.mark.parametrize(("form", "output"), [("json", "[]"), ("csv", "study"), ("table", "study")])
def test_no_rows(sql, form, output):
    assert sql("SELECT study FROM summary LIMIT 0", "--format", form).stdout.split()[0] == output


@pytest.mark.parametrize(
    ("query", "exit_code", "words"),
    [
        ("DELETE FROM results.fits", 1, "read-only"),
        ("FROM sumary", 1, "summary"),
        ("SELECT 'x'::INTEGER", 1, "Could not convert"),
        (" -- nothing", 2, "empty"),
    ],
)
def test_a_bad_query_gets_a_message(sql, query, exit_code, words):
    result = sql(query)
    assert (result.exit_code, words in result.stderr) == (exit_code, True)


def test_a_project_with_no_warehouse_says_what_to_do(axlebox, tmp_path):
    result = axlebox("sql", "--project", tmp_path, "SELECT 1")
    assert (result.exit_code, "axlebox init" in result.stderr) == (1, True)
