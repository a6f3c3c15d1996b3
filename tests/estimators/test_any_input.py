"""No sample gives NaN or an error, and none depends on its unit."""

import json

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import axlebox
from axlebox.output.fit.values import plain
from estimators.laws import LAWS

ROUND = st.integers(0, 12).map(float)
WILD = st.floats(1e-30, 1e30)
CLOSE = st.floats(1000, 1000.001)


@st.composite
def columns(draw, ages):
    shares = st.sampled_from(draw(st.sampled_from([[0], [0, 0.5, 0.9], [0.25, 0.5, 0.875]])))
    counts = st.sampled_from([1, 1, 1, 2, 30, 10**6])
    rows = draw(st.lists(st.tuples(ages, st.booleans(), shares, counts), min_size=1, max_size=12))
    time, event, share, count = map(np.array, zip(*rows, strict=True))
    return time, event, time * share, count


def everything(law, time, event, entry, count):
    mode = np.arange(time.size) % 2
    fit = axlebox.fit(time, event, law, entry, count, mode=mode)
    figures = [*fit.bounds().values(), *fit.indicators()]
    posteriors = fit.posteriors(time.max() or 1, time.max() or 1, published=(1, 1))
    return fit, figures, [*fit.tests().values(), *posteriors.values(), *fit.components()]


@pytest.mark.filterwarnings("error")
@settings(max_examples=60)
@given(st.sampled_from([*LAWS, "best"]), st.sampled_from([ROUND, WILD, CLOSE]).flatmap(columns))
def test_any_sample_gives_numbers_or_none(law, data):
    fit, figures, others = everything(law, *data)
    assert (fit.status == "ok") == (fit.loglik is not None)
    assert fit.status == "ok" or fit.message
    for found in (fit, *figures, *others):
        json.dumps([x for x in vars(found).values() if isinstance(x, float)], allow_nan=False)
    for found in figures:
        known = [x for x in (found.lower, found.value, found.upper) if x is not None]
        assert known == pytest.approx(sorted(known))
    assert (np.diff(fit.kaplan_meier().failure_probability) >= 0).all()
    plain(fit.curve())


@settings(max_examples=30)
@given(st.sampled_from([*LAWS, "best"]), columns(st.integers(1, 60).map(float)))
def test_a_millionfold_unit_changes_no_shape_and_no_verdict(law, data):
    time, event, entry, count = data
    count = np.minimum(count, 30)
    small, large = (axlebox.fit(time * k, event, law, entry * k, count) for k in (1, 1e6))
    assert (small.law, small.status) == (large.law, large.status)
    assert small.params.get("shape") == pytest.approx(large.params.get("shape"))
    theirs = vars(large.indicator("survival", 7.3e6)) | {"argument": 7.3}
    assert vars(small.indicator("survival", 7.3)) == pytest.approx(theirs)
    for name, test in small.tests().items():
        assert test.rejected == large.tests()[name].rejected
        assert test.statistic == pytest.approx(large.tests()[name].statistic)
