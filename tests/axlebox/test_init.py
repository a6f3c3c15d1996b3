from schemas.project import Project
from schemas.settings import load_settings


def test_init_makes_a_project_with_the_axle_box_study(axlebox, tmp_path):
    project = Project(tmp_path / "new" / "fleet")
    assert axlebox("init", project.root).exit_code == 0
    assert sorted(path.name for path in project.inbox.iterdir()) == ["cars", "faults", "mileage"]
    study = load_settings(project).studies["axle_box"]
    assert (study.codes, study.clock, study.horizon, study.at) == (
        (150, 151),
        "months",
        20,
        (12, 20),
    )


def test_init_never_overwrites_settings(axlebox, tmp_path):
    (tmp_path / "axlebox.toml").write_text("# mine")
    result = axlebox("init", "--project", tmp_path)
    assert (result.exit_code, "already exists" in result.stderr) == (1, True)
    assert (tmp_path / "axlebox.toml").read_text() == "# mine"


def test_a_folder_that_cannot_be_made_is_named(axlebox, tmp_path):
    (tmp_path / "inbox").write_text("a file in the way")
    result = axlebox("init", tmp_path)
    assert (result.exit_code, str(tmp_path / "inbox") in result.stderr) == (1, True)
