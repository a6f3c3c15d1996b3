"""Comparing what two warehouses show."""

import duckdb

from schemas.tables import KEPT_RESULTS, VIEWS

HISTORY = {result.history for result in KEPT_RESULTS}
CURRENT = {view.name for view in VIEWS} - HISTORY - {"runs"}


def dump(project, names, without=()):
    """The sorted rows of each named view, leaving out the columns in `without`."""
    views = {}
    with duckdb.connect(project.warehouse, read_only=True) as db:
        for view in (view for view in VIEWS if view.name in names):
            kept = ", ".join(f'"{c.name}"' for c in view.columns if c.name not in without)
            views[view.name] = db.execute(f"SELECT {kept} FROM {view.name} ORDER BY ALL").fetchall()
    return views
