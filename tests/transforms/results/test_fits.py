"""From cohorts to result rows. The mathematics is proved in tests/estimators."""

import pickle
from math import exp, log

import pytest

from schemas.errors import UsageError
from schemas.findings import finding_text
from schemas.settings import Settings
from schemas.texts import catalogue
from tests.transforms.cohorts.records import Records, car, fault
from transforms.results import alerts, norms, posteriors
from transforms.results.context import Context
from transforms.results.fits import check_laws, fit_studies

# Plant A fails often, B once and C never. All are watched for 100 days.
AGES_A = (5, 12, 20, 26, 33, 41, 48, 57, 66, 74, 85, 97)
CARS = [car(f"{plant}{n}", 0, plant=plant) for plant in "ABC" for n in range(20)]
FAULTS = [fault(f"A{n}", age, 102 if n % 3 else 150) for n, age in enumerate(AGES_A)]
FAULTS += [fault("B0", 50, 912, 157, 102)]


@pytest.fixture(scope="module")
def run():
    records = Records()

    def run(cars=CARS, faults=FAULTS, map_batches=map, **study):
        records.build(cars, faults, **{"codes": "any", "horizon": 100, "by": ["plant"], **study})
        db, settings = records.db, records.settings
        studies = fit_studies(db, settings, {"s": records.cohorts}, map_batches)
        db.execute("SET search_path = 'main,results'")
        for analysis in (norms, alerts, posteriors):
            analysis.analyse(
                Context(db, None, settings, records.period, studies, records.history)
            ).write(db)
        return lambda query: db.execute(query).fetchall()

    return run


def test_an_exponential_fit_is_failures_over_exposure(run):
    query = run(law="exponential", at=[10], gamma=[90])
    rate = 12 / (sum(AGES_A) + 8 * 100)
    found = query("SELECT indicator, value, extrapolated FROM indicators WHERE cohort = 'plant=A'")
    assert {name: (value, mark) for name, value, mark in found} == {
        "mean_life": (pytest.approx(1 / rate), True),
        "gamma_life": (pytest.approx(-log(0.9) / rate), False),
        "survival": (pytest.approx(exp(-10 * rate)), False),
        "hazard": (pytest.approx(rate), False),
        "residual_life": (pytest.approx(1 / rate), True),
    }


def test_thin_cohorts_borrow_the_pooled_shape(run):
    query = run()
    [(shape,)] = query("SELECT shape FROM fits WHERE cohort = 'all'")
    chosen = query("SELECT law, status, shape_source, scale FROM fits WHERE chosen ORDER BY cohort")
    assert [row[:3] for row in chosen] == [
        ("weibull", "ok", "own"),
        ("weibull", "ok", "own"),
        ("weibull_pooled_shape", "ok", "pooled"),
        ("weibull_pooled_shape", "no_failures", "pooled"),
    ]
    assert chosen[2][3] == pytest.approx((50**shape + 19 * 100**shape) ** (1 / shape))
    assert query(
        "SELECT scale, scale_lower, scale_upper FROM fits WHERE cohort = 'plant=C' AND chosen"
    ) == [(None, pytest.approx((20 * 100**shape / -log(0.05)) ** (1 / shape)), None)]


def test_best_fits_every_law_and_chooses_the_least_aic(run):
    fits = run(law="best")("SELECT law, chosen FROM fits WHERE cohort = 'all' ORDER BY aic")
    assert {law for law, _ in fits} == {"weibull", "normal", "lognormal", "exponential"}
    assert [chosen for _, chosen in fits] == [True, False, False, False]


def test_a_lower_confidence_narrows_the_bounds(run):
    query = "SELECT shape_lower, shape_upper FROM fits WHERE cohort = 'all'"
    [wide], [narrow] = run()(query), run(confidence=0.8)(query)
    assert wide[0] < narrow[0] < narrow[1] < wide[1]


def test_a_record_belongs_to_the_component_of_its_first_failure_code(run):
    query = run()
    assert query(
        "SELECT component, failures, share, incidence, is_limiting FROM components "
        "WHERE cohort = 'all' ORDER BY component"
    ) == [
        ("axle_box", 5, 5 / 13, pytest.approx(5 / 60), False),
        ("wheelset", 8, 8 / 13, pytest.approx(8 / 60), True),
    ]
    where = "WHERE cohort = 'all' ORDER BY ALL"
    by_code = query(f"SELECT fault_code, failures FROM failures_by_code {where}")
    assert by_code == [(102, 8), (150, 4), (157, 1)]
    by_cause = query(f"SELECT cause, failures FROM failures_by_cause {where}")
    assert by_cause == [("quality", 5), ("wear", 8)]


def test_norms_are_judged_by_the_bounds(run):
    norm = {"indicator": "survival", "argument": 100, "at_least": 0.8}
    assert run(norms=[norm])("SELECT cohort, verdict FROM norms ORDER BY cohort") == [
        ("all", "undecided"),
        ("plant=A", "not_met"),
        ("plant=B", "undecided"),
        ("plant=C", "met"),
    ]


def test_a_complete_sample_gets_pearsons_test_and_its_bins(run):
    cars = [car(str(n), 0) for n in range(60)]
    query = run(cars, [fault(str(n), 20 + n, 150) for n in range(60)], law="normal", by=[])
    assert sorted(query("SELECT test FROM fit_tests")) == [
        ("kolmogorov",),
        ("kolmogorov_calibrated",),
        ("pearson",),
    ]
    assert query("SELECT sum(observed), sum(expected) FROM histograms") == [(60, pytest.approx(60))]


