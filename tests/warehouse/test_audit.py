"""Each audit of the results is given a row to catch."""

import pytest

from schemas.errors import AxleboxError
from warehouse.audit import audit

SOUND = """
INSERT INTO results.lifetimes BY NAME SELECT 's' study, 0 entry_age, 5 exit_age, 9 limit_age,
    true is_failure, 'failure' end_reason, 150 fault_code;
INSERT INTO results.cohorts BY NAME
    SELECT 's' study, 'all' cohort, 'all' grouped_by, 1 lives, 1 failures, 0 censored;
INSERT INTO results.fits BY NAME
    SELECT 's' study, 'all' cohort, 'weibull' law, true chosen, 'ok' status, 7 AS scale;
INSERT INTO results.indicators BY NAME SELECT 's' study, 'all' cohort, 'survival' AS indicator,
    1 argument, 0.9 AS value, 0.8 AS lower, 0.95 AS upper, 'ok' status;
"""


@pytest.mark.parametrize(
    ("damage", "name"),
    [
        ("UPDATE results.lifetimes SET entry_age = 5", "life_is_malformed"),
        ("UPDATE results.lifetimes SET exit_age = NULL", "life_is_malformed"),
        ("UPDATE results.lifetimes SET fault_code = NULL", "life_is_malformed"),
        ("UPDATE results.cohorts SET lives = 2, censored = 1", "cohorts_lose_lives"),
        ("DELETE FROM results.cohorts", "cohorts_lose_lives"),
        ("UPDATE results.fits SET chosen = false", "cohort_lacks_one_chosen_fit"),
        ("UPDATE results.fits SET status = 'unbounded'", "fit_contradicts_its_status"),
        ("UPDATE results.fits SET scale = NULL", "fit_contradicts_its_status"),
        ("UPDATE results.indicators SET lower = 0.91", "indicator_is_impossible"),
        ("UPDATE results.indicators SET upper = 1.1", "indicator_is_impossible"),
        ("UPDATE results.indicators SET status = 'no_failures'", "indicator_is_impossible"),
        ("INSERT INTO results.indicators FROM results.indicators", "indicators_repeats_a_key"),
    ],
)
def test_an_audit_catches(db, damage, name):
    db.execute(SOUND)
    audit(db)
    db.execute(damage)
    with pytest.raises(AxleboxError, match=name):
        audit(db)
