from datetime import date
from math import inf, nan

from schemas.tables.fits import INDICATORS
from schemas.tables.lives import STUDIES
from warehouse.results import append_result, append_row, clear_results, keep_history

JUNE, JULY = date(2024, 6, 30), date(2024, 7, 31)


def compute(db, as_of, run_id, study, value):
    clear_results(db)
    append_row(db, STUDIES, study=study, as_of=as_of, version="1", settings=f'{{"n": {run_id}}}')
    append_row(db, INDICATORS, study=study, value=value)
    keep_history(db, as_of, run_id)


def test_what_is_not_a_finite_number_is_stored_as_null(db):
    append_result(db, INDICATORS, {"value": [1.5, nan, inf, -inf]})
    assert db.execute("SELECT value FROM indicators").fetchall() == [(1.5,), *[(None,)] * 3]


def test_history_keeps_the_last_computation_of_each_date_and_study(db):
    compute(db, JUNE, 1, "a", 1.0)
    compute(db, JULY, 2, "a", 2.0)
    compute(db, JULY, 3, "a", 3.0)
    compute(db, JULY, 4, "b", 4.0)
    query = "SELECT as_of, study, value, run_id, settings FROM indicator_history ORDER BY ALL"
    assert db.execute(query).fetchall() == [
        (JUNE, "a", 1, 1, '{"n": 1}'),
        (JULY, "a", 3, 3, '{"n": 3}'),
        (JULY, "b", 4, 4, '{"n": 4}'),
    ]
