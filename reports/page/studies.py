"""Studies and cohorts as the templates and the charts see them."""

import json
from collections import defaultdict
from functools import cached_property
from typing import Any

from reports.page.estimates import FormattedEstimate, estimate
from reports.page.views import Views
from schemas.texts import Catalogue
from warehouse.queries import Row, load_sql

# A hazard per km is too small to read.
_HAZARD_FACTOR = {"km": 1000}


def read_studies(views: Views, texts: Catalogue) -> dict[str, "StudyResults"]:
    """The studies by name, in the order of the settings."""
    facts = sorted(views.rows("studies"), key=lambda row: row["position"])
    return {row["study"]: StudyResults(views, texts, row) for row in facts}


class StudyResults:
    """A row of `studies`, with its cohorts and the words for its units."""

    def __init__(self, views: Views, texts: Catalogue, facts: Row) -> None:
        self.views, self.texts, self.facts = views, texts, facts
        self.name: str = facts["study"]
        self.clock: str = facts["clock"]
        self.anchor = f"study-{facts['position']}"
        self.unit = texts.format_field(self.clock, "@clock")
        self.hazard_factor = _HAZARD_FACTOR.get(self.clock, 1)
        rows = sorted(self.rows("cohorts"), key=lambda row: row["position"])
        self.cohorts = {
            row["cohort"]: CohortResults(self, row, position) for position, row in enumerate(rows)
        }
        self.pooled = self.cohorts["all"]

    def rows(self, name: str, **where: Any) -> list[Row]:
        return self.views.rows(name, study=self.name, **where)

    @cached_property
    def groupings(self) -> dict[str, list["CohortResults"]]:
        """Every cohort but `all`, under the title of its grouping."""
        groupings = defaultdict(list)
        for cohort in self.cohorts.values():
            if cohort is not self.pooled:
                groupings[" + ".join(cohort.attributes)].append(cohort)
        return dict(groupings)

    @cached_property
    def key_indicator(self) -> tuple[str, float | None]:
        """The indicator that leads: the most informative one that needs no extrapolation."""
        rows = self.pooled.rows("indicators")
        survivals = [row for row in rows if row["indicator"] == "survival"]
        candidates = [
            *(row for row in rows if row["indicator"] == "mean_life"),
            *sorted(survivals, key=lambda row: -row["argument"]),
            *(row for row in rows if row["indicator"] == "gamma_life"),
        ]
        observed = [row for row in candidates if not row["extrapolated"]]
        for row in observed or survivals[:1]:
            return row["indicator"], row["argument"]
        return "mean_life", None

    @cached_property
    def main_indicators(self) -> list[tuple[str, float | None]]:
        """The key indicator, then those of `summary`."""
        gamma = ("gamma_life", self.pooled.summary["gamma"])
        others = [gamma] if gamma[1] else []
        return list(dict.fromkeys([self.key_indicator, *others, ("mean_life", None)]))

    @cached_property
    def history(self) -> dict[str, list[Row]]:
        """The key indicator of each cohort at past dates and today, oldest first."""
        indicator, argument = self.key_indicator
        wanted = {"study": self.name, "indicator": indicator, "argument": argument}
        history = defaultdict(list)
        for row in self.views.fetch(load_sql(__package__, "queries/past_values"), wanted):
            history[row["cohort"]].append(row)
        return dict(history)

    @property
    def scope(self) -> dict[str, list[Any]]:
        """The study's `where`: which cars it keeps."""
        return dict(json.loads(self.facts["settings"]).get("where", {}))

    @cached_property
    def subject(self) -> str:
        """Which failures of which cars, in a few words."""
        texts, codes, parts = self.texts, self.facts["codes"], self.pooled.rows("components")
        settings, words = json.loads(self.facts["settings"]), []
        if len(parts) == 1 and parts[0]["component"] != "other":
            words.append(texts.format_field(parts[0]["component"], "@component"))
        if settings.get("codes") == "any" and not settings.get("component"):
            words = [texts.text("headline.any_code")]
        else:
            key = "headline.many_codes" if len(codes) > 4 else "headline.codes"
            words = self._code_labels() or words
            words.append(texts.text(key, count=len(codes), codes=_listed(codes) or None))
        for name, values in self.scope.items():
            words.append(f"{texts.format_field(name, '@attribute')}: {_listed(values)}")
        return " · ".join(words)

    def _code_labels(self) -> list[str]:
        """What a study of one or two codes counts, by the classifier's names."""
        codes, column = self.facts["codes"], f"label_{self.texts.language}"
        rows = [row for code in codes for row in self.views.rows("fault_codes", code=code)]
        labels = [row[column] for row in rows if row[column]]
        return ["; ".join(labels)] if 0 < len(labels) == len(codes) <= 2 else []

    def age(self, age: float, form: str = "number") -> str:
        """An age with its unit."""
        number = self.texts.format_field(age, form)
        return f"{number}\N{NO-BREAK SPACE}{self.texts.format_field(age, f'#{self.clock}')}"

    def level(self, attribute: str, value: Any) -> str:
        """The value of an attribute, or what it means to have none."""
        if value is None or value == "(none)":
            return self.texts.text("cohort.no_depot" if attribute == "depot" else "cohort.unknown")
        return str(value)

    def title_of(self, indicator: str, argument: float | None) -> str:
        if indicator == "gamma_life" or argument is None:
            return self.texts.text(f"indicator_title.{indicator}", gamma=argument)
        return self.texts.text(f"indicator_title.{indicator}", age=self.age(argument, "exact"))

    def unit_of(self, indicator: str) -> str:
        if indicator == "hazard":
            return self.texts.format_field(self.clock, "@hazard_unit")
        return "" if indicator == "survival" else self.unit

    def limit(self, norm: Row) -> str:
        """The limit in a row of `norms`, as it was given."""
        indicator, limit = norm["indicator"], norm["at_least"] or norm["at_most"]
        if indicator == "survival":
            number = self.texts.format_field(100 * limit, "exact")
            return self.texts.text("forms.percent", number=number)
        limit *= self.hazard_factor if indicator == "hazard" else 1
        return f"{self.texts.format_field(limit, 'exact')} {self.unit_of(indicator)}"

    def estimate(self, row: Row) -> FormattedEstimate:
        """A row of `indicators`, or one like it, in the form that suits its indicator."""
        indicator = row["indicator"]
        return estimate(
            self.texts,
            row,
            unit=self.unit_of(indicator),
            factor=self.hazard_factor if indicator == "hazard" else 1,
            is_share=indicator == "survival",
        )


