"""Following `previous_number` from a car's former numbers to its current one."""

from collections.abc import Iterable, Iterator

from schemas.tables.inputs import RENUMBERINGS
from warehouse.records import suspects
from warehouse.records.kinds import FAULTS, MILEAGE
from warehouse.records.settling import decide
from warehouse.records.workspace import Workspace, insert_rows


def follow_renumberings(work: Workspace) -> None:
    """Bring `store.renumberings`, and the numbers on stored records, in line with the register."""
    resolved = set(resolve(work.db.execute(work.sql("links")).fetchall()))
    if resolved == set(work.db.execute("FROM store.renumberings").fetchall()):
        return
    names = [column.name for column in RENUMBERINGS.columns]
    work.db.execute("DELETE FROM store.renumberings")
    insert_rows(work.db, RENUMBERINGS, [dict(zip(names, row, strict=True)) for row in resolved])
    for records in (work.of(FAULTS), work.of(MILEAGE)):
        if records.keep("moved", records.sql("moved")):
            records.run("move")
            records.keep("unsettled", records.sql("moved_keys"))
            decide(records)
            suspects.check_cars(work, "SELECT new_number FROM moved")


def resolve(links: Iterable[tuple[str, str]]) -> Iterator[tuple[str, str, int]]:
    """Each former number, its car's current number, and the steps between them.

    Links are pairs of old and new number, the latest first. An earlier link gives way where it
    claims the same old number or closes a circle, as when a car gets its first number back.
    """
    successors: dict[str, str] = {}

    def follow(number: str) -> tuple[str, int]:
        steps = 0
        while number in successors:
            number, steps = successors[number], steps + 1
        return number, steps

    for old, new in links:
        if old not in successors and follow(new)[0] != old:
            successors[old] = new
    return ((old, *follow(old)) for old in successors)
