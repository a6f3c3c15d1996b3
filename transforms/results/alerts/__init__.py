"""Can the results be trusted? Alerts on the feed, the codes, the lives and what has changed."""

from transforms.results.alerts import records
from transforms.results.alerts.codes import note_codes_left_out, note_unknown_codes
from transforms.results.alerts.lives import note_doubtful_mileage, note_missing_lives
from transforms.results.alerts.names import note_near_twins
from transforms.results.context import Context
from transforms.results.rows import Rows


def analyse(context: Context) -> Rows:
    """Doubtful records and codes, then each study's missing lives and doubtful mileage."""
    rows, db = Rows(), context.db
    records.note_heaped_dates(rows, db)
    records.note_faults_in_doubt(rows, db, context.history.fault_records)
    records.note_repeats(rows, db, context.settings.feed, context.history.fault_records)
    records.note_silent_cars(rows, db)
    records.note_build_dates_that_disagree(rows, db)
    if any(study.settings.clock == "km" for study in context.studies.values()):
        records.note_odometers_never_reset(rows, db)
    note_near_twins(rows, db)
    note_unknown_codes(rows, context)
    for study in context.studies.values():
        note_codes_left_out(rows, context, study)
        note_missing_lives(rows, db, study)
        if study.settings.clock == "km":
            note_doubtful_mileage(rows, db, study)
    return rows
