"""Rows of `effects`."""

from datetime import date

import numpy as np
import polars as pl

from estimators.comparisons.regression import weibull_regression
from estimators.sample import Sample
from schemas.settings import Study
from schemas.tables.comparisons import EFFECTS
from transforms.cohorts.history import DEPOT
from transforms.cohorts.membership import attribute_sql, text_sql
from transforms.results.queries import fetch_frame
from transforms.results.rows import Rows, bounded
from warehouse.queries import Connection, load_sql


def add_effects(rows: Rows, db: Connection, name: str, study: Study, as_of: date) -> None:
    """Add every level of every column in the study's `effects`."""
    columns = ", ".join(f"{text_sql(x)} AS level_{place}" for place, x in enumerate(study.effects))
    lives = fetch_frame(db, load_sql(__package__, "effect_rows", levels=columns), study=name)
    texts = lives.get_columns()[: len(study.effects)]
    levels: list[list[str]] = [text.unique().sort().to_list() for text in texts]
    if lives.height:
        codes = [text.cast(pl.Enum(x)).to_physical() for text, x in zip(texts, levels, strict=True)]
        _add_regression(rows, name, study, lives, levels, codes)
    for attribute, seen in zip(study.effects, levels, strict=True):
        if attribute == DEPOT:
            continue
        query = load_sql(__package__, "empty_levels", attribute=attribute_sql(attribute))
        for (level,) in db.execute(query, {"as_of": as_of, "levels": seen}).fetchall():
            place = {"study": name, "attribute": attribute, "level": level}
            rows.add(EFFECTS, **place, lives=0, failures=0, status="empty")


def _add_regression(
    rows: Rows,
    name: str,
    study: Study,
    lives: pl.DataFrame,
    levels: list[list[str]],
    codes: list[pl.Series],
) -> None:
    columns = lives.select("exit_age", "is_failure", "entry_age", "lives")
    exit_age, is_failure, entry_age, count = (column.to_numpy() for column in columns)
    sample = Sample(exit_age, is_failure, entry_age, count)
    failed = sample.count * sample.is_failure
    factors = [column.to_numpy().astype(np.intp) for column in codes]
    regression = weibull_regression(sample, factors, study.confidence)
    for attribute, texts, factor, effects in zip(
        study.effects, levels, factors, regression.effects, strict=True
    ):
        sizes, failures = (np.bincount(factor, x).astype(int) for x in (sample.count, failed))
        for code, effect in enumerate(effects):
            rows.add(
                EFFECTS,
                study=name,
                attribute=attribute,
                level=texts[code],
                reference=None if effect.reference is None else texts[effect.reference],
                lives=sizes[code],
                failures=failures[code],
                **bounded("hazard_ratio", (effect.hazard_ratio, effect.lower, effect.upper)),
                p_value=effect.p_value,
                shape=regression.shape,
                status=effect.status,
            )
