"""Each cohort's verdict with its reason, and an alert for each cohort that is worse."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from math import inf, isfinite
from typing import Any

import numpy as np

from estimators.arrays import Floats
from estimators.comparisons.adjusted import AdjustedRatio, Question, compare_adjusted
from estimators.extrapolation import UNSEEN_SHARE
from estimators.parallel import map_on_threads
from estimators.sorting import is_first_of_run
from schemas.reasons import Statement, reason_cells
from schemas.tables.comparisons import COMPARISONS
from transforms.cohorts.cohort import POOLED
from transforms.cohorts.membership import MISSING
from transforms.results.alerts.changes import add_alerts
from transforms.results.comparisons.mileage import could_mileage_explain
from transforms.results.comparisons.watch import LEAST_MONTHS_FOR_BUILD_YEARS, MOST_COHORTS, Watch
from transforms.results.context import FittedStudy
from transforms.results.estimated_mileage import GuessedMileage, read_guessed_mileage
from transforms.results.rows import Rows, bounded
from warehouse.queries import Connection, Row


@dataclass(frozen=True, eq=False)
class Finding:
    """A cohort's row of `comparisons`, less the reason's cells."""

    cohort: str
    cells: Row
    statements: Sequence[Statement]
    expected_by_step: Floats | None = None
    """Up to a factor, the failures of similar cars in each calendar step."""

    @property
    def is_named(self) -> bool:
        return self.cells["verdict"] in ("worse", "better")


def judge_cohorts(
    db: Connection, study: FittedStudy, watch: Watch, log_rank: dict[str, Row]
) -> list[Finding]:
    """Every cohort but `all`. They share the study's chance of a false verdict equally."""
    sizes = Counter(cells["grouped_by"] for cells in log_rank.values())
    obstacles = {name: _obstacle(watch, name, size) for name, size in sizes.items()}
    compared = [name for name, obstacle in obstacles.items() if obstacle is None]
    needed = study.settings.false_discovery_rate / max(sum(sizes[name] for name in compared), 1)
    by_grouping = map_on_threads(lambda x: dict(_counts(watch, x)), sizes, watch.spells.size)
    counts = {label: cells for of_grouping in by_grouping for label, cells in of_grouping.items()}
    findings = {
        label: Finding(
            label,
            cells | counts.get(label, {}) | {"verdict": "undecided"},
            [obstacles[cells["grouped_by"]] or {"reason": "no_peers"}],
        )
        for label, cells in log_rank.items()
    }
    if compared:
        guessed = read_guessed_mileage(db, study)
        findings |= {
            x.cohort: x for x in _compare(study, watch, compared, needed, findings, guessed)
        }
    return list(findings.values())


def _obstacle(watch: Watch, grouping: str, cohorts: int) -> Statement | None:
    """Why no cohort of a grouping can have a verdict, if so."""
    if not watch.spells.failed_spell.size:
        return {"reason": "no_failures"}
    if grouping not in watch.levels:
        return {"reason": "too_many_levels", "levels": MOST_COHORTS}
    if cohorts < 2:
        return {"reason": "no_peers"}
    if grouping == "build_year" and watch.has_short_records:
        return {"reason": "build_year_in_short_records", "months": LEAST_MONTHS_FOR_BUILD_YEARS}
    return None


def _counts(watch: Watch, grouping: str) -> Iterator[tuple[str, Row]]:
    """Of all the cars, whether or not the regression has only a sample."""
    spells, labels = watch.spells, watch.histories.levels[grouping]
    cohort, size = spells.groups[grouping], len(labels)
    failures = np.bincount(spells.failed_spell, minlength=spells.size)
    keys = spells.car.astype(np.int64) * size + cohort

    def cars(of_spells: np.ndarray) -> list[int]:
        ordered = np.sort(of_spells, kind="stable")  # quick, since they are in order of car
        is_first = is_first_of_run(ordered)
        return list(np.bincount(ordered[is_first] % size, minlength=size).tolist())

    columns = np.bincount(cohort, failures, size).astype(int), cars(keys), cars(keys[failures > 0])
    for label, *counts in zip(labels, *columns, strict=True):
        yield label, dict(zip(("all_failures", "cars", "failed_cars"), counts, strict=True))


