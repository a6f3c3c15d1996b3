"""The whole fleet's spells and failures, which every study's rates and forecasts share."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np
import polars as pl

from estimators.arrays import Counts, Flags
from estimators.parallel import map_on_threads
from estimators.rates.gaps import find_gaps
from estimators.rates.spells import IN_REPAIR, LEFT, NEW, REPAIRED, RUNNING, UNKNOWN, Spells
from schemas.period import Period
from schemas.settings import Settings
from transforms.cohorts.membership import MISSING, dividing_attributes, text_sql
from transforms.cohorts.records.cars import Cars
from transforms.cohorts.records.moments import day_number, day_of, moment_of
from transforms.cohorts.records.sorted_records import NOT_RELEASED, Records
from transforms.cohorts.timeline import Timeline
from warehouse.queries import Connection

DEPOT = "depot"
STANDARD_FACTORS = ("car_type", "model", "plant", DEPOT)
_COMPONENTS = "SELECT code, coalesce(component, 'other') FROM fault_codes WHERE role = 'failure'"


@dataclass(frozen=True, eq=False)
class FleetHistory:
    """`spells` has no failures yet, and its groups are single attributes."""

    cars: Cars
    spells: Spells
    values: Mapping[str, list[str]]
    """The text of each attribute's levels."""
    car_numbers: pl.Series
    fault_records: int
    """How many of the cars' records are not planned repairs, repeats included."""
    components: list[str]
    failed_spell: Counts
    failed_day: Counts
    is_before_watch: Flags
    """True for a failure that came after its spell's repair or build, but before the records."""
    component: Counts
    """By failure: its place in `components`, or -1 if it has no failure code."""
    days_to_release: Counts
    """By failure; `NOT_RELEASED` if its record has no such date."""
    is_studied: Mapping[str, Flags]
    """For each study, the failures with its codes."""

    def with_failures(self, is_counted: Flags) -> Spells:
        rows = is_counted & ~self.is_before_watch
        if rows.all():  # spares a copy
            return replace(self.spells, failed_spell=self.failed_spell, failed_day=self.failed_day)
        places = np.flatnonzero(rows)
        spell, day = self.failed_spell.take(places), self.failed_day.take(places)
        return replace(self.spells, failed_spell=spell, failed_day=day)


def read_history(
    db: Connection,
    settings: Settings,
    period: Period,
    codes: Mapping[str, list[int]],
    records: Records,
    timeline: Timeline,
) -> FleetHistory:
    """`codes` are those of each study. Reads the attributes from `car_rows`."""
    spells, begins, depot = _spells(timeline, period)
    car_numbers, values, by_car = _car_attributes(db, settings)
    groups = {name: levels[spells.car] for name, levels in by_car.items()}
    values[DEPOT], groups[DEPOT] = _used_levels(timeline.depots, depot)

    component_of = dict(db.execute(_COMPONENTS).fetchall())
    components = sorted(set(component_of.values()))
    place_of = {code: components.index(name) for code, name in component_of.items()}
    component = np.array([place_of.get(x, -1) for x in records.first_codes(place_of)], np.int16)
    is_studied = {name: np.array(records.first_codes(x), bool) for name, x in codes.items()}
    is_wanted = np.any([component >= 0, *is_studied.values()], axis=0)

    rows, spell, day = _place_records(records, is_wanted[records.counted_code_set], spells, begins)
    code_set, is_before_watch = records.counted_code_set.take(rows), day < spells.start.take(spell)
    recorded = [day[~is_before_watch], spells.end[spells.ending == IN_REPAIR] - 1]
    gaps = find_gaps(np.concatenate(recorded), spells.first_day, spells.today)
    has_releases = (records.days_to_release != NOT_RELEASED).any()
    return FleetHistory(
        timeline.cars,
        replace(spells, groups=groups, gaps=gaps),
        values,
        car_numbers,
        int(records.is_planned.size - np.count_nonzero(records.is_planned)),
        components,
        spell,
        day,
        is_before_watch,
        component[code_set],
        records.days_to_release[rows if has_releases else slice(rows.size)],
        {name: flags[code_set] for name, flags in is_studied.items()},
    )


