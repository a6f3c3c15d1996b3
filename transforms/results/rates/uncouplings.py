"""The fleet's uncouplings, time in service and run, month by month."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from estimators.arrays import Counts, Floats
from estimators.parallel import map_in_parts
from estimators.rates.spells import first_day_of, month_of
from estimators.sorting import distinct_values
from schemas.period import Period
from transforms.cohorts.records.sorted_records import NOT_RELEASED
from transforms.results.queries import Columns
from transforms.results.rates.daily_runs import daily_runs
from transforms.results.rates.fleet import Grouping, Strata
from transforms.results.rates.months import Months, months_of
from warehouse.queries import Connection

ALL_COMPONENTS = "all"
LEAST_KNOWN_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class FailureFlow:
    """One grouping's sums, indexed by cohort, then component, then month."""

    cohorts: list[str]
    components: list[str]
    months: Months
    uncouplings: Floats
    released: Floats
    repair_days: Floats
    squared_repair_days: Floats
    car_days: Floats
    """By cohort and month."""
    km_per_day: Floats
    """By cohort; NaN where too few cars have readings."""


class Uncouplings:
    """The sums by stratum from which every grouping's flow is added up."""

    def __init__(self, db: Connection, period: Period, strata: Strata) -> None:
        fleet, cars = strata.fleet, strata.fleet.cars
        self._components, self._months = fleet.components, months_of(period)
        # The day after `as_of`, when every car goes, may fall in one month more.
        days = np.arange(fleet.spells.first_day, fleet.spells.today + 1)
        month = month_of(days)
        self._days_left, self._month = first_day_of(month + 1) - days, month - month[0]
        self._counts = self._count_uncouplings(strata)
        self._changes = self._count_changes(strata)
        watched_days = cars.last_day - cars.first_day + 1
        self._days_in_service = np.bincount(strata.of_car, watched_days).astype(float)
        self._known_share, self._km_per_day = daily_runs(db, period, strata)

    def _count_uncouplings(self, strata: Strata) -> Columns:
        """By stratum, component and month."""
        fleet, spells = strata.fleet, strata.fleet.spells
        shape = strata.size, max(len(self._components), 1), self._months.start.size
        stratum = strata.of_car[spells.car].astype(np.int64)

        def cells_of(part: slice) -> tuple[Counts, Counts]:
            rows = np.flatnonzero((fleet.component[part] >= 0) & ~fleet.is_before_watch[part])
            spell, component = fleet.failed_spell[part][rows], fleet.component[part][rows]
            day, days = fleet.failed_day[part][rows], fleet.days_to_release[part][rows]
            cell = (stratum[spell] * shape[1] + component) * shape[2]
            cell += self._month[day - spells.first_day]
            is_released = (days != NOT_RELEASED) & (days < spells.today - day)
            return cell, np.where(is_released, np.maximum(days, 0), -1)

        parts = map_in_parts(cells_of, fleet.failed_day.size)
        cell, days = map(np.concatenate, zip(*parts, strict=True))
        del parts
        cells, place = distinct_values(cell)
        del cell
        counts = dict(
            zip(("stratum", "component", "month"), np.unravel_index(cells, shape), strict=True)
        )
        counts["uncouplings"] = np.bincount(place)
        place, days = place[days >= 0], days[days >= 0]
        for power, name in enumerate(("released", "repair_days", "squared_repair_days")):
            counts[name] = np.bincount(place, days ** float(power), cells.size)
        return counts

    def _count_changes(self, strata: Strata) -> Columns:
        """By stratum and month in which cars came or went.

        `car_days` is what those changes add to that month itself; `cars` holds for later months.
        """
        cars, months = strata.fleet.cars, self._months.start.size + 1
        day = np.append(cars.first_day, cars.last_day + 1) - strata.fleet.spells.first_day
        change = np.repeat([1.0, -1.0], cars.size)
        cells, place = distinct_values(
            np.tile(strata.of_car, 2) * np.int64(months) + self._month[day]
        )
        return {
            "stratum": cells // months,
            "month": cells % months,
            "cars": np.bincount(place, change),
            "car_days": np.bincount(place, change * self._days_left[day]),
        }

    def flow(self, grouping: Grouping) -> FailureFlow:
        """The components with an uncoupling in the study, after their sum."""
        counts, months = self._counts, self._months.start.size
        components = max(len(self._components), 1)
        monthly = grouping.totals(
            counts["stratum"],
            counts["uncouplings"],
            counts["component"] * months + counts["month"],
            components * months,
        ).reshape(-1, components, months)
        seen = np.flatnonzero(monthly.any(axis=(0, 2)))
        repairs = {
            name: _with_sum(
                grouping.totals(counts["stratum"], counts[name], counts["component"], components),
                seen,
            )
            for name in ("released", "repair_days", "squared_repair_days")
        }
        return FailureFlow(
            cohorts=grouping.labels,
            components=[ALL_COMPONENTS, *(self._components[place] for place in seen)],
            months=self._months,
            uncouplings=_with_sum(monthly, seen),
            car_days=self._car_days(grouping),
            km_per_day=self._run(grouping),
            **repairs,
        )

    def _by_cohort(self, grouping: Grouping, values: Floats) -> Floats:
        return grouping.totals(np.arange(values.size), values)[:, 0]

    def _car_days(self, grouping: Grouping) -> Floats:
        changes, months = self._changes, self._months
        cars, days = (
            grouping.totals(changes["stratum"], changes[x], changes["month"], months.start.size + 1)
            for x in ("cars", "car_days")
        )
        car_days = days[:, :-1] + (np.cumsum(cars, axis=1) - cars)[:, :-1] * months.length_days
        return np.asarray(car_days)

    def _run(self, grouping: Grouping) -> Floats:
        days = self._days_in_service
        known = self._by_cohort(grouping, days * self._known_share)
        km = self._by_cohort(grouping, days * self._known_share * self._km_per_day)
        is_supported = (known >= LEAST_KNOWN_SHARE * self._by_cohort(grouping, days)) & (km > 0)
        return km / np.where(is_supported, known, np.nan)


def _with_sum(by_component: Floats, seen: NDArray[np.intp]) -> Floats:
    return np.concatenate((by_component.sum(axis=1, keepdims=True), by_component[:, seen]), axis=1)
