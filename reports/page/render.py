"""From the warehouse's views to the text of the page."""

import json
from collections.abc import Iterable
from functools import partial
from typing import Any

from jinja2 import Environment, Template
from markupsafe import Markup

from reports.page import assets
from reports.page.alerts import read_alerts
from reports.page.answers import Answers
from reports.page.browser_data import chart_options, packed, page_data
from reports.page.environment import environment
from reports.page.studies import StudyResults, read_studies
from reports.page.views import Views
from schemas.errors import AxleboxError
from schemas.texts import catalogue
from warehouse.queries import Connection


def render_page(db: Connection, language: str) -> str:
    views, texts, templates = Views(db), catalogue(language), environment(language)
    totals = views.row("totals")
    if totals is None:
        raise AxleboxError("there is nothing to report yet: `axlebox run` first")
    studies = read_studies(views, texts)
    alerts = read_alerts(views, texts, studies)
    answers = Answers(views, texts, list(studies.values()), alerts)
    context = {"views": views, "totals": totals, "studies": [*studies.values()], "answers": answers}
    with views.reading_series_ahead():
        scripts = assets.scripts()
        fleet = {_name(part): _render([part], **context) for part in _sections(templates, "fleet/")}
    return templates.get_template("page.html").render(
        context,
        fleet_sections={name: html for name, html in fleet.items() if html.strip()},
        alerts=alerts,
        study_sections=partial(_render, _sections(templates, "study/")),
        cohort_sections=partial(_render, _sections(templates, "cohort/")),
        packed_cohorts=partial(_pack, _sections(templates, "cohort/")),
        page_data=page_data(texts),
        chart_options=chart_options,
        styles=Markup(assets.styles()),
        scripts=[Markup(script) for script in scripts],
        security_policy=assets.security_policy(scripts),
    )


def _sections(templates: Environment, folder: str) -> list[Template]:
    names = templates.list_templates(extensions=["html"])
    return [templates.get_template(name) for name in names if name.startswith(folder)]


def _name(section: Template) -> str:
    """`fleet/30_trees.html` is the section `trees`."""
    return str(section.name).removesuffix(".html").partition("_")[2]


def _render(sections: Iterable[Template], **context: Any) -> Markup:
    return Markup("".join(section.render(context) for section in sections))


def _pack(sections: Iterable[Template], study: StudyResults) -> str:
    """Every cohort's panel, for `cohorts.js`. Grouped by section, they compress better."""
    panels = [
        [section.render(study=study, cohort=cohort) for cohort in study.cohorts.values()]
        for section in sections
    ]
    series = ",".join(cohort.series_json for cohort in study.cohorts.values())
    return packed(f'{{"sections":{json.dumps(panels, ensure_ascii=False)},"series":[{series}]}}')
