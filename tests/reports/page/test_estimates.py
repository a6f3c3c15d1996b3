"""A figure never claims more than it knows."""

import pytest

from reports.page.estimates import estimate
from schemas.texts import catalogue


@pytest.mark.parametrize(
    ("numbers", "options", "text", "bounds"),
    [
        ((1.7, 1.584, 1.791), {}, "1.70", "1.58–1.79"),
        ((1.6801, 1.6792, 1.6812), {}, "1.680", "1.679–1.681"),
        ((84934.2, 84130, 85738), {}, "84,934", "84,130–85,738"),
        ((119.0, 80.0, None), {}, "119", "over 80.0"),
        ((119.0, None, None), {}, "119", "no bounds"),
        ((None, 252.39, None), {}, "over 252", ""),
        ((None, None, 0.0123), {}, "under 0.0123", ""),
        ((None, None, None), {}, "–", ""),
        ((2.0, -1.0, 5.0), {}, "2.00", "-1.00 to 5.00"),
        ((2.0, 0.0, 5.0), {}, "2.00", "0–5.00"),
        ((0.959535, 0.9569, 0.9620), {"is_share": True}, "96.0%", "95.7–96.2%"),
        ((0.9996, 0.998, 1.0), {"is_share": True}, "99.960%", "99.80–100%"),
        ((1e-12, None, None), {"is_share": True}, "<0.0001%", "no bounds"),
        ((126.4, 104, 150), {"is_count": True}, "126", "104–150"),
        ((0.04, 0, 1), {"is_count": True}, "<0.1", "0–1"),
        ((2.3e-5, 2e-5, 3e-5), {"factor": 1000}, "0.0230", "0.0200–0.0300"),
    ],
)
def test_digits_and_open_bounds(numbers, options, text, bounds):
    row = dict(zip(("value", "lower", "upper"), numbers, strict=True))
    figure = estimate(catalogue("en"), row, **options)
    assert (figure.number, figure.text, figure.bounds) == (numbers[0], text, bounds)


def test_a_named_column_brings_its_own_bounds_and_mark():
    row = {"life": 1.5, "life_lower": 1.0, "life_upper": 2.0, "life_extrapolated": True}
    figure = estimate(catalogue("ru"), row | {"extrapolated": False}, "life")
    assert (figure.text, figure.bounds, figure.is_extrapolated) == ("1,50", "1,00–2,00", True)
