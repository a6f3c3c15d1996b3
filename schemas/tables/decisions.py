"""Forecasts, failure flow, repair intervals and comparisons."""

from schemas.declaration import COHORT, STUDY, Column, Declaration, Result, with_bounds
from schemas.tables.fits import EXTRAPOLATED, LAW, LOWER, STATUS, UPPER
from schemas.tables.lives import FAILURES, GROUPING, LIVES

MONTHS_AHEAD = Column("months_ahead", "INTEGER", "Months of 30.4375 days after `as_of`.")
PREDICTION = (
    Column("lower", "DOUBLE", "The lower end of the prediction interval."),
    Column("upper", "DOUBLE", "The upper end of the prediction interval."),
)
IS_LAW_REJECTED = Column(
    "is_law_rejected", "BOOLEAN", "True if the test of fit rejects the law: distrust the bounds."
)

FORECASTS = Result(
    "forecasts",
    "First failures to come among the running lives, up to the study's horizon: one row per "
    "study, cohort and months ahead. The intervals cover chance and the fit's uncertainty.",
    (
        STUDY,
        COHORT,
        MONTHS_AHEAD,
        LAW,
        Column("running", "BIGINT", "Lives still running on `as_of`."),
        Column("expected", "DOUBLE", "Failures if no planned repair or retirement comes first."),
        *PREDICTION,
        *with_bounds(
            Column(
                "net_expected",
                "DOUBLE",
                "Failures if planned repairs and retirements cut lives short as they have so far.",
            ),
            "prediction bound",
        ),
        EXTRAPOLATED,
        IS_LAW_REJECTED,
        STATUS,
    ),
    key=("study", "cohort", "months_ahead"),
    history="forecast_history",
)

CAR_RISKS = Result(
    "car_risks",
    "The running cars most likely to fail: `ranked_cars` rows per study and months ahead.",
    (
        STUDY,
        MONTHS_AHEAD,
        Column("rank", "INTEGER", "1 for the greatest risk. Equal risks go by car number."),
        Column("car_number", "VARCHAR", "The car's current number."),
        Column(
            "cohort",
            "VARCHAR",
            "Whose fit gives the risk: of the car's cohorts with the verdict `worse` or `better` "
            "in `comparisons`, the one that differs most clearly; else `all`.",
        ),
        Column("age", "DOUBLE", "The life's age on `as_of`, in the study's clock units."),
        *with_bounds(Column("failure_probability", "DOUBLE", "The chance of failing in the time.")),
        EXTRAPOLATED,
    ),
    key=("study", "months_ahead", "rank"),
)

COMPONENT = Column(
    "component",
    "VARCHAR",
    "That of the record's first failure code, `other` if it has none, or `all` for the sum.",
)
FLOW = (
    Column("uncouplings", "BIGINT", "Records with any failure code, repeats included."),
    Column("car_years", "DOUBLE", "The time that the cohort's cars were in the fleet and watched."),
    *with_bounds(Column("per_100_car_years", "DOUBLE", "Uncouplings per 100 car-years.")),
    Column("million_km", "DOUBLE", "Their run; NULL unless half the cars have a known daily run."),
    *with_bounds(Column("per_million_km", "DOUBLE", "Uncouplings per million km.")),
)

FAILURE_FLOW = Result(
    "failure_flow",
    "Every uncoupling of a study's cars, whatever its code and the car's age: one row per study, "
    "cohort, component and month. The bounds are Poisson's. Depots make no cohorts of cars.",
    (
        STUDY,
        COHORT,
        COMPONENT,
        Column("month", "DATE", "The first day of the month."),
        Column("is_partial", "BOOLEAN", "True if the records cover only a part of the month."),
        *FLOW,
    ),
    key=("study", "cohort", "component", "month"),
)

FAILURE_RATES = Result(
    "failure_rates",
    "`failure_flow` over all its months: one row per study, cohort and component. The bounds "
    "allow for the scatter from month to month.",
    (
        STUDY,
        COHORT,
        COMPONENT,
        *FLOW,
        Column("released", "BIGINT", "Uncouplings with a release date up to `as_of`."),
        *with_bounds(Column("mean_days_in_repair", "DOUBLE", "From uncoupling to that release.")),
        *with_bounds(
            Column(
                "availability",
                "DOUBLE",
                "The share of time not spent in these repairs; NULL unless half have a release.",
            )
        ),
    ),
    key=("study", "cohort", "component"),
)

MEAN_CUMULATIVE_FAILURES = Result(
    "mean_cumulative_failures",
    "The mean cumulative function of the study's codes, repeats included and with no horizon: "
    "one row per study, cohort and age on a grid. The bounds are robust (Lawless and Nadeau).",
    (
        STUDY,
        COHORT,
        Column("age_days", "INTEGER", "Days since the car was built."),
        Column("age_months", "DOUBLE", "The same age in months."),
        Column("at_risk", "BIGINT", "Cars watched at this age."),
        Column("failures_per_car", "DOUBLE", "From the youngest age watched up to this one."),
        LOWER,
        UPPER,
        Column("standard_error", "DOUBLE", "It holds even if some cars fail far more than others."),
    ),
    key=("study", "cohort", "age_days"),
)

REPAIR_DEMAND = Result(
    "repair_demand",
    "All uncouplings to come among a study's cars in service, repeats included: one row per "
    "study, component and months ahead.",
    (
        STUDY,
        COMPONENT,
        MONTHS_AHEAD,
        Column("cars", "BIGINT", "Cars in service on `as_of`; their number is taken to hold."),
        Column("expected", "DOUBLE", "The expected number of uncouplings."),
        *PREDICTION,
        Column("service_level", "DOUBLE", "The chance that `spares` is enough."),
        Column("spares", "BIGINT", "The stock for the whole time, at one spare per uncoupling."),
        Column("dispersion", "DOUBLE", "The monthly counts' variance over Poisson's; at least 1."),
        Column("is_seasonal", "BOOLEAN", "True if the forecast follows the seasons and a trend."),
        Column("months_used", "INTEGER", "The latest months of records that it rests on."),
        Column("status", "VARCHAR", "`ok`, `no_failures`, or `too_few_months` for an interval."),
    ),
    key=("study", "component", "months_ahead"),
)