def _spells(timeline: Timeline, period: Period) -> tuple[Spells, Counts, Counts]:
    """With the moment at which each begins, and its place in `timeline.depots`.

    A repair's own day belongs to the spell that it ends.
    """
    cars, car, is_repaired = timeline.cars, timeline.car, timeline.is_from_repair
    first_day, last_day, today = cars.first_day[car], cars.last_day[car], day_number(period.as_of)
    begins = timeline.began + is_repaired
    start, end = np.maximum(begins, first_day), np.minimum(timeline.next_repair, last_day) + 1
    ending = np.where(cars.is_in_service, np.int8(RUNNING), np.int8(LEFT))[car]
    ending[timeline.next_repair <= last_day] = IN_REPAIR
    kind = np.where(cars.built >= cars.watched_from, np.int8(NEW), np.int8(UNKNOWN))[car]
    kind[is_repaired] = REPAIRED
    origin = np.where(is_repaired, np.minimum(timeline.origin, today), first_day)

    is_kept = (start < end) | (ending == RUNNING)
    rows = slice(None) if is_kept.all() else np.flatnonzero(is_kept)
    car, none = car[rows], np.zeros(0, np.int32)
    spells = Spells(
        day_number(period.observed_from),
        today + 1,
        *(car, start[rows], end[rows], cars.built[car], origin[rows], kind[rows], ending[rows]),
        is_life=np.zeros(car.size, bool),
        failed_spell=none,
        failed_day=none,
        build_date_months=1 + 11 * float(cars.is_dated_by_year.mean()) if cars.size else 1.0,
    )
    return spells, moment_of(car, begins[rows]), timeline.depot[rows]


def _place_records(
    records: Records, is_wanted: Flags, spells: Spells, begins: Counts
) -> tuple[Counts, Counts, Counts]:
    """The rows of the wanted records that lie in a spell, with that spell and their day.

    Left out are those before the car's build, after its last day, or in a spell that ended before
    the records begin.
    """
    first, stop = map_on_threads(
        records.moment.searchsorted, [begins, moment_of(spells.car, spells.end)], spells.size
    )
    edges = np.column_stack([first, stop]).ravel()
    # Stretches of rows with no spell, marked -1, take turns with the spells' own.
    labels = np.full(edges.size + 1, -1, np.int32)
    labels[1::2] = np.arange(spells.size)
    spell = np.repeat(labels, np.diff(edges, prepend=0, append=records.moment.size))
    rows = np.flatnonzero(is_wanted & (spell >= 0))
    return rows, spell.take(rows), day_of(records.moment).take(rows)


def _car_attributes(
    db: Connection, settings: Settings
) -> tuple[pl.Series, dict[str, list[str]], dict[str, Counts]]:
    """The car numbers, and for each attribute its distinct texts in order and each car's place."""
    names = sorted({*STANDARD_FACTORS, *dividing_attributes(settings.studies.values())} - {DEPOT})
    texts = ", ".join(f"{text_sql(name)} AS text_{place}" for place, name in enumerate(names))
    table = db.sql(f"SELECT car_number, {texts} FROM car_rows").to_arrow_table()

    def levels(place: int) -> tuple[list[str], Counts]:
        encoded = table[f"text_{place}"].dictionary_encode().combine_chunks()
        return _used_levels(encoded.dictionary.to_pylist(), encoded.indices.to_numpy())

    found = dict(zip(names, map_on_threads(levels, range(len(names)), len(table)), strict=True))
    values = {name: texts for name, (texts, _) in found.items()}
    by_car = {name: places for name, (_, places) in found.items()}
    return pl.Series("car_number", table["car_number"]), values, by_car


def _used_levels(texts: Sequence[str | None], places: Counts) -> tuple[list[str], Counts]:
    """The texts that some row has, in order, and each row's place among them."""
    named = [MISSING if text is None else text for text in texts]
    used = sorted({named[place] for place in np.flatnonzero(np.bincount(places))})
    place_of = {text: place for place, text in enumerate(used)}
    return used, np.array([place_of.get(text, 0) for text in named], np.int32)[places]
