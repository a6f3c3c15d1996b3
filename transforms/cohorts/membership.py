"""Which lives belong to a study and to its cohorts.

The same rules come as SQL over a row of `lifetimes`, and for arrays of the attributes' levels.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import compress

import numpy as np

from estimators.arrays import Counts, Flags
from estimators.sorting import distinct_values
from schemas.settings import Study
from schemas.spelling import fold_name
from schemas.tables.lives import ATTRIBUTES, EXTRA
from transforms.cohorts.cohort import POOLED
from warehouse.queries import Connection, identifier, literal, load_sql

BUILT_IN = tuple(column.name for column in ATTRIBUTES)
MISSING = "(none)"


def dividing_attributes(studies: Iterable[Study]) -> set[str]:
    """Those that some study groups or filters by."""
    keys = (study.attributes_by_key for study in studies)
    return {name for by_key in keys for name in (*by_key["by"], *by_key["where"])}


def attribute_sql(name: str) -> str:
    """An attribute's value: a column of its own, or one of the register's extra columns."""
    return identifier(name) if name in BUILT_IN else f"extra[{literal(name)}]"


def text_sql(name: str) -> str:
    """An attribute's value as it stands in a cohort's label."""
    return f"coalesce({attribute_sql(name)}::VARCHAR, {literal(MISSING)})"


def extra_sql(names: Iterable[str]) -> str:
    """A value for the column `extra` that holds only the named attributes."""
    extra = sorted(set(names).difference(BUILT_IN))
    entries = ", ".join(f"{literal(name)}: {attribute_sql(name)}" for name in extra)
    return f"MAP {{{entries}}}" if extra else f"NULL::{EXTRA.type}"


def cohort_sql(study: Study) -> dict[str, str]:
    """For `all` and for each grouping, the label of the cohort that a life falls in."""
    labels = {grouping: label_sql(names) for grouping, names in study.groupings.items()}
    return {POOLED: literal(POOLED), **labels}


def label_sql(names: Iterable[str]) -> str:
    """A life's cohort in the grouping by these attributes, such as `plant=A,build_year=2005`."""
    return " || ',' || ".join(f"{literal(name + '=')} || {text_sql(name)}" for name in names)


def where_sql(db: Connection, study: Study) -> str:
    """True for the lives that the study's `where` keeps, whatever their case and spacing."""
    conditions = []
    for name, wanted in study.where.items():
        query = load_sql(__package__, "attribute_values").format(attribute=text_sql(name))
        texts = [text for (text,) in db.execute(query).fetchall()]
        kept = list(map(literal, compress(texts, _are_wanted(name, texts, wanted))))
        conditions.append(f"{text_sql(name)} IN ({', '.join(kept)})" if kept else "false")
    return " AND ".join(conditions) or "true"


def combine_levels(
    texts: Mapping[str, list[str]], levels: Mapping[str, Counts], names: Sequence[str]
) -> tuple[Counts, list[str]]:
    """Each row's level of the named attributes taken together, and those levels' labels."""
    first, *others = names
    codes, labels = levels[first], [f"{first}={x}" for x in texts[first]]
    for name in others:
        own = texts[name]
        pairs, codes = distinct_values(codes * np.int64(len(own)) + levels[name])
        labels = [f"{labels[x // len(own)]},{name}={own[x % len(own)]}" for x in pairs]
    return codes, labels


def within_where(
    texts: Mapping[str, list[str]], levels: Mapping[str, Counts], study: Study
) -> Flags:
    """True for the rows that the study's `where` keeps."""
    is_kept = np.ones(next(iter(levels.values())).size, bool)
    for name, wanted in study.where.items():
        is_kept &= np.array(_are_wanted(name, texts[name], wanted), bool)[levels[name]]
    return is_kept


def _are_wanted(name: str, texts: Iterable[str], wanted: Iterable[object]) -> list[bool]:
    folded = {fold_name(name, str(value)) for value in wanted}
    return [fold_name(name, text) in folded for text in texts]
