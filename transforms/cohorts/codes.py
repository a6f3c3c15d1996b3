"""Which fault codes a study counts as a failure."""

from collections.abc import Iterable

from schemas.errors import UsageError
from schemas.settings import Study
from schemas.settings.study import HOT_OR_SHIFTED_BOX
from warehouse.queries import Connection, fetch_rows, load_sql


def studied_codes(db: Connection, name: str, study: Study) -> list[int]:
    """The study's own list, or what the classifier makes of `any` or of its component."""
    if study.component is None and study.codes != "any":
        return list(study.codes or HOT_OR_SHIFTED_BOX)
    failures = fetch_rows(
        db, "SELECT code, component FROM fault_codes WHERE role = 'failure' ORDER BY code"
    )
    if study.component is None:
        return [row["code"] for row in failures]
    if codes := [row["code"] for row in failures if row["component"] == study.component]:
        return codes
    components = ", ".join(sorted({row["component"] for row in failures} - {None})) or "none"
    raise UsageError(
        f"studies.{name}.component: the classifier has no failure code of {study.component!r}. "
        f"Its components: {components}."
    )


def first_code_sql(codes: Iterable[int]) -> str:
    """The first of these codes that a row of `faults` has, or NULL."""
    listed = ", ".join(f"{code:d}" for code in codes) or "NULL"
    return load_sql(__package__, "first_code").format(codes=listed)
