"""`axlebox.fit` beside SurPyval, reliability, lifelines and R's survreg, on simulated fleets.

python -m benchmarks.fit_speed [--lives 22888 1000000] [--cohorts 300]

Run it where the `peers` dependency group is installed. A missing peer is left out.
"""

import argparse
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

import axlebox
from axlebox.terminal import table
from benchmarks import fit_peers
from benchmarks.fit_peers import Fleet
from schemas.period import DAYS_PER_MONTH

LIVES = (22_888, 1_000_000)
COHORTS = 300
TURNS = 5
COHORT_LIVES = 2_000
TIMED_COHORTS = 10  # the peers take minutes for them all, so their time is scaled up from these


@dataclass(frozen=True)
class Race:
    """Seconds for one job, ours and each peer's."""

    work: str
    seconds: float
    peers: dict[str, float]

    @property
    def fastest_peer(self) -> str | None:
        return min(self.peers, key=self.peers.__getitem__, default=None)

    @property
    def ratio(self) -> float | None:
        """How many times as fast as the fastest peer."""
        return min(self.peers.values()) / self.seconds if self.peers else None


def fleet(lives: int, seed: int) -> Fleet:
    """The first paper's law and horizon: ages in months, rounded to days, one row for each car."""
    days = 133.3 * DAYS_PER_MONTH * np.random.default_rng(seed).weibull(1.68, lives)
    months = np.maximum(np.rint(days), 0.5) / DAYS_PER_MONTH
    return np.minimum(months, 20.0), (months <= 20).astype(np.int64)


def race_fit(lives: int) -> Race:
    """One Weibull fit, input checks included."""
    data = fleet(lives, seed=1)
    seconds, shape = _best_time(lambda: axlebox.fit(*data).params["shape"])
    peers, installed = {}, fit_peers.installed(fit_peers.SHAPES)
    for name, peer in installed.items():
        peers[name], theirs = _best_time(lambda peer=peer: peer(*data))
        _require_agreement(name, theirs, shape)
    # Taking turns with the closest rival keeps a slow spell of the machine from hitting one side.
    for _ in range(TURNS if peers else 0):
        rival = min(peers, key=peers.__getitem__)
        seconds = min(seconds, _best_time(lambda: axlebox.fit(*data))[0])
        again, _ = _best_time(lambda rival=rival: installed[rival](*data))
        peers[rival] = min(peers[rival], again)
    if found := fit_peers.survreg(*data):
        peers["R survreg"] = found[0]
        _require_agreement("R survreg", found[1], shape)
    return Race(f"Weibull fit, {lives:,} lives", seconds, peers)


def race_bounds(cohorts: int) -> Race:
    """A fit with likelihood-ratio bounds on both parameters, for each of many cohorts."""
    fleets = [fleet(COHORT_LIVES, seed) for seed in range(cohorts)]
    seconds, ours = _best_time(lambda: [axlebox.fit(*data).bounds()["shape"] for data in fleets])
    peers, timed = {}, fleets[:TIMED_COHORTS]
    for name, peer in fit_peers.installed(fit_peers.SHAPE_BOUNDS).items():
        peer(*timed[0])
        started = time.perf_counter()
        theirs = [peer(*data) for data in timed]
        peers[name] = (time.perf_counter() - started) * cohorts / len(timed)
        _require_agreement(name, theirs, [(x.lower, x.upper) for x in ours[: len(timed)]])
    return Race(f"Fit with likelihood-ratio bounds, {cohorts} cohorts", seconds, peers)


def races(lives: Sequence[int] = LIVES, cohorts: int = COHORTS) -> list[Race]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return [*(race_fit(size) for size in lives), race_bounds(cohorts)]


def _best_time(work: Callable[[], object]) -> tuple[float, object]:
    """The least of several runs after a first that warms up, within about two seconds."""
    result, times = work(), []
    while len(times) < 2 or (len(times) < 200 and sum(times) < 2):
        started = time.perf_counter()
        work()
        times.append(time.perf_counter() - started)
    return min(times), result


def _require_agreement(peer: str, theirs: object, ours: object) -> None:
    if not np.allclose(theirs, ours, rtol=2e-3):
        raise RuntimeError(f"{peer} found {theirs}, and axlebox {ours}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--lives", type=int, nargs="+", default=LIVES)
    parser.add_argument("--cohorts", type=int, default=COHORTS)
    options = parser.parse_args()
    rows = [
        (
            race.work,
            f"{1000 * race.seconds:,.2f}",
            ", ".join(f"{name} {1000 * seconds:,.0f}" for name, seconds in race.peers.items()),
            f"{race.ratio:.0f}" if race.ratio else "no peer is installed",
        )
        for race in races(options.lives, options.cohorts)
    ]
    print(table(("Work", "axlebox, ms", "Peers, ms", "Times the fastest"), rows))


if __name__ == "__main__":
    main()
