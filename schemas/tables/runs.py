"""The record of runs and of the file's format."""

from schemas.declaration import Declaration

DECLARATIONS: tuple[Declaration, ...] = ()