COST_RATE = Column("cost_rate", "DOUBLE", "The long-run cost per car and clock unit.")

REPAIR_INTERVALS = Result(
    "repair_intervals",
    "The cheapest interval between planned repairs: one row per cohort of a study with `costs`. "
    "Bounds show how far a figure moves within the fit's confidence region.",
    (
        STUDY,
        COHORT,
        LAW,
        Column(
            "status",
            "VARCHAR",
            "`ok`, `no_optimum` (no interval beats repairing on failure), or the fit's status.",
        ),
        *with_bounds(Column("best_interval", "DOUBLE", "The cheapest interval, in clock units.")),
        EXTRAPOLATED,
        IS_LAW_REJECTED,
        Column("failure_probability", "DOUBLE", "The chance of failing within `best_interval`."),
        *with_bounds(COST_RATE),
        Column("run_to_failure_cost_rate", "DOUBLE", "The cost rate with no planned repairs."),
        Column("current_interval", "DOUBLE", "Today's interval, from the settings."),
        Column("current_cost_rate", "DOUBLE", "The cost rate at today's interval."),
        Column("saving_share", "DOUBLE", "The share of today's cost that `best_interval` saves."),
        *with_bounds(Column("saving_per_car_year", "DOUBLE", "The same saving in money.")),
        Column("max_failure_probability", "DOUBLE", "The cap, from the settings."),
        *with_bounds(Column("capped_interval", "DOUBLE", "The cheapest interval under the cap.")),
        Column("capped_cost_rate", "DOUBLE", "The cost rate at that interval."),
        Column("capped_extrapolated", "BOOLEAN", "True if it lies outside the ages seen."),
        Column("life_gain", "DOUBLE", "The gain in life, from the settings."),
        *with_bounds(
            Column(
                "life_gain_saving_per_car_year",
                "DOUBLE",
                "What that gain saves at today's interval, or with none given at the best one.",
            )
        ),
    ),
    key=("study", "cohort"),
)

COST_CURVES = Result(
    "cost_curves",
    "The cost rate on a grid of intervals, for plotting: one row per study, cohort and interval.",
    (
        STUDY,
        COHORT,
        Column("repair_interval", "DOUBLE", "An interval between planned repairs, in clock units."),
        *with_bounds(COST_RATE),
        Column("failure_probability", "DOUBLE", "The chance of failing within the interval."),
        EXTRAPOLATED,
    ),
    key=("study", "cohort", "repair_interval"),
)

COMPARISONS = Result(
    "comparisons",
    "Each cohort against the rest of its grouping at the same ages, by the log-rank test: one "
    "row per study and cohort other than `all`.",
    (
        STUDY,
        COHORT,
        GROUPING,
        Column("observed", "BIGINT", "The cohort's failures."),
        Column("expected", "DOUBLE", "Its failures if the whole grouping failed alike."),
        *with_bounds(Column("ratio", "DOUBLE", "Observed over expected.")),
        *with_bounds(Column("hazard_ratio", "DOUBLE", "Its hazard over that of the rest.")),
        Column("chi_square", "DOUBLE", "The log-rank statistic, with one degree of freedom."),
        Column("p_value", "DOUBLE", "Two-sided, by a saddlepoint that holds for small counts."),
        Column("q_value", "DOUBLE", "Benjamini-Hochberg, over all the cohorts of the study."),
        Column("flagged", "BOOLEAN", "True if `q_value` is within `false_discovery_rate`."),
        Column(
            "verdict",
            "VARCHAR",
            "`worse` or `better` if it is flagged and also stands apart from the median cohort; "
            "`typical` if only outliers among the rest make it differ; else `undecided`.",
        ),
        Column(
            "status",
            "VARCHAR",
            "`ok`, `no_failures` in the whole grouping, or `no_peers` at the ages of failure.",
        ),
    ),
    key=("study", "cohort"),
)

EFFECTS = Result(
    "effects",
    "A Weibull regression on the columns in a study's `effects`: one row per study, column and "
    "level. The bounds are Wald's.",
    (
        STUDY,
        Column("attribute", "VARCHAR", "The column, such as `plant`."),
        Column("level", "VARCHAR", "One of its values, or `(none)` for the lives that have none."),
        Column("reference", "VARCHAR", "The level that it is set against."),
        LIVES,
        FAILURES,
        *with_bounds(
            Column("hazard_ratio", "DOUBLE", "Against the reference, the other columns held equal.")
        ),
        Column("p_value", "DOUBLE", "Two-sided, for this level alone."),
        Column("shape", "DOUBLE", "The Weibull shape that all levels share."),
        Column(
            "status",
            "VARCHAR",
            "`ok`, `reference`, `confounded` (other columns cannot be told from it), `empty` (no "
            "lives), `no_failures`, `unbounded`, `not_converged` or `too_many_levels`.",
        ),
    ),
    key=("study", "attribute", "level"),
)

DECLARATIONS: tuple[Declaration, ...] = (
    FORECASTS,
    CAR_RISKS,
    FAILURE_FLOW,
    FAILURE_RATES,
    MEAN_CUMULATIVE_FAILURES,
    REPAIR_DEMAND,
    REPAIR_INTERVALS,
    COST_CURVES,
    COMPARISONS,
    EFFECTS,
)