def _compare(
    study: FittedStudy,
    watch: Watch,
    groupings: list[str],
    needed: float,
    findings: dict[str, Finding],
    guessed: dict[str, GuessedMileage],
) -> Iterator[Finding]:
    regression, settings = watch.regression, study.settings
    assert regression is not None
    pieces, near = regression.pieces, regression.start()
    is_sample = bool((regression.follow_up.weight > 1).any())
    for grouping in groupings:
        attributes, labels = settings.groupings[grouping], watch.labels(grouping)
        unknown = ",".join(f"{name}={MISSING}" for name in attributes)
        is_unknown = np.array([label == unknown or label not in findings for label in labels])
        if (~is_unknown).sum() < 2:
            continue
        held = watch.held_equal(attributes)
        question = Question(grouping, held, is_unknown, needed, settings.confidence)
        result = compare_adjusted(regression, question, near)
        near, cohort = result.solution, regression.factors[grouping]
        steps = pieces.step_starts.size - 1
        by_step = np.bincount(
            cohort[pieces.spell] * steps + pieces.step, result.expected, len(labels) * steps
        )
        is_explained = could_mileage_explain(watch, result, grouping, guessed, study.fits[POOLED])
        factors = _factor_names([*regression.time_terms, *held], settings.clock)
        for place, (label, ratio) in enumerate(zip(labels, result.ratios, strict=True)):
            if label not in findings:
                continue
            cells: Row = findings[label].cells | {"adjusted_for": factors, "p_value_needed": needed}
            doubt = guessed.get(label) or guessed.get(POOLED)
            if is_explained[place] and doubt:
                yield Finding(label, cells, [{"reason": "estimated_mileage"}, doubt.statement])
                continue
            expected = by_step[place * steps : (place + 1) * steps].astype(float)
            ratio = _beside_log_rank(ratio, cells)
            named = _factor_names(ratio.confounders, settings.clock) or factors
            statements: list[Statement] = [{"reason": _reason(ratio), "factors": named}]
            if ratio.ratio is not None:
                if label in guessed and guessed[label].share > UNSEEN_SHARE:
                    ratio = (
                        replace(ratio, verdict="undecided") if ratio.verdict == "typical" else ratio
                    )
                    statements.append(guessed[label].statement)
                statements += [{"reason": "sampled_cars"}] if is_sample else []
                cells |= _ratio_cells(ratio, cells["all_failures"], float(expected.sum()))
            yield Finding(label, cells, statements, expected)


def _reason(ratio: AdjustedRatio) -> str:
    """A reader would doubt a bare "within chance" beside bounds that exclude 1."""
    if ratio.reason == "within_chance" and not (ratio.lower or 0) <= 1 <= (ratio.upper or inf):
        return "within_chance_among_many"
    return ratio.reason


def _factor_names(terms: Sequence[str], clock: str) -> list[str]:
    return ["mileage" if term == "since_repair" and clock == "km" else term for term in terms]


def _ratio_cells(ratio: AdjustedRatio, failures: int, fitted: float) -> dict[str, Any]:
    return {
        "verdict": ratio.verdict,
        **bounded("adjusted_ratio", (ratio.ratio, ratio.lower, ratio.upper)),
        "adjusted_p_value": ratio.p_value,
        "adjusted_expected": failures / ratio.ratio if ratio.ratio and ratio.ratio > 0 else fitted,
    }


def _beside_log_rank(ratio: AdjustedRatio, cells: Row) -> AdjustedRatio:
    """Say why a cohort that the log-rank test flags does not differ: outliers, or the factors."""
    if ratio.reason not in ("within_chance", "among_the_typical") or not cells["flagged"]:
        return ratio
    lower, upper, crude = ratio.lower or 0, ratio.upper or inf, cells["hazard_ratio"]
    if not lower <= 1 <= upper or lower <= crude <= upper:
        return ratio
    with np.errstate(all="ignore"):
        steps = np.array([crude, ratio.ratio_to_all, ratio.ratio], float)
        by_factors, by_outliers = np.abs(np.diff(np.log(steps)))
    if by_outliers > by_factors:
        return replace(ratio, verdict="typical", reason="among_the_typical")
    return replace(ratio, reason="explained")


def add_verdicts(rows: Rows, study: str, findings: Sequence[Finding]) -> None:
    """Alerts go by the failures in excess of those expected."""
    for finding in findings:
        cells = finding.cells | reason_cells(finding.statements)
        rows.add(COMPARISONS, study=study, cohort=finding.cohort, **cells)
    worse = [finding for finding in findings if finding.cells["verdict"] == "worse"]
    worse.sort(key=lambda x: x.cells["adjusted_expected"] - x.cells["all_failures"])
    add_alerts(rows, study, "worse_cohorts", [_alert(finding) for finding in worse])
    if withheld := sum(x.statements[0]["reason"] == "estimated_mileage" for x in findings):
        rows.alert("verdicts_need_mileage", study=study, count=withheld)


def _alert(finding: Finding) -> Row:
    cells = finding.cells
    facts = {"cohort": finding.cohort, "failures": cells["all_failures"]}
    facts["lower"] = cells["adjusted_ratio_lower"]
    if cells["adjusted_ratio"] == inf:
        return {"kind": "only_failing_cohort", **facts}
    crude = cells.get("hazard_ratio", inf)
    return {
        "kind": "worse_cohort",
        **facts,
        "adjusted_ratio": cells["adjusted_ratio"],
        "upper": cells["adjusted_ratio_upper"] if isfinite(cells["adjusted_ratio_upper"]) else None,
        "hazard_ratio": crude if isfinite(crude) else None,
    }
