"""Forecasts, failure flow, repair intervals and comparisons."""

from schemas.declaration import Declaration

DECLARATIONS: tuple[Declaration, ...] = ()