def test_the_published_refinement_reaches_the_warehouse(run):
    prior = {"mean": 84_934, "sd": 38_151, "a_max": 240_000, "cells": 24, "lambda": 1e-10, "d": 2}
    query = run(prior=prior, by=[])
    assert dict(query("SELECT method, status FROM posteriors")) == dict.fromkeys(
        ("likelihood", "published", "components"), "ok"
    )
    assert query("SELECT mean_life FROM posteriors WHERE method = 'published'") == [
        (pytest.approx(67_725.11, abs=0.005),)
    ]
    assert query(
        "SELECT count(*), sum(prior), sum(posterior) FROM posterior_grids "
        "WHERE method = 'published'"
    ) == [(24, pytest.approx(1), pytest.approx(1))]


def test_a_cohort_with_no_others_says_that_it_has_no_prior(run):
    query = run(prior={"source": "other_cohorts"}, by=["build_year"])
    assert query("SELECT cohort, status, mean_life FROM posteriors") == [
        ("build_year=2020", "no_prior", None)
    ]


def test_batches_give_the_same_rows_after_a_trip_to_another_process(run):
    def far_away(function, batches):
        sent = (pickle.loads(pickle.dumps(batch)) for batch in batches)
        return [pickle.loads(pickle.dumps(function(batch))) for batch in sent]

    query = "FROM indicators ORDER BY ALL"
    assert run()(query) == run(map_batches=far_away)(query)


@pytest.mark.parametrize(
    ("study", "kind", "words"),
    [
        ({"codes": [150, 151]}, "codes_left_out", "157 (records: 1)"),
        ({"where": {"plant": ["a", "Z"]}}, "where_finds_nothing", "plant Z"),
        ({"where": {"plant": "Z"}, "prior": {"mean": 9, "sd": 1}}, "no_lives", "has no lives"),
        ({"clock": "km"}, "no_mileage", "set km_per_day"),
        ({"clock": "km", "km_per_day": 1}, "mileage_estimated", "100% of the failures"),
        (
            {"clock": "km", "km_per_day": 1, "start": 1200, "as_of": 1300, "horizon": None},
            "mileage_not_from_build",
            "some cars (47)",
        ),
    ],
)
def test_a_doubtful_study_raises_an_alert(run, study, kind, words):
    [(found, message)] = run(**study)("SELECT kind, message FROM alerts")
    assert found == kind
    assert words in message


def test_a_sound_study_raises_none(run):
    assert run(component="axle_box", codes=None)("FROM alerts") == []


def test_an_unknown_law_is_a_settings_error():
    with pytest.raises(UsageError, match=r"studies\.s\.law: should be one of .*weibull"):
        check_laws(Settings(studies={"s": {"law": "gompertz"}}))


def defective_batch():
    """Forty of a thousand cars fail within about a month, and the rest seldom."""
    early = [round(25 * (-log(1 - (n + 0.5) / 40)) ** 0.4) for n in range(40)]
    ages = early + list(range(5, 400, 25))
    faults = [fault(str(n), age, 102 if n % 3 else 150) for n, age in enumerate(ages)]
    return {"cars": [car(str(n), 0) for n in range(1_000)], "faults": faults}


@pytest.mark.parametrize("law", ["weibull", "auto"])
def test_a_defective_batch_is_found_and_put_in_words(run, law):
    query = run(**defective_batch(), horizon=400, by=[], law=law)
    [(found, rejected, share, message)] = query(
        "SELECT law, rejected_law, share, message FROM law_findings"
    )
    assert (found, rejected) == ("weibull_mixture", None if law == "auto" else "weibull")
    assert share == pytest.approx(0.04, rel=0.05)
    assert "of these cars are defective" in message
    [(lower, value, upper, is_chosen)] = query(
        "SELECT lower, value, upper, chosen FROM fit_parameters "
        "WHERE parameter = 'weight1' AND component IS NULL"
    )
    assert (lower < value < upper, value, is_chosen) == (True, share, law == "auto")


def test_an_early_group_in_a_cohort_of_several_types_is_not_called_defective(run):
    records = defective_batch()
    records["cars"] = [car(str(n), 0, car_type="tank" if n % 9 else "hopper") for n in range(1_000)]
    query = run(**records, horizon=400, by=["car_type"], law="weibull_defective")
    found = {
        x[0]: x[1:] for x in query("SELECT cohort, mixed_attribute, message FROM law_findings")
    }
    assert (found["all"][0], found["car_type=tank"][0]) == ("car_type", None)
    assert "several types of car" in found["all"][1]
    assert "are defective" not in found["all"][1]
    assert "are defective" in found["car_type=tank"][1]


@pytest.mark.parametrize("language", ["en", "ru"])
def test_a_share_of_lives_between_repairs_is_not_given_as_a_share_of_cars(language):
    texts = catalogue(language)
    row = {"law": "weibull_mixture", "kind": "defective_share", "share": 0.1, "age": 5.0}
    words = finding_text(texts, row | {"origin": "planned_repair"}, "months")
    assert texts.text("law_finding.cycles") in words
    assert texts.text("law_finding.cars") not in words


def test_a_law_on_its_boundary_gives_a_status_and_no_figure(run):
    query = run(law="weibull_competing")
    [(status,)] = query("SELECT status FROM fits WHERE cohort = 'all'")
    assert status in ("boundary", "irregular")
    assert query("SELECT DISTINCT value, lower FROM indicators WHERE cohort = 'all'") == [
        (None, None)
    ]
