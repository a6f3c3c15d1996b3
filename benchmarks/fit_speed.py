"""`axlebox.fit` beside SurPyval, reliability, lifelines and R's survreg, on simulated fleets.

python -m benchmarks.fit_speed [--lives 22888 1000000] [--cohorts 300]

Run it where the `peers` dependency group is installed. A missing peer is left out. The two
sides take five turns, and the turn with the median ratio is reported. The race with the first
release needs the git history.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np

import axlebox
from axlebox.terminal import table
from benchmarks import fit_peers
from benchmarks.fit_peers import Fleet
from benchmarks.measure import CHECKOUT
from benchmarks.three_studies import FIRST_RELEASE, unpack_first_release
from schemas.period import DAYS_PER_MONTH

LIVES = (22_888, 1_000_000)
INTERVAL_LIVES, MIXTURE_LIVES = 100_000, 20_000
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


def race(work: str, ours: Callable[[], float], peers: dict[str, Callable[[], float]]) -> Race:
    """Each side returns one figure of its fit, and all must agree."""
    figure, times = ours(), {}
    for name, peer in peers.items():
        times[name], theirs = _best_time(peer)
        _require_agreement(name, theirs, figure)
    if not peers:
        return Race(work, _best_time(ours)[0], {})
    rival = min(times, key=times.__getitem__)
    seconds, times[rival] = _median_turn(
        lambda: _best_time(ours)[0], lambda: _best_time(peers[rival])[0]
    )
    return Race(work, seconds, times)


def race_fit(lives: int) -> Race:
    """One Weibull fit, input checks included."""
    data = fleet(lives, seed=1)

    def ours() -> float:
        return axlebox.fit(*data).params["shape"]

    result = race(f"Weibull fit, {lives:,} lives", ours, _given(fit_peers.SHAPES, *data))
    if found := fit_peers.survreg(*data):
        result.peers["R survreg"] = found[0]
        _require_agreement("R survreg", found[1], ours())
    return result


def race_intervals(lives: int, is_shared: bool) -> Race:
    """Lives inspected until they are found failed: all at the same ages, or each at its own."""
    random = np.random.default_rng(1)
    age, gap = 10 * random.weibull(1.5, lives), 1.0 if is_shared else random.uniform(0.5, 3, lives)
    first = 0.0 if is_shared else gap * random.random(lives)
    upper = first + gap * np.ceil((age - first) / gap)
    lower = np.maximum(upper - gap, 0)
    return race(
        f"Intervals, {lives:,} lives, {'shared' if is_shared else 'own'} inspections",
        lambda: axlebox.fit(lower=lower, upper=upper).params["shape"],
        _given(fit_peers.INTERVAL_SHAPES, lower, upper),
    )


def race_mixture(lives: int) -> Race:
    random = np.random.default_rng(1)
    early, late = 10 * random.weibull(3, lives), 50 * random.weibull(2, lives)
    age = np.where(random.random(lives) < 0.3, early, late)
    return race(
        f"Mixture of two Weibull laws, {lives:,} lives",
        lambda: axlebox.fit(age, law="weibull_mixture").params["weight1"],
        _given(fit_peers.MIXTURE_WEIGHTS, age),
    )


def race_release(lives: int) -> Race:
    """The plain fit, each side in a process of its own."""
    code = (
        "import axlebox, timeit; from benchmarks.fit_speed import fleet; "
        f"data = fleet({lives}, 1); "
        "print(min(timeit.repeat(lambda: axlebox.fit(*data), number=1, repeat=2000)))"
    )

    def timed(source: Path) -> float:
        return float(subprocess.check_output([sys.executable, "-c", code], cwd=source))

    with tempfile.TemporaryDirectory() as folder:
        release = unpack_first_release(Path(folder))
        ours, theirs = _median_turn(partial(timed, CHECKOUT), partial(timed, release))
    return Race(f"Weibull fit, {lives:,} lives", ours, {FIRST_RELEASE: theirs})


def _given(peers: dict[str, Callable], *data: np.ndarray) -> dict[str, Callable[[], float]]:
    return {name: partial(peer, *data) for name, peer in fit_peers.installed(peers).items()}


def _median_turn(ours: Callable[[], float], theirs: Callable[[], float]) -> tuple[float, float]:
    """Taking turns keeps a slow spell of the machine from hitting one side."""
    turns = [(ours(), theirs()) for _ in range(TURNS)]
    return sorted(turns, key=lambda turn: turn[1] / turn[0])[TURNS // 2]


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
        return [
            *(race_fit(size) for size in lives),
            race_release(lives[0]),
            *(race_intervals(INTERVAL_LIVES, is_shared) for is_shared in (False, True)),
            race_mixture(MIXTURE_LIVES),
            race_bounds(cohorts),
        ]


def _best_time(work: Callable[[], object]) -> tuple[float, object]:
    """The least of several runs after a first that warms up, within about half a second."""
    result, times = work(), []
    while len(times) < 2 or (len(times) < 200 and sum(times) < 0.5):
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
            each.work,
            f"{1000 * each.seconds:,.2f}",
            ", ".join(f"{name} {1000 * seconds:,.2f}" for name, seconds in each.peers.items()),
            f"{each.ratio:.3g}" if each.ratio else "no peer is installed",
        )
        for each in races(options.lives, options.cohorts)
    ]
    print(table(("Work", "axlebox, ms", "Peers, ms", "Times the fastest"), rows))


if __name__ == "__main__":
    main()
