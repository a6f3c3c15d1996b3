"""One spelling for each plant, model, type and depot: the commonest in the first file with it."""

from collections.abc import Sequence

from schemas.spelling import SPELLED, fold
from schemas.tables.inputs import REGISTER, SPELLINGS
from warehouse.queries import Connection, fetch_rows, literal, load_sql
from warehouse.records.kinds import CARS, FAULTS
from warehouse.records.workspace import Workspace, insert_rows


def respelled(work: Workspace, load_id: int, staged: Sequence[str]) -> dict[str, str]:
    """Note the staged rows' spellings. For each column that has others, the SQL that mends it."""
    columns = {}
    for attribute in (name for name in SPELLED if name in staged):
        if changes := _note(work, load_id, attribute):
            written, shown = (", ".join(map(literal, side)) for side in zip(*changes, strict=True))
            name = f"CAST({attribute} AS VARCHAR)"
            columns[attribute] = f"coalesce(MAP([{written}], [{shown}])[{name}], {name})"
    return columns


def withdraw_spellings(db: Connection, load_id: int) -> None:
    """Where a withdrawn file gave a name its spelling, take that of the next file with it."""
    for heir in fetch_rows(db, load_sql(__package__, "sql/next_spellings"), {"load_id": load_id}):
        attribute = heir["attribute"]
        db.execute(
            "UPDATE store.spellings SET is_shown = true "
            "WHERE load_id = $1 AND attribute = $2 AND spelling = $3",
            [heir["load_id"], attribute, heir["spelling"]],
        )
        tables = [FAULTS.versions] if attribute == "depot" else [CARS.versions, REGISTER]
        for table in tables if heir["spelling"] != heir["withdrawn"] else ():
            db.execute(
                f"UPDATE {table.path} SET {attribute} = $1 WHERE {attribute} = $2",
                [heir["spelling"], heir["withdrawn"]],
            )
    db.execute("DELETE FROM store.spellings WHERE load_id = $1", [load_id])


def _note(work: Workspace, load_id: int, attribute: str) -> list[tuple[str, str]]:
    """Record a column's names, and give each spelling that must change with its replacement."""
    rows = work.db.execute(work.sql("names", attribute=attribute)).fetchall()
    folded = {spelling: fold(spelling) for (spelling,) in rows}
    commonest = {name: spelling for spelling, name in reversed(folded.items())}
    known = "SELECT folded, spelling FROM store.spellings WHERE attribute = $1 AND is_shown"
    shown = dict(work.db.execute(known, [attribute]).fetchall())
    common = {"load_id": load_id, "attribute": attribute}
    insert_rows(
        work.db,
        SPELLINGS,
        [
            common | {"folded": name, "spelling": spelling, "is_shown": name not in shown}
            for name, spelling in commonest.items()
        ],
    )
    shown = commonest | shown
    return [(spelling, shown[name]) for spelling, name in folded.items() if shown[name] != spelling]
