"""`law_findings`: what a wider law says about a cohort, and which law fits where its own fails."""

from collections.abc import Callable, Mapping
from functools import cache, partial

from estimators.choice import AUTO, finding_cells, suggest
from estimators.fit import Fit
from estimators.goodness import FitTest, kolmogorov_calibrated
from estimators.parallel import begin
from schemas.findings import finding_text
from schemas.tables.fits import LAW_FINDINGS
from schemas.texts import catalogue
from transforms.cohorts.cohort import POOLED, Cohort
from transforms.cohorts.membership import cohort_sql
from transforms.results.context import FittedStudy
from transforms.results.fits.fits import add_parameters
from transforms.results.fits.plan import Plan
from transforms.results.rows import Rows
from warehouse.queries import Connection, Row, load_sql

# One cohort in twenty rejects a true law. So besides `all`, only the worst fits are looked into.
MOST_COHORTS, GREATEST_P_VALUE = 2, 0.01


Suggested = tuple[Rows, Row] | None


def begin_suggestions(
    plan: Plan, study: FittedStudy, tests: Mapping[str, FitTest]
) -> dict[str, Callable[[], Suggested]]:
    """For the cohorts that reject their law, the calls that give a law that fits.

    `tests` has the calibrated test of each cohort's chosen law.
    """
    rejected = {label: test for label, test in tests.items() if test.rejected}
    doubted = sorted(
        (
            x
            for x, test in rejected.items()
            if x != POOLED and (test.p_value or 0) <= GREATEST_P_VALUE
        ),
        key=lambda label: (rejected[label].critical or 0) / (rejected[label].statistic or 1),
    )
    looked_into = {*doubted[:MOST_COHORTS], *rejected.keys() & {POOLED}}
    return {
        cohort.label: begin(partial(_suggest, plan, cohort, study.fits[cohort.label]))
        for cohort in study.cohorts
        if cohort.label in looked_into and plan.study.law != AUTO
    }


def _suggest(plan: Plan, cohort: Cohort, fit: Fit) -> Suggested:
    """The suggested law's rows of `fit_parameters`, and its cells of `law_findings`."""
    test = partial(kolmogorov_calibrated, limit=cohort.limit_age, step=plan.rounding)
    if not (found := suggest(fit, test)):
        return None
    rows = Rows().about(study=plan.name, cohort=cohort.label)
    if found.fit.law not in plan.laws_shown:
        add_parameters(rows, plan, found.fit, is_chosen=False)
    return rows, finding_cells(found.fit, fit.law, found.test)


def add_findings(
    db: Connection,
    rows: Rows,
    plan: Plan,
    study: FittedStudy,
    tests: Mapping[str, FitTest],
    suggestions: Mapping[str, Callable[[], Suggested]],
) -> None:
    mixed = cache(partial(_mixed_attributes, db, plan))
    for cohort in study.cohorts:
        place, fit = rows.about(study=study.name, cohort=cohort.label), study.fits[cohort.label]
        if cohort.label in suggestions and (suggested := suggestions[cohort.label]()):
            parameters, cells = suggested
            rows.extend(parameters)
        elif fit.finding:
            cells = finding_cells(fit, None, tests.get(cohort.label))
        else:
            continue
        cells["origin"] = plan.study.origin
        if "share" in cells:
            cells["mixed_attribute"] = mixed(cohort.grouped_by)[cohort.label]
        message = finding_text(catalogue("en"), cells, plan.study.clock)
        place.add(LAW_FINDINGS, message=message, **cells)


def _mixed_attributes(db: Connection, plan: Plan, grouping: str) -> dict[str, str | None]:
    """Two groups in a cohort may be no more than two kinds of car."""
    query = load_sql(__package__, "mixed_cohorts").format(label=cohort_sql(plan.study)[grouping])
    return dict(db.execute(query, {"study": plan.name}).fetchall())
