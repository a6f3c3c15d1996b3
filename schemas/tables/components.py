"""Which part of the car ended the lives, by component, fault code and cause."""

from schemas.declaration import COHORT, STUDY, Column, Declaration, Result, with_bounds
from schemas.tables.fits import AGE, BIN, EXTRAPOLATED, LAW, PARAMETERS, SHAPE_SOURCE, STATUS
from schemas.tables.lives import FAILURES

COMPONENT = Column(
    "component", "VARCHAR", "The classifier's component, or `other` for a code that has none."
)
SHARE = Column("share", "DOUBLE", "The share of the cohort's failures, from 0 to 1.")

COMPONENTS = Result(
    "components",
    "One row per study, cohort and component that the study's codes cover. A failure belongs "
    "to the first studied code of its record.",
    (
        STUDY,
        COHORT,
        COMPONENT,
        FAILURES,
        SHARE,
        Column("mean_at_failure", "DOUBLE", "The mean age of these failures. Not a mean life."),
        Column("sd_at_failure", "DOUBLE", "The standard deviation of those ages."),
        Column("pearson_p_value", "DOUBLE", "Pearson's test of a normal law for those ages."),
        Column("pearson_rejected", "BOOLEAN", "Its verdict; NULL with too few failures."),
        Column("incidence", "DOUBLE", "Aalen-Johansen: the chance of failing first here."),
        Column("incidence_from", "DOUBLE", "The age from which `incidence` counts."),
        Column("incidence_age", "DOUBLE", "The age up to which it counts, while enough are left."),
        Column("is_limiting", "BOOLEAN", "True for the component with the greatest incidence."),
        LAW,
        STATUS,
        *PARAMETERS,
        SHAPE_SOURCE,
        *with_bounds(
            Column("mean_life", "DOUBLE", "By a fit that counts other failures as censored.")
        ),
        EXTRAPOLATED,
    ),
    key=("study", "cohort", "component"),
    history="component_history",
)

COMPONENT_CURVES = Result(
    "component_curves",
    "Aalen-Johansen incidence on a grid of ages: one row per row of `components` and age.",
    (
        STUDY,
        COHORT,
        COMPONENT,
        AGE,
        Column("incidence", "DOUBLE", "The chance of failing first in the component by this age."),
    ),
    key=("study", "cohort", "component", "age"),
)

COMPONENT_HISTOGRAMS = Result(
    "component_histograms",
    "The bins of Pearson's test in `components`, against a normal law.",
    (STUDY, COHORT, COMPONENT, *BIN),
    key=("study", "cohort", "component", "bin"),
)

FAILURES_BY_CODE = Result(
    "failures_by_code",
    "One row per study, cohort and fault code that ended a life.",
    (
        STUDY,
        COHORT,
        Column("fault_code", "INTEGER", "The first studied code; `fault_codes` has its label."),
        COMPONENT,
        FAILURES,
        SHARE,
    ),
    key=("study", "cohort", "fault_code"),
)

FAILURES_BY_CAUSE = Result(
    "failures_by_cause",
    "One row per study, cohort and cause in the classifier.",
    (
        STUDY,
        COHORT,
        Column("cause", "VARCHAR", "`quality` (of build or repair), `wear`, `damage`, `unknown`."),
        FAILURES,
        SHARE,
    ),
    key=("study", "cohort", "cause"),
)

DECLARATIONS: tuple[Declaration, ...] = (
    COMPONENTS,
    COMPONENT_CURVES,
    COMPONENT_HISTOGRAMS,
    FAILURES_BY_CODE,
    FAILURES_BY_CAUSE,
)
