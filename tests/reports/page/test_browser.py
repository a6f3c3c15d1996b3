"""The report as a reader meets it, in headless Chromium."""

from contextlib import contextmanager

import pytest

from benchmarks.browser import CHROMIUM, chromium
from schemas.project import Project
from tests.reports.page.awkward import PLANTS, STUDY
from warehouse.queries import fetch_rows
from warehouse.reading import open_read_only

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")

GONDOLA = "#study-2"
DEMO_CHARTS = {
    *("side_by_side", "hazard", "paper", "distribution", "shape_equation", "incidence"),
    *("component_histogram", "failures_ahead", "cost", "posterior", "repeats", "flow"),
    *("top_event", "records", "censored_histogram"),
}


@pytest.fixture(scope="module")
def browser():
    with chromium() as browser:
        yield browser


@contextmanager
def opened(browser, path, **options):
    """A page that must end with no error, and no request but that for its own file."""
    page, problems = browser.new_page(**options), []
    page.on("console", lambda message: problems.append(message.text))
    page.on("pageerror", problems.append)
    page.on("request", lambda asked: asked.url == path.as_uri() or problems.append(asked.url))
    page.goto(path.as_uri())
    yield page
    page.close()
    assert problems == []


@pytest.fixture
def page(browser, demo_project):
    with opened(browser, demo_project / "report.html") as page:
        yield page


def query(root, sql, **parameters):
    with open_read_only(Project(root)) as db:
        return fetch_rows(db, sql, parameters)


def draw(page, selector):
    """Scroll to a chart, which draws it, and return its traces."""
    chart = page.locator(f"{selector} .chart").first
    chart.scroll_into_view_if_needed()
    chart.locator(".main-svg").first.wait_for()
    return chart.evaluate("chart => chart.data")


def assert_shows(text, value):
    """The text is the value, rounded to the digits that it has."""
    number = text.split()[0].strip("%*").replace(",", "")
    decimals = len(number.partition(".")[2])
    assert number == f"{value * (100 if '%' in text else 1):.{decimals}f}"


def test_charts_wait_for_the_reader_but_all_are_drawn_for_print(page):
    assert page.locator("#quality .main-svg").count() == 0
    assert page.pdf().startswith(b"%PDF")
    marks = page.locator("figure").evaluate_all(
        "figures => figures.map(f => [f.dataset.chart, f.querySelectorAll('.trace path').length])"
    )
    assert {name for name, _ in marks} >= DEMO_CHARTS
    assert [name for name, count in marks if not count] == []


def test_the_table_of_cohorts_equals_the_warehouse(page, demo_project):
    table = page.locator(f"{GONDOLA} table.cohorts")
    headings = table.locator("thead th").all_text_contents()
    rows = table.locator("tr[data-cohort]").evaluate_all(
        "rows => rows.map(row => [...row.cells].map(cell => cell.innerText))"
    )
    stored = query(demo_project, "FROM summary WHERE study = 'gondola'")
    for cells, summary in zip(rows, stored, strict=True):
        shown = dict(zip(headings, cells, strict=True))
        assert_shows(shown["Lives"], summary["lives"])
        assert_shows(shown["Failures"], summary["failures"])
        for heading, name in (("Mean life, km", "mean_life"), ("90% life, km", "gamma_life")):
            value, bounds = shown[heading].split("\n")
            assert ("*" in value) == summary[f"{name}_extrapolated"]
            for text, side in zip(
                (value, *bounds.split("–")), ("", "_lower", "_upper"), strict=True
            ):
                assert_shows(text.strip(), summary[name + side])


def test_choosing_a_cohort_shows_its_own_figures_and_charts(page, demo_project):
    (worst,) = query(
        demo_project,
        "FROM summary WHERE study = 'gondola' AND depot IS NOT NULL ORDER BY mean_life LIMIT 1",
    )
    page.locator(f"{GONDOLA} table.cohorts").get_by_role("link", name=worst["depot"]).click()
    page.locator(f"{GONDOLA} .cohort-name", has_text=worst["depot"]).wait_for()
    mean_life = page.locator(f"{GONDOLA} [data-indicator=mean_life] .value")
    assert_shows(mean_life.inner_text(), worst["mean_life"])
    traces = draw(page, f"{GONDOLA} [data-chart=paper]")
    (points,) = (trace for trace in traces if trace["mode"] == "markers")
    (first,) = query(
        demo_project,
        "FROM curves WHERE study = 'gondola' AND cohort = $cohort ORDER BY method, age LIMIT 1",
        cohort=worst["cohort"],
    )
    assert points["x"][0] == pytest.approx(first["age"], rel=1e-3)
    assert points["customdata"][0] == pytest.approx(first["failure_probability"], rel=1e-3)

    page.select_option(f"{GONDOLA} select", label="All cars")
    page.locator(f"{GONDOLA} .cohort-name", has_text="All cars").wait_for()
    assert_shows(
        mean_life.inner_text(),
        query(demo_project, "FROM summary WHERE study = 'gondola'")[0]["mean_life"],
    )


def test_a_phone_shows_the_russian_report_without_scrolling_sideways(
    browser, axlebox, demo_project, tmp_path
):
    path = tmp_path / "ru.html"
    axlebox("report", "--lang", "ru", "--out", path, "--project", demo_project)
    with opened(browser, path, viewport={"width": 360, "height": 740}) as page:
        draw(page, "#study-1 [data-chart=hazard]")
        assert page.evaluate("document.documentElement.scrollWidth") == 360
        ticks = page.locator("#study-1 [data-chart=hazard] .ytick").all_text_contents()
        assert ticks[-1].startswith("0,0")


def test_the_page_reads_without_javascript(browser, demo_project):
    with opened(browser, demo_project / "report.html", java_script_enabled=False) as page:
        (survival,) = query(
            demo_project,
            "FROM indicators WHERE study = 'axle_box' AND cohort = 'all' "
            "AND indicator = 'survival' AND argument = 20",
        )
        assert_shows(page.locator(".headline").first.inner_text(), survival["value"])
        assert page.locator(f"{GONDOLA} .indicators table").is_visible()


def test_sorting_is_by_value_and_leaves_missing_estimates_last(browser, awkward_project):
    stored = query(
        awkward_project,
        "SELECT plant FROM summary WHERE grouped_by = 'plant' AND mean_life > 0 ORDER BY mean_life",
    )
    ascending = [row["plant"] for row in stored]
    with opened(browser, awkward_project / "report.html") as page:
        table = page.locator("#study-1 table.cohorts")
        for order in (ascending, ascending[::-1]):
            table.get_by_role("button", name="Mean life").click()
            assert table.locator("a").all_inner_texts() == ["All cars", *order, PLANTS[-1]]


def test_names_stay_text_in_the_page_and_in_the_charts(browser, awkward_project):
    with opened(browser, awkward_project / "report.html") as page:
        assert page.locator(".card h2").first.inner_text() == STUDY
        assert PLANTS[0] in page.locator("#attention").text_content()
        draw(page, "#study-1 [data-chart=side_by_side]")
        ticks = page.locator("#study-1 [data-chart=side_by_side] .ytick").all_text_contents()
        assert sorted(ticks) == sorted(PLANTS[:-1])
        for plant in PLANTS:
            page.select_option("#study-1 select", label=f"Plant {plant}")
            page.locator("#study-1 .cohort-name", has_text=plant).wait_for()
        assert page.locator("main :is(b, i, u, br)").count() == 0
