"""The stage as a whole: every study's lives and cohorts."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

from schemas.period import Period
from schemas.settings import Settings
from schemas.tables.lives import REPEATED_FAULTS, SILENT_CARS, STUDIES
from schemas.version import VERSION
from transforms.cohorts.codes import studied_codes
from transforms.cohorts.cohort import Cohort
from transforms.cohorts.decisions import announce_decisions
from transforms.cohorts.grouping import write_cohorts
from transforms.cohorts.history import FleetHistory, read_history
from transforms.cohorts.lifetimes import write_lifetimes
from transforms.cohorts.mileage import prepare_mileage
from transforms.cohorts.records import prepare_records
from transforms.cohorts.timeline import Timeline
from warehouse.memory import release_memory
from warehouse.queries import Connection
from warehouse.results import append_row, clear_results


@dataclass(frozen=True)
class Fleet:
    """What the fits and the analyses start from."""

    cohorts: Mapping[str, tuple[Cohort, ...]]
    """By study."""
    history: FleetHistory


def build_cohorts(db: Connection, settings: Settings, period: Period, run_id: int) -> Fleet:
    """Start the results afresh with `studies`, `lifetimes` and `cohorts`."""
    clear_results(db)
    studies = settings.studies.values()
    attributes = chain(*(names for x in studies for names in x.attributes_by_key.values()))
    in_km = [study for study in studies if study.clock == "km"]
    cars, records = prepare_records(db, settings.feed, period, attributes, with_km=bool(in_km))
    db.execute(f"INSERT INTO {SILENT_CARS.table.path} BY NAME FROM silence ORDER BY car_number")
    db.execute(
        f"INSERT INTO {REPEATED_FAULTS.table.path} "
        "SELECT car_number, recorded_on, code, previous_on FROM repeated_codes ORDER BY ALL"
    )
    release_memory(db)
    timeline = Timeline.of(cars, records)
    mileage = prepare_mileage(db, settings.feed, period, records, timeline) if in_km else None
    records = records.without_km()
    codes = {name: studied_codes(db, name, study) for name, study in settings.studies.items()}
    cohorts = {}
    for position, (name, study) in enumerate(settings.studies.items(), start=1):
        km_per_day = write_lifetimes(db, name, study, codes[name], records, timeline, mileage)
        if in_km and study is in_km[-1]:
            mileage = None  # frees every reading of the fleet
        cohorts[name] = write_cohorts(db, name, study)
        release_memory(db)
        append_row(
            db,
            STUDIES,
            study=name,
            position=position,
            origin=study.origin,
            clock=study.clock,
            horizon=study.horizon,
            codes=codes[name],
            confidence=study.confidence,
            km_per_day=km_per_day,
            observed_from=period.observed_from,
            as_of=period.as_of,
            run_id=run_id,
            version=VERSION,
            settings=study.model_dump_json(),
        )
    announce_decisions(db, settings.feed)
    history = read_history(db, settings, period, codes, records, timeline)
    db.execute("DROP TABLE car_rows")
    return Fleet(cohorts, history)
