import json
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def datawagon(axlebox, shared, tmp_path_factory):
    folder, data = tmp_path_factory.mktemp("datawagon"), shared / "rail" / "datawagon"
    axlebox("init", folder)
    shutil.copy(ROOT / "examples" / "datawagon" / "axlebox.toml", folder)
    shutil.copy(data / "wag_params.parquet", folder / "inbox" / "cars")
    for part in data.glob("tr_rems*.parquet"):
        shutil.copy(part, folder / "inbox" / "faults")
    assert axlebox("run", "--direct", "--project", folder).exit_code == 0
    return folder


def test_the_docs_show_the_real_backtest_and_it_publishes_nothing(axlebox, datawagon):
    published = (datawagon / "warehouse.duckdb").read_bytes()
    result = axlebox("backtest", "--project", datawagon, "--as-of", "2022-11-30", "--months", 3)
    assert result.exit_code == 0, result.stderr
    assert "uncouplings, all" in result.stdout
    assert result.stdout in (ROOT / "docs" / "decisions.md").read_text(encoding="utf-8")
    assert (datawagon / "warehouse.duckdb").read_bytes() == published


def test_json_lists_cohorts_that_add_up_and_the_window_stops_with_the_records(axlebox, datawagon):
    result = axlebox(
        "backtest", "--project", datawagon, "--as-of", "2022-11-30", "--format", "json"
    )
    found = json.loads(result.stdout)
    assert (found["until"], found["is_shortened"]) == ("2023-02-28", True)
    assert "The records end on 2023-02-28" in result.stderr
    pooled, *cohorts = found["first_failures"]
    for column in ("running", "observed"):
        assert pooled[column] == sum(cohort[column] for cohort in cohorts) > 0


def test_a_project_that_has_not_run_is_told_to(axlebox, tmp_path):
    axlebox("init", tmp_path)
    result = axlebox("backtest", "--project", tmp_path, "--as-of", "2022-11-30")
    assert result.exit_code == 1
    assert "axlebox run" in result.stderr
