"""From indicators to decisions: forecasts, failure flow, repair intervals and comparisons."""

from transforms.results.context import Context, FittedStudy
from transforms.results.decisions.alerts import add_change_alerts
from transforms.results.decisions.car_risks import add_car_risks
from transforms.results.decisions.comparisons import add_comparisons, compare_cohorts
from transforms.results.decisions.demand import add_demand
from transforms.results.decisions.effects import add_effects
from transforms.results.decisions.fleet import car_groupings, staged_fleet
from transforms.results.decisions.flow import add_flow
from transforms.results.decisions.forecasts import add_forecasts
from transforms.results.decisions.mean_cumulative import WatchedCars, add_mean_cumulative
from transforms.results.decisions.records import Records, read_records
from transforms.results.decisions.repair_intervals import add_repair_intervals
from transforms.results.decisions.uncouplings import Uncouplings
from transforms.results.rows import Rows


def analyse(context: Context) -> Rows:
    """Reads `indicators` and `norms`, and their history as it was before this run."""
    rows = Rows()
    if not context.studies:
        return rows
    with staged_fleet(context.db, context.settings.studies.values(), context.period):
        records = read_records(context.db, context.period)
        _add_repeated_failures(rows, context, records)
    for study in context.studies.values():
        if study.cohorts:
            _add_first_failures(rows, context, study, records.is_dated_by_month)
    return rows


def _add_first_failures(
    rows: Rows, context: Context, study: FittedStudy, is_dated_by_month: bool
) -> None:
    db, settings = context.db, study.settings
    findings = compare_cohorts(study)
    add_comparisons(rows, study.name, findings, is_dated_by_month)
    add_change_alerts(rows, db, study.name)
    add_forecasts(rows, db, study)
    add_car_risks(rows, db, study, findings)
    if settings.costs:
        add_repair_intervals(rows, db, study, settings.costs)
    if settings.effects:
        add_effects(rows, db, study.name, settings, context.period.as_of)


def _add_repeated_failures(rows: Rows, context: Context, records: Records) -> None:
    db = context.db
    uncouplings, cars = Uncouplings(db, context.period, records), WatchedCars(db)
    for name, study in context.settings.studies.items():
        groupings, of_study = car_groupings(db, study), rows.about(study=name)
        if not groupings:
            continue
        flows = [uncouplings.flow(grouping) for grouping in groupings]
        for flow in flows:
            add_flow(of_study, flow, study.confidence)
        add_demand(of_study, study, flows[0])
        add_mean_cumulative(of_study, cars, records.studied[name], groupings, study.confidence)
