import codecs
import re

import pytest

from axlebox.scaffold import template
from schemas.errors import UsageError
from schemas.project import Project
from schemas.settings import load_settings, parse_settings


def test_an_empty_file_studies_the_axle_box():
    study = parse_settings("").studies["axle_box"]
    assert (study.codes, study.horizon, study.by) == ((150, 151), 20, ("build_year",))


def test_every_example_that_init_writes_is_valid():
    switched_on = re.sub(r"(?m)^# (?=\[|\w+ = )", "", template("project"))
    assert list(parse_settings(switched_on).studies) == ["axle_box", "between_repairs", "bogie"]


def test_one_value_stands_for_a_list_and_repeats_fall_away():
    text = (
        '[studies.s]\ncodes = 150\nby = ["plant + model", "plant+model"]\nat = [5, 5.0]\ngamma = 90'
    )
    study = parse_settings(text).studies["s"]
    assert (study.codes, study.by, study.at, study.gamma) == ((150,), ("plant+model",), (5,), (90,))


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("horizn = 3", "studies.s.horizn: unknown key. Did you mean horizon?"),
        ("horizon = -1", "studies.s.horizon: should be greater than 0, not -1"),
        ("horizon = true", "studies.s.horizon: should be a valid number"),
        ("horizon = nan", "studies.s.horizon: should be a finite number"),
        ('clock = "years"', "studies.s.clock: should be 'days', 'months' or 'km'"),
        ("codes = []", "studies.s.codes: give fault codes above 0"),
        ('codes = "all"', "studies.s.codes: give fault codes above 0"),
        ('codes = [150]\ncomponent = "bogie"', "studies.s: give either codes or component"),
        ("gamma = [100]", "studies.s.gamma: should be less than 100"),
        ("confidence = 95", "studies.s.confidence: should be less than"),
        ('by = ["plant+colour"]', "studies.s.by: 'colour' is not one of"),
        ("where = { colour = 1 }", "studies.s.where: 'colour' is not one of"),
        ('where = { build_year = "2005-2007" }', "studies.s: where.build_year takes years"),
        ('by = ["depot"]', 'depot in by needs origin = "planned_repair"'),
        ('norms = [{ indicator = "survival", argument = 1, at_least = 95 }]', "write 0.95"),
        ('norms = [{ indicator = "survival", at_least = 0.9 }]', "every other indicator needs"),
        ("prior = { mean = 5 }", "studies.s.prior: give both mean and sd"),
        ("prior = { mean = 5, sd = 1, lambda = 1 }", "give both lambda and d"),
        ("horizon = ", "is not valid TOML"),
    ],
)
def test_a_wrong_setting_is_named(line, message):
    with pytest.raises(UsageError, match=re.escape(message)):
        parse_settings(f"[studies.s]\n{line}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_settings_saved_by_a_windows_editor_are_read(tmp_path, encoding):
    text = '[studies.s]\r\nwhere = { plant = "Завод" }\r\n'
    (tmp_path / "axlebox.toml").write_bytes(codecs.encode(text, encoding))
    assert load_settings(Project(tmp_path)).studies["s"].where == {"plant": ("Завод",)}


def test_a_code_page_is_refused_with_its_line(tmp_path):
    (tmp_path / "axlebox.toml").write_bytes("[feed]\n# Завод".encode("cp1251"))
    with pytest.raises(UsageError, match="line 2: this is not UTF-8"):
        load_settings(Project(tmp_path))
