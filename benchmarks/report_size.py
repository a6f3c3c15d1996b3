"""The report of a large simulated fleet: its size, and the time until a reader can use it.

    python -m benchmarks.report_size [--cohorts 500] [--lives 1000000] [--folder DIR]

The study has every section: components, a norm, a prior, costs, a tree and a history. The peer is
the least that any such page costs: plotly.js with one line to draw. Exits with 1 over a limit.
"""

import time
from datetime import date
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

import click
import numpy as np
import polars as pl
from playwright.sync_api import Browser

from benchmarks.browser import CHROMIUM, chromium
from flows.run import run
from reports import write_report
from reports.page.assets import scripts
from schemas.project import Project
from warehouse.reading import open_read_only

MOST_MEGABYTES, MOST_SECONDS = 10, 3
FIRST_DAY, LAST_DAY = np.datetime64("2018-01-01"), np.datetime64("2023-12-31")
ONE_CODE_PER_COMPONENT = (102, 150, 205, 304, 403, 540)
SETTINGS = """
[feed]
car_numbers = "any"
observed_from = 2018-01-01

[studies.any_fault]
codes = "any"
by = ["plant"]
at = [12, 24, 48]
norms = [{ indicator = "gamma_life", argument = 90, at_least = 14 }]
prior = { mean = 55, sd = 20 }
costs = { planned_repair = 1, failure = 6, current_interval = 36 }

[trees.car]
file = "car"
study = "any_fault"
"""
_DRAWN = "document.querySelector('{} .chart .main-svg')"


def simulate(project: Project, cohorts: int, lives: int) -> None:
    """One life per car, and a plant for each cohort but `all`."""
    rng = np.random.default_rng(8)
    plant = rng.integers(cohorts - 1, size=lives)
    built = FIRST_DAY + rng.integers(1800, size=lives)
    scale_days = rng.lognormal(np.log(1800), 0.1, cohorts)[plant]
    failed = built + np.ceil(scale_days * rng.weibull(1.7, lives)).astype(int)
    cars = pl.DataFrame({"car_number": np.arange(lives), "built_on": built, "plant": plant})
    faults = cars.select(
        "car_number",
        occurred_on=pl.Series(failed),
        fault_code=pl.Series(rng.choice(ONE_CODE_PER_COMPONENT, lives)),
    ).filter(failed <= LAST_DAY)
    for name, frame in (("cars", cars), ("faults", faults)):
        (project.inbox / name).mkdir(parents=True)
        frame.write_parquet(project.inbox / name / "simulated.parquet")
    project.settings_file.write_text(SETTINGS)


def seconds_to_use(browser: Browser, path: Path, is_report: bool) -> tuple[float, float]:
    """From opening the file until its first chart is drawn, and until another cohort's is."""
    page = browser.new_page()
    start = time.perf_counter()
    page.goto(path.as_uri())
    page.evaluate("document.querySelector('.chart').scrollIntoView()")
    page.wait_for_function(f"() => {_DRAWN.format('body')}")
    opened = time.perf_counter()
    if is_report:
        page.evaluate("document.querySelector('tbody:last-child tr:last-child a').click()")
        page.wait_for_function("() => " + _DRAWN.format('.panel:not([data-cohort="0"])'))
    chosen = time.perf_counter()
    page.close()
    return opened - start, chosen - start


def write_peer(path: Path) -> None:
    line = "Plotly.newPlot(document.querySelector('.chart'), [{y: [1, 2]}])"
    page = f"<meta charset=utf-8><div class=chart></div><script>{scripts()[0]};{line}</script>"
    path.write_text(page, encoding="utf-8")


def measure(project: Project, browser: Browser, language: str) -> bool:
    path, peer = project.root / f"{language}.html", project.root / "peer.html"
    write_peer(peer)
    start = time.perf_counter()
    with open_read_only(project) as db:
        write_report(db, path, language)
    writing, megabytes = time.perf_counter() - start, path.stat().st_size / 1e6
    tries = [
        (*seconds_to_use(browser, path, True), seconds_to_use(browser, peer, False)[0])
        for _ in range(3)
    ]
    opened, chosen, least = map(median, zip(*tries, strict=True))
    click.echo(
        f"{language}: {megabytes:.2f} MB, written in {writing:.1f} s; first chart after "
        f"{opened:.2f} s ({opened / least:.1f} times bare plotly.js), "
        f"another cohort drawn after {chosen:.2f} s"
    )
    return megabytes < MOST_MEGABYTES and opened < MOST_SECONDS


@click.command()
@click.option("--cohorts", default=500)
@click.option("--lives", default=1_000_000)
@click.option(
    "--folder", type=click.Path(path_type=Path), help="Keep the fleet here, and reuse it."
)
def main(cohorts: int, lives: int, folder: Path | None) -> None:
    if not CHROMIUM:
        raise click.ClickException("there is no chromium on PATH")
    with TemporaryDirectory() as scratch:
        project = Project((folder or Path(scratch)).resolve())
        if not project.warehouse.exists():
            simulate(project, cohorts, lives)
            for as_of in (date(2023, 11, 30), None):
                run(project, as_of=as_of, direct=True)
        with chromium() as browser:
            verdicts = [measure(project, browser, language) for language in ("en", "ru")]
    if not all(verdicts):
        raise click.ClickException(f"over {MOST_MEGABYTES} MB or {MOST_SECONDS} s")


if __name__ == "__main__":
    main()
