"""Rows of `failure_forecasts`, `forecasts`, `forecast_scores` and `forecast_skill`."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from estimators.rates.counts import Prediction
from estimators.rates.forecast import Forecast
from estimators.rates.spells import RUNNING, Spells
from schemas.tables.forecasts import FORECAST_SCORES, FORECAST_SKILL
from transforms.cohorts.cohort import POOLED
from transforms.cohorts.records.moments import date_of
from transforms.results.forecasts.study import StudyForecast
from transforms.results.rows import Rows, cells_of
from warehouse.queries import Row

GROSS = ("expected", "lower", "upper")
NET = ("net_expected", "net_expected_lower", "net_expected_upper")


def tabulate(
    prediction: Prediction, confidence: float, names: tuple[str, ...] = GROSS
) -> list[list[Row]]:
    """The three cells of each span and cohort."""
    tables = (x.tolist() for x in (prediction.expected, *prediction.interval(confidence)))
    return [
        [dict(zip(names, cells, strict=True)) for cells in zip(*span, strict=True)]
        for span in zip(*tables, strict=True)
    ]


def before_any_failure(spells: Spells, cars: Any, study: StudyForecast) -> Prediction:
    """For these numbers of cars, at a constant rate that the records leave open."""
    days = np.array(list(study.spans.values()))[:, None]
    return Prediction.after_no_failure(days * cars / max((spells.end - spells.start).sum(), 1))


def all_failures(study: StudyForecast) -> Iterator[Row]:
    """A row for each span and each cohort with a car in service."""
    forecast, spells = study.forecasts.all_failures, study.spells
    running = forecast.outlook.running if forecast else spells.take(spells.ending == RUNNING)
    for labels, cohort in study.groupings(running) if running.size else ():
        cars = np.bincount(cohort, minlength=len(labels))
        prediction = (
            forecast.total(cohort, len(labels))
            if forecast
            else before_any_failure(spells, cars, study)
        )
        table = tabulate(prediction, study.settings.confidence)
        for span, months in enumerate(study.spans):
            shared: Row = {"status": "no_failures", "expected": None}
            if forecast:
                shared = {"status": season_status(forecast, span)}
            if forecast and labels == [POOLED]:
                shared["naive"] = float(forecast.naive[span])
                shared["naive_weight"] = float(forecast.naive_weight[span])
                if shared["naive_weight"]:
                    is_prior = forecast.has_few_batches and not forecast.skills[span].has_lost
                    shared["naive_reason"] = "few_batches" if is_prior else "track_record"
            for place in np.flatnonzero(cars):
                row = {"cohort": labels[place], "months_ahead": months, "cars": int(cars[place])}
                yield row | table[span][place] | shared


def season_status(forecast: Forecast[Any], span: int) -> str:
    return "unseen_season" if forecast.outlook.is_season_unseen[span] else "ok"


def first_failures(study: StudyForecast) -> Iterator[Row]:
    """A row for each span and each of the study's cohorts of lives."""
    forecast, confidence = study.forecasts.first_failures, study.settings.confidence
    found: dict[tuple[str, int], Row] = {}
    for labels, cohort in study.groupings(forecast.outlook.running) if forecast else ():
        assert forecast
        outlook, size = forecast.outlook, len(labels)
        net = tabulate(forecast.total(cohort, size), confidence, NET)
        gross = tabulate(forecast.corrected(outlook.gross_total(cohort, size)), confidence)
        is_extrapolated = outlook.is_extrapolated(cohort, size).tolist()
        for span, place in np.ndindex(len(study.spans), size):
            flags = {"extrapolated": is_extrapolated[span][place], "status": "ok"}
            found[labels[place], span] = gross[span][place] | net[span][place] | flags

    nothing = dict.fromkeys((*GROSS, *NET, "extrapolated")) | {"status": "no_failures"}
    none_running = dict.fromkeys((*GROSS, *NET), 0) | {"extrapolated": False, "status": "ok"}
    for lives in study.fitted.cohorts:
        running = int(lives.count[lives.is_running].sum())
        for span, months in enumerate(study.spans):
            yield {
                "cohort": lives.label,
                "months_ahead": months,
                "law": study.fitted.fits[lives.label].law,
                "is_law_rejected": study.is_law_rejected.get(lives.label),
                "running": running,
                **(found.get((lives.label, span), nothing) if running else none_running),
            }


def add_track_record(rows: Rows, study: StudyForecast) -> None:
    forecast: Forecast[Any] | None
    for quantity, forecast in vars(study.forecasts).items():
        if forecast is None:
            continue
        of_quantity = rows.about(quantity=quantity)
        for score in forecast.scores:
            of_quantity.add(
                FORECAST_SCORES,
                as_of=date_of(score.today - 1),
                months_ahead=score.months,
                **cells_of(score, *GROSS, "naive", "observed"),
            )
        for span, (months, skill) in enumerate(zip(study.spans, forecast.skills, strict=True)):
            if skill.forecasts:
                of_quantity.add(
                    FORECAST_SKILL,
                    months_ahead=months,
                    **cells_of(skill, "forecasts", "held", "error", "naive_error"),
                    error_ratio=skill.error / skill.naive_error if skill.naive_error else None,
                    naive_weight=forecast.naive_weight[span],
                )
