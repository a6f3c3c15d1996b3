"""`registered_cars` and `dated_records`: each rough date as the days that it may stand for."""

from schemas.period import Period
from transforms.cohorts.codes import first_code_sql
from transforms.cohorts.dates import days_covered, define_date_macros
from transforms.cohorts.records.staging import (
    create_table,
    create_view,
    date_sql,
    query,
    with_changes,
)
from warehouse.queries import Connection, fetch_rows, fetch_value

# The register may give the day that a repair began or ended, so its date need not be the record's.
SAME_REPAIR_WITHIN_DAYS = 60


def create_dated_views(db: Connection, period: Period) -> bool:
    """Returns whether any record is roughly dated or comes from the register.

    Also leaves `faults_in_doubt`: how many faults may lie on either side of a planned repair.
    Each step is left out where it would change nothing, as it is in most fleets.
    """
    define_date_macros(db)
    [has] = fetch_rows(db, query("present_features", period))
    records_end = period.as_of
    if has["rough_builds"] or has["rough_records"]:
        records_end = max(days_covered(db)[1] or records_end, records_end)
    end = date_sql(records_end)

    # The exact records are kept apart, so that a few rough ones do not slow the reading of all.
    exact = query("stored_records", period, dates=query("exact_dates", period))
    others = []
    if has["rough_records"]:
        exact += "WHERE occurred_precision = 'day'"
        rough = query("stored_records", period, dates=query("rough_dates", period, records_end=end))
        others.append(f"{rough}WHERE occurred_precision <> 'day'")
    if has["register_repairs"]:
        sql = query("register_repairs", period, records=_union(exact, *others))
        create_table(db, "register_repairs", sql, within_days=SAME_REPAIR_WITHIN_DAYS)
        others.append("FROM register_repairs")
    create_view(db, "stored_records", _union(exact, *others))

    builds = "SELECT *, built_on AS built_from, built_on AS built_to FROM cars"
    if has["rough_builds"]:
        create_table(db, "early_records", query("early_records", period))
        builds = query("rough_builds", period, records_end=end)
    create_view(db, "registered_cars", query("registered_cars", period, builds=builds))

    placed = "stored_records"
    create_table(db, "faults_in_doubt", "SELECT 0 AS faults")
    if has["rough_records"]:
        create_view(db, "exact_records", exact)
        create_view(db, "rough_records", _union(*others))
        rough = _place_rough_records(db, period, has["register_repairs"])
        placed = f"({_union('FROM exact_records', rough)})"
    create_view(db, "dated_records", query("dated_records", period, records=placed))
    return bool(others)


def _place_rough_records(db: Connection, period: Period, has_register_repairs: bool) -> str:
    """Keep each rough record within its car's time in the fleet, and on one side of a repair."""
    create_table(db, "clipped_records", query("clipped_records", period))
    create_view(db, "rough_in_service", with_changes("rough_records", "clipped_records"))
    has_repairs = has_register_repairs or fetch_value(
        db, "SELECT EXISTS (FROM faults WHERE is_planned)"
    )
    if not has_repairs:
        return "FROM rough_in_service"
    failures = db.execute("SELECT code FROM fault_codes WHERE role = 'failure'").fetchall()
    first_failure = first_code_sql(code for (code,) in failures)
    create_table(db, "near_repairs", query("near_repairs", period, first_failure=first_failure))
    create_table(db, "ordered_records", query("ordered_records", period))
    in_doubt = "SELECT count(*) AS faults FROM near_repairs WHERE is_overlapping AND is_failure"
    create_table(db, "faults_in_doubt", in_doubt)
    db.execute("DROP TABLE near_repairs")
    return with_changes("rough_in_service", "ordered_records")


def _union(*queries: str) -> str:
    return "\nUNION ALL BY NAME ".join(queries)
