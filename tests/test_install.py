"""axlebox as users install it: apart from the checkout, with no development dependency."""

import json
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from uv import find_uv_bin

pytestmark = pytest.mark.slow
ROOT = Path(__file__).parents[1]
PACKAGES = ("axlebox", "estimators", "flows", "reports", "schemas", "transforms", "warehouse")


def run(*command, cwd=ROOT):
    done = subprocess.run(command, cwd=cwd, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(find_uv_bin(), "build", "--wheel", "--python", sys.executable, "--out-dir", folder)
    return next(folder.glob("*.whl"))


def test_the_wheel_holds_every_file_of_the_packages(wheel):
    tracked = run("git", "ls-files", *PACKAGES).stdout.splitlines()
    assert any(name.endswith(".sql") for name in tracked)
    assert set(tracked) - set(zipfile.ZipFile(wheel).namelist()) == set()


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_an_install_runs_the_demo_from_an_empty_folder(source, wheel, tmp_path):
    environment, folder = tmp_path / "environment", tmp_path / "empty"
    folder.mkdir()
    package = wheel if source == "wheel" else f"git+{ROOT.as_uri()}"
    run(find_uv_bin(), "venv", "--python", sys.executable, environment)
    options = ("--python", environment, "--compile-bytecode", "-c", "requirements.lock")
    run(find_uv_bin(), "pip", "install", *options, package)
    command = environment / ("Scripts" if sys.platform == "win32" else "bin") / "axlebox"

    demo = run(command, "demo", cwd=folder)
    assert "Traceback" not in demo.stderr
    assert (folder / "report.html").is_file()
    query = "SELECT lives FROM summary WHERE study = 'axle_box' AND cohort = 'all'"
    found = run(command, "sql", "--format", "json", query, cwd=folder)
    assert json.loads(found.stdout) == [{"lives": 22_888}]
