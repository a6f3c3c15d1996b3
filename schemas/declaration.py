"""How a table or a view is declared. Its DDL, comments, audits and docs all derive from this."""

from dataclasses import dataclass, replace


@dataclass(frozen=True)
class Column:
    """A column, with its DuckDB type and the comment that analysts will read."""

    name: str
    type: str
    comment: str
    compression: str | None = None
    """How DuckDB stores it, where DuckDB's own search for a method costs too much."""
    values: tuple[str, ...] = ()
    """All the texts that a result's column can hold. They are then stored as an enum, which is
    quicker to write. The view shows them as text."""

    @property
    def stored(self) -> "Column":
        listed = ", ".join(f"'{value}'" for value in self.values)
        return replace(self, type=f"ENUM({listed})") if self.values else self


@dataclass(frozen=True)
class Table:
    """Stored rows. `key` is audited before publishing, which is cheaper than an index."""

    schema: str
    name: str
    comment: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()

    @property
    def path(self) -> str:
        return f"{self.schema}.{self.name}"


@dataclass(frozen=True)
class View:
    """A public view whose query is `warehouse/views/<name>.sql`."""

    name: str
    comment: str
    columns: tuple[Column, ...]
    reads_only_views: bool = False
    """True if its query names no table, so that it also works on a file of an older format."""


AS_OF = Column("as_of", "DATE", "The last day that the computation saw.")
RUN_ID = Column("run_id", "INTEGER", "The run that computed the row; see `runs`.")
VERSION = Column("version", "VARCHAR", "The axlebox version that computed the row.")
STUDY_SETTINGS = Column("settings", "JSON", "The study's settings when the row was computed.")


@dataclass(frozen=True)
class Result:
    """What a run computes: a table in the schema `results`, shown whole by a view of its name.

    With `history`, the rows of every `as_of` are also kept, and shown by a view of that name.
    """

    name: str
    comment: str
    columns: tuple[Column, ...]
    key: tuple[str, ...] = ()
    history: str | None = None

    @property
    def table(self) -> Table:
        columns = tuple(column.stored for column in self.columns)
        return Table("results", self.name, self.comment, columns, self.key)

    @property
    def view(self) -> View:
        return View(self.name, self.comment, self.columns)

    @property
    def history_table(self) -> Table:
        comment = f"The rows of `{self.name}` for every `as_of` ever computed."
        columns = (AS_OF, *self.columns, RUN_ID)
        return Table("history", self.name, comment, columns, (AS_OF.name, *self.key))

    @property
    def history_view(self) -> View:
        table = self.history_table
        return View(str(self.history), table.comment, (*table.columns, VERSION, STUDY_SETTINGS))


Declaration = Table | View | Result

STUDY = Column("study", "VARCHAR", "The study's name in the settings.")
COHORT = Column("cohort", "VARCHAR", "`all`, or a label such as `plant=A,build_year=2005`.")


def with_bounds(column: Column, bounds: str = "confidence bound") -> tuple[Column, Column, Column]:
    """The column, followed by its `_lower` and `_upper` columns."""
    lower, upper = (
        Column(
            f"{column.name}_{side}",
            column.type,
            f"The {side} {bounds} of `{column.name}`; NULL where the data set no such limit.",
        )
        for side in ("lower", "upper")
    )
    return column, lower, upper
