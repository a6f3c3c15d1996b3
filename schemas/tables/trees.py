"""Fault trees evaluated on the fleet's fits."""

from schemas.declaration import Declaration

DECLARATIONS: tuple[Declaration, ...] = ()
