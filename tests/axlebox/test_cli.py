import subprocess
import sys

import pytest

from axlebox import cli
from axlebox.terminal import estimate
from schemas.version import VERSION


def test_version(axlebox):
    assert axlebox("--version").stdout == f"axlebox {VERSION}\n"


def test_an_unknown_command_is_wrong_usage(axlebox):
    assert axlebox("frobnicate").exit_code == 2


@pytest.mark.parametrize("arguments", [["--help"], ["show"], ["sql", "FROM summary"]])
def test_light_commands_import_no_heavy_library(demo_project, arguments):
    command = [sys.executable, "-X", "importtime", "-m", "axlebox", *arguments]
    done = subprocess.run(command, cwd=demo_project, capture_output=True, text=True, check=True)
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "click" in imported
    assert imported & {"polars", "pandera", "prefect", "pydantic", "scipy"} == set()


def test_a_fault_of_our_own_is_no_traceback(monkeypatch):
    monkeypatch.delenv("AXLEBOX_DEBUG", raising=False)
    monkeypatch.setattr(cli, "cli", lambda prog_name: 1 / 0)
    with pytest.raises(SystemExit, match=r"ZeroDivisionError.*AXLEBOX_DEBUG=1"):
        cli.main()


@pytest.mark.parametrize(
    ("figures", "text"),
    [
        ((1.6789, 1.5, 12345.6), "1.68 (1.5 to 12,346)"),
        ((5, 2, None), "5 (over 2)"),
        ((None, None, 0.00123456), "under 0.00123"),
        ((5, None, None), "5 (no bounds)"),
        ((None, None, None), "-"),
    ],
)
def test_an_estimate_is_shown_with_the_bounds_that_it_has(figures, text):
    assert estimate(*figures) == text
