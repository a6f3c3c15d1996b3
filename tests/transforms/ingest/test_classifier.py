"""The built-in classifier, a user's own, and codes that neither has."""

import csv

import pytest

from schemas.classifier import CAUSES, built_in
from schemas.errors import UsageError
from tests.transforms.ingest.yard import A, B, faults


def test_the_facts_are_the_reference_and_the_labels_are_our_own(shared):
    with (shared / "rail" / "fault_codes.csv").open(encoding="utf-8") as file:
        reference = list(csv.DictReader(file))
    for ours, theirs in zip(built_in(), reference, strict=True):
        facts = int(theirs["code"]), theirs["component"] or None, theirs["role"]
        assert (ours["code"], ours["component"], ours["role"]) == facts
        assert ours["cause"] == CAUSES[int(theirs["cause"]) - 1]
        assert ours["label_en"].isascii()
        assert ours["label_ru"].upper() not in ("", theirs["name_ru"])


def test_unknown_codes_are_kept_as_failures_in_any_position(yard):
    yard.load("faults/a.csv", faults(f"{A},2024-01-01,7 150 102 8 570", f"{B},2024-01-01,0"))
    assert yard.rows("SELECT code, role FROM fault_codes WHERE NOT is_known") == [
        (7, "failure"),
        (8, "failure"),
    ]
    assert yard.rows("SELECT is_planned FROM faults ORDER BY car_number") == [(True,), (False,)]


def test_a_users_classifier_decides_what_is_planned(yard):
    own = "Код;Узел;role;cause;Наименование\n7;букса;;2;Грение\n8;NA;Planned;-;\n"
    (yard.project.root / "codes.csv").write_bytes(own.encode("cp1251"))
    yard.configure('classifier = "codes.csv"')
    yard.load("faults/a.csv", faults(f"{A},2024-01-01,8", f"{B},2024-01-01,570"))
    assert yard.rows("FROM fault_codes ORDER BY code") == [
        (7, "букса", "failure", "wear", "Грение", "Грение", True),
        (8, None, "planned", None, None, None, True),
        (570, None, "failure", None, None, None, False),
    ]
    assert yard.rows("SELECT is_planned FROM faults ORDER BY car_number") == [(True,), (False,)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "is not a file"),
        ("number\n1\n", "no column for code"),
        ("code\n", "lists no codes"),
        ("code,role\n1,failure\n\nx,failure\n", "row 4: the code 'x'"),
        ("code,role\n1,broken\n", "row 2: the role 'broken'"),
        ("code,cause\n1,fate\n", "row 2: the cause 'fate'"),
        ("code,role\n1,failure\n1,planned\n", "row 3: code 1 is listed twice"),
    ],
)
def test_a_wrong_classifier_is_a_settings_error(yard, content, message):
    if content:
        (yard.project.root / "codes.csv").write_text(content)
    yard.configure('classifier = "codes.csv"')
    with pytest.raises(UsageError, match=message):
        yard.night()
