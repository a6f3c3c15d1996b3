"""Every table and view of the warehouse. A view may read whatever is declared before it."""

from schemas.declaration import Declaration, Result, Table, View
from schemas.tables import alerts, components, decisions, fits, inputs, lives, runs, summary, trees

DECLARATIONS: tuple[Declaration, ...] = tuple(
    declaration
    for module in (runs, inputs, lives, fits, components, decisions, trees, alerts, summary)
    for declaration in module.DECLARATIONS
)

RESULTS = tuple(item for item in DECLARATIONS if isinstance(item, Result))
KEPT_RESULTS = tuple(result for result in RESULTS if result.history)

TABLES: tuple[Table, ...] = (
    *(item for item in DECLARATIONS if isinstance(item, Table)),
    *(result.table for result in RESULTS),
    *(result.history_table for result in KEPT_RESULTS),
)

VIEWS: tuple[View, ...] = (
    *(
        item.view if isinstance(item, Result) else item
        for item in DECLARATIONS
        if not isinstance(item, Table)
    ),
    *(result.history_view for result in KEPT_RESULTS),
)
