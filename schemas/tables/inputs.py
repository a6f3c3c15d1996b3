"""The records as loaded, and the account of every row."""

from schemas.declaration import Declaration

DECLARATIONS: tuple[Declaration, ...] = ()
