"""Which lives belong to a study and to its cohorts, as SQL over a row of `lifetimes`."""

from schemas.settings import Study
from schemas.tables.lives import ATTRIBUTES
from transforms.cohorts.cohort import POOLED
from warehouse.queries import identifier, literal

BUILT_IN = tuple(column.name for column in ATTRIBUTES)
MISSING = "(none)"


def attribute_sql(name: str) -> str:
    """An attribute's value: a column of its own, or one of the register's extra columns."""
    return identifier(name) if name in BUILT_IN else f"extra[{literal(name)}]"


def text_sql(name: str) -> str:
    """An attribute's value as it stands in a cohort's label."""
    return f"coalesce({attribute_sql(name)}::VARCHAR, {literal(MISSING)})"


def extra_columns(study: Study) -> list[str]:
    """The extra register columns that the study names."""
    named = {name for names in study.attributes_by_key.values() for name in names}
    return sorted(named.difference(BUILT_IN))


def cohort_sql(study: Study) -> dict[str, str]:
    """For `all` and for each grouping, the label of the cohort that a life falls in."""
    labels = {POOLED: literal(POOLED)}
    for grouping, names in study.groupings.items():
        parts = (f"{literal(name + '=')} || {text_sql(name)}" for name in names)
        labels[grouping] = " || ',' || ".join(parts)
    return labels


def where_sql(study: Study) -> str:
    """True for the lives that the study's `where` keeps."""
    conditions = [
        f"{same_spelling(text_sql(name))} IN "
        f"({', '.join(same_spelling(literal(str(value))) for value in values)})"
        for name, values in study.where.items()
    ]
    return " AND ".join(conditions) or "true"


def same_spelling(text: str) -> str:
    """Text without the differences of case and spacing that do not make another value."""
    return f"regexp_replace(lower({text}), '\\s', '', 'g')"