def with_attribute(attribute: str, value: str) -> str:
    """Such as "plant A", but not "plant Plant A"."""
    return value if value.casefold().startswith(attribute) else f"{attribute} {value}"


def _listed(values: list[Any]) -> str:
    return ", ".join(map(str, values))


class CohortResults:
    """A row of `cohorts`, and the way to its rows in every other view."""

    def __init__(self, study: StudyResults, facts: Row, position: int) -> None:
        self.study, self.texts, self.facts, self.position = study, study.texts, facts, position
        self.label: str = facts["cohort"]
        self.summary = self.rows("summary")[0]

    def rows(self, name: str, **where: Any) -> list[Row]:
        return self.study.rows(name, cohort=self.label, **where)

    def row(self, name: str, **where: Any) -> Row | None:
        return next(iter(self.rows(name, **where)), None)

    def indicator(self, indicator: str, argument: float | None) -> Row:
        """The row of `indicators`, or an empty one."""
        return self.row("indicators", indicator=indicator, argument=argument) or {
            "indicator": indicator,
            "argument": argument,
            **dict.fromkeys(("value", "lower", "upper", "extrapolated")),
        }

    @property
    def series(self) -> dict[str, str]:
        return self.study.views.series[self.study.name, self.label]

    @property
    def series_json(self) -> str:
        return "{" + ",".join(f'"{name}":{columns}' for name, columns in self.series.items()) + "}"

    @property
    def evidence_anchor(self) -> str:
        """The id of the page of evidence, which a cohort has if it is worse or better."""
        return f"evidence-{self.study.facts['position']}-{self.position}"

    @property
    def start_age(self) -> float:
        """The age that the observed curve takes as survived: 0 unless every life enters late."""
        point = self.row("curve_starts")
        return float((point and point["start_age"]) or 0)

    @cached_property
    def attributes(self) -> dict[str, str]:
        """What the cohort is grouped by and its values, in the reader's words."""
        if self.label == "all":
            return {}
        values = {**self.facts, **(self.facts["extra"] or {})}
        return {
            self.texts.format_field(name, "@attribute"): self.study.level(name, values.get(name))
            for name in self.facts["grouped_by"].split("+")
        }

    @property
    def short_name(self) -> str:
        """The name to show under the title of its grouping."""
        return " · ".join(self.attributes.values()) or self.name.capitalize()

    @property
    def name(self) -> str:
        pairs = (with_attribute(*pair) for pair in self.attributes.items())
        return ", ".join(pairs) or self.texts.text("cohort.all")
