"""The catalogues agree with each other, and each language has its own forms."""

import tomllib
from collections import Counter
from datetime import date
from importlib.resources import files
from string import Formatter

import pytest

from schemas.texts import LANGUAGES, catalogue

NBSP = "\N{NO-BREAK SPACE}"


def entries(language):
    tables = catalogue(language).tables
    return {f"{table}.{name}": text for table in tables for name, text in tables[table].items()}


def fields(text):
    parts = Formatter().parse(text) if isinstance(text, str) else ()
    return [(name, form) for _, name, form, _ in parts if name]


@pytest.mark.parametrize("language", LANGUAGES[1:])
def test_languages_have_the_same_keys_and_placeholders(language):
    def placeholders(language):
        return {key: {name for name, _ in fields(text)} for key, text in entries(language).items()}

    assert placeholders(language) == placeholders("en")


@pytest.mark.parametrize("language", LANGUAGES)
def test_no_topic_overwrites_a_text_of_another(language):
    keys = Counter(
        f"{table}.{name}"
        for topic in (files("schemas.texts") / language).iterdir()
        for table, texts in tomllib.loads(topic.read_text(encoding="utf-8")).items()
        for name in texts
    )
    assert [key for key, count in keys.items() if count > 1] == []


@pytest.mark.parametrize(("language", "forms"), [("en", 2), ("ru", 3)])
def test_every_lookup_has_its_table_and_every_plural_its_forms(language, forms):
    tables = catalogue(language).tables
    used = {form for text in entries(language).values() for _, form in fields(text)}
    assert {form[1:] for form in used if form.startswith("@")} <= set(tables)
    assert {form[1:] for form in used if form.startswith("#")} <= set(tables["plural"])
    assert {len(words) for words in tables["plural"].values()} == {forms}


@pytest.mark.parametrize(
    ("number", "word"),
    [
        *((n, "вагон") for n in (1, 21, 101, 1001)),
        *((n, "вагона") for n in (2, 4, 22, 104, 1.5)),
        *((n, "вагонов") for n in (0, 5, 11, 12, 14, 20, 111, 112)),
    ],
)
def test_russian_plurals(number, word):
    assert catalogue("ru").format_field(number, "#car") == word


@pytest.mark.parametrize(
    ("value", "form", "english", "russian"),
    [
        (22888, "count", "22,888", f"22{NBSP}888"),
        (1.6789, "number", "1.68", "1,68"),
        (99.99, "exact", "99.99", "99,99"),
        (0.959535, "percent", "96%", f"96{NBSP}%"),
        (0.99996, "percent", "99.996%", f"99,996{NBSP}%"),
        (1.0, "percent", "100%", f"100{NBSP}%"),
        (1, "#car", "car", "вагон"),
        (date(2024, 3, 1), "date", "2024-03-01", "01.03.2024"),
        ("2024-03-01", "long_date", "1 March 2024", f"1{NBSP}марта 2024{NBSP}г."),
        (None, "number", "–", "–"),
        ("bogie", "@component", "bogie", "тележка"),
        ("roof", "@component", "roof", "roof"),
    ],
)
def test_forms(value, form, english, russian):
    assert catalogue("en").format_field(value, form) == english
    assert catalogue("ru").format_field(value, form) == russian
