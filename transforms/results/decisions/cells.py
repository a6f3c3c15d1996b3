"""Cells for the columns that come with bounds."""

from collections.abc import Iterable
from typing import Any


def bounded(name: str, estimate: Iterable[Any] | None) -> dict[str, Any]:
    """The cells `name`, `name_lower` and `name_upper`, from those three values or from none."""
    if estimate is None:
        return {}
    return dict(zip((name, f"{name}_lower", f"{name}_upper"), estimate, strict=True))
