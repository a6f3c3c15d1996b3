"""Studies, the lives that they cut from the records, and the cohorts of those lives."""

from schemas.declaration import (
    AS_OF,
    COHORT,
    RUN_ID,
    STUDY,
    VERSION,
    Column,
    Declaration,
    Result,
    Table,
)
from schemas.tables.inputs import CAR_NUMBER

CLOCK = Column("clock", "VARCHAR", "The unit of age: `days`, `months` or `km`.")

# What a study can group and filter by, beside the register's extra columns.
ATTRIBUTES = (
    Column("build_year", "INTEGER", "The year of manufacture."),
    Column("plant", "VARCHAR", "The plant that built the car."),
    Column("model", "VARCHAR", "The car's model."),
    Column("car_type", "VARCHAR", "The type of car."),
    Column("depot", "VARCHAR", "The depot of the planned repair that began the life."),
)
EXTRA = Column("extra", "MAP(VARCHAR, VARCHAR)", "The extra register columns that the study uses.")

END_REASONS = ("failure", "planned_repair", "retired", "left_fleet", "silent", "horizon", "as_of")
MILEAGE_SOURCES = ("reading", "life", "car", "fleet")

STUDIES = Result(
    "studies",
    "One row per study of the last run.",
    (
        STUDY,
        Column("position", "INTEGER", "The study's place in the settings, from 1."),
        Column("origin", "VARCHAR", "Where a life begins: `build` or `planned_repair`."),
        CLOCK,
        Column("horizon", "DOUBLE", "The age at which every life is cut off; NULL for none."),
        Column("codes", "INTEGER[]", "The fault codes that count as a failure."),
        Column("confidence", "DOUBLE", "The level of the study's bounds, such as 0.95."),
        Column("km_per_day", "DOUBLE", "On the km clock, the run of a car with no reading."),
        Column("observed_from", "DATE", "The first day that the fault records cover."),
        AS_OF,
        RUN_ID,
        VERSION,
        Column("settings", "JSON", "The study's settings, defaults filled in."),
    ),
    key=("study",),
)

STUDY_HISTORY = Table(
    "history",
    "studies",
    "The rows of `studies` for every `as_of` ever computed.",
    STUDIES.columns,
    key=("as_of", "study"),
)

LIFETIMES = Result(
    "lifetimes",
    "One row per study and life. A life is at risk at ages in (entry, exit].",
    (
        STUDY,
        CAR_NUMBER,
        Column("origin_on", "DATE", "The day of build, or of release from a planned repair."),
        Column("entry_days", "DOUBLE", "The age in days at which the records begin to see it."),
        Column("exit_days", "DOUBLE", "The age in days at which it ends; 0.5 on its first day."),
        Column("is_failure", "BOOLEAN", "False means that the life is right-censored."),
        Column(
            "end_reason",
            "VARCHAR",
            "`failure`, `planned_repair`, `retired`, `left_fleet`, `silent`, `horizon`, "
            "or `as_of` for a life that is still running.",
            values=END_REASONS,
        ),
        Column("entry_age", "DOUBLE", "The age at entry, in the study's clock units."),
        Column("exit_age", "DOUBLE", "The age at exit, in the study's clock units."),
        Column("limit_age", "DOUBLE", "The age at which it would have ended without a failure."),
        Column("fault_code", "INTEGER", "The first studied code of the record that ended it."),
        Column("km_per_day", "DOUBLE", "On the km clock, the daily run that extends the life."),
        Column("is_mileage_estimated", "BOOLEAN", "True if no reading gives its km at exit."),
        Column("has_falling_mileage", "BOOLEAN", "True if a reading lies below an earlier one."),
        *ATTRIBUTES,
        EXTRA,
        Column(
            "failure_width",
            "DOUBLE",
            "For a failure dated by month or year, the width of the interval of ages whose "
            "middle is `exit_age`. Else 0.",
        ),
        Column(
            "origin_width",
            "DOUBLE",
            "For an origin dated by month or year, the width in clock units of the interval "
            "whose middle is `origin_on`. Else 0.",
        ),
        Column(
            "early_watch",
            "DOUBLE",
            "How much of the first half of that interval the records cover, in clock units.",
        ),
        Column(
            "mileage_source",
            "VARCHAR",
            "On the km clock, what gave the km at exit: a `reading`, other readings of the "
            "`life`, the daily run of the `car` in its other lives, or that of the `fleet`.",
            values=MILEAGE_SOURCES,
        ),
    ),
)
ENUMS = {column.name: column.type for column in LIFETIMES.table.columns if column.values}
"""The stored types, for the queries that write them."""

LIVES = Column("lives", "BIGINT", "The number of lives.")
FAILURES = Column("failures", "BIGINT", "Lives that ended in a failure.")
GROUPING = Column("grouped_by", "VARCHAR", "The entry of `by` that made the cohort, or `all`.")
TEST_PLAN = Column(
    "test_plan",
    "VARCHAR",
    "`NUN`: all were watched to failure. `NUT`: all were watched from age 0 to one age. "
    "`mixed`: anything else.",
)

COHORTS = Result(
    "cohorts",
    "One row per study and cohort. An attribute is NULL unless the cohort is grouped by it.",
    (
        STUDY,
        COHORT,
        GROUPING,
        Column("position", "INTEGER", "The cohort's place in its study, for sorting; `all` is 1."),
        CLOCK,
        LIVES,
        FAILURES,
        Column("censored", "BIGINT", "Lives that ended for another reason or are still running."),
        Column("exposure", "DOUBLE", "The sum of exit minus entry, in clock units."),
        Column("late_entries", "BIGINT", "Lives that began before the records did."),
        Column("estimated_mileages", "BIGINT", "Lives whose km at exit is an estimate."),
        Column("youngest_age", "DOUBLE", "The least age at entry."),
        Column("oldest_age", "DOUBLE", "The greatest age at exit."),
        TEST_PLAN,
        *ATTRIBUTES,
        EXTRA,
        Column("fleet_mileages", "BIGINT", "Lives whose km rest on the fleet's daily run alone."),
    ),
    key=("study", "cohort"),
    history="cohort_history",
)

SILENT_CARS = Result(
    "silent_cars",
    "One row per car that the register has in service, but that has probably left or is stored.",
    (
        CAR_NUMBER,
        Column("last_seen_on", "DATE", "Its last record or reading; NULL if it has none."),
        Column("last_repair_on", "DATE", "Its last planned repair on record."),
        Column("repair_due_on", "DATE", "By when the usual cycle would have repaired it, if any."),
        Column(
            "counted_until",
            "DATE",
            "The last day that it counts as in service: a statistical stand-in for the day that "
            "it left. NULL if it does not count at all.",
        ),
    ),
    key=("car_number",),
)

REPEATED_FAULTS = Result(
    "repeated_faults",
    "One row per code that is not counted, because it repeats a watched car's recent record.",
    (
        CAR_NUMBER,
        Column("occurred_on", "DATE", "The date of the record, as in `faults`."),
        Column("fault_code", "INTEGER", "The code that it repeats."),
        Column("previous_on", "DATE", "The date of the car's record before it with that code."),
    ),
)

DECLARATIONS: tuple[Declaration, ...] = (
    STUDIES,
    STUDY_HISTORY,
    LIFETIMES,
    COHORTS,
    SILENT_CARS,
    REPEATED_FAULTS,
)
