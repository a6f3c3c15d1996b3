"""The first view to query."""

from schemas.declaration import AS_OF, COHORT, STUDY, Column, Declaration, View, with_bounds
from schemas.tables.fits import LAW, MESSAGE, SCALE, SHAPE, SHAPE_SOURCE, STATUS
from schemas.tables.lives import ATTRIBUTES, CLOCK, FAILURES, GROUPING, LIVES, TEST_PLAN

SUMMARY = View(
    "summary",
    "One readable row per study and cohort, by the chosen law.",
    (
        STUDY,
        COHORT,
        CLOCK,
        LIVES,
        FAILURES,
        LAW,
        STATUS,
        *SHAPE,
        *SCALE,
        SHAPE_SOURCE,
        Column("own_status", "VARCHAR", "With a pooled shape, the status of its own Weibull fit."),
        *with_bounds(Column("mean_life", "DOUBLE", "The mean age at failure by the law.")),
        Column("mean_life_extrapolated", "BOOLEAN", "True if it reaches past the ages seen."),
        Column("gamma", "DOUBLE", "The first gamma of the study, in percent."),
        *with_bounds(Column("gamma_life", "DOUBLE", "The age that gamma percent survive.")),
        Column("gamma_life_extrapolated", "BOOLEAN", "True if it lies outside the ages seen."),
        Column("law_rejected", "BOOLEAN", "The calibrated Kolmogorov test's verdict on the law."),
        Column("norm_verdict", "VARCHAR", "The worst verdict in `norms`; NULL with no norm."),
        Column("limiting_component", "VARCHAR", "Of several components, the one that fails most."),
        MESSAGE,
        TEST_PLAN,
        GROUPING,
        *ATTRIBUTES,
        AS_OF,
    ),
)

DECLARATIONS: tuple[Declaration, ...] = (SUMMARY,)
