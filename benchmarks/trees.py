"""Fault trees beside SCRAM and beside the first release: the same answers, and the time.

    python -m benchmarks.trees [--repeats 5]

axlebox reads the file, finds the exact probability, counts all the minimal cut sets, lists the
first 40 and gives four importances per event. SCRAM finds the probability and writes every cut
set, or on the hard trees only those up to order 2. For those, the last column sets SCRAM beside
axlebox finding the probability alone. Times are processor seconds without start-up, the best of
the repeats. It needs the git history, and exits with 1 on a wrong answer or a missed target. The
target of the twelve other trees is for their total.
"""

import csv
import json
import resource
import shutil
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import click
import numpy as np

from axlebox.api.tree import tree
from axlebox.terminal import table
from benchmarks.measure import CHECKOUT
from benchmarks.three_studies import unpack_first_release
from schemas.errors import AxleboxError
from tests.transforms.fault_trees.scram import EXAMPLES, run_scram

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "reference" / "trees"
HARD = ("das9601", "edfpa14o", "edf9204")
MOST_GAP, MOST_FOR_HARD, MOST_FOR_OTHERS = 1e-5, 3, 1
# It runs in either release, each in a process of its own.
TIMED_ANALYSIS = """
import json, sys, time
from axlebox.api.tree import tree
from axlebox.output.tree import gather

def analyse(path):
    started = time.process_time()
    result = gather(tree(path), ages=(), sort="probability", limit=40, with_paths=False)
    return time.process_time() - started, result["top_probability"], result["minimal_cut_sets"]

analyse("roller_sliding")
print(json.dumps([analyse(path) for path in sys.argv[1:]]))
"""
TIMED_PROBABILITY = """
import sys, time
from axlebox.api.tree import tree

tree("roller_sliding").top_probability
started = time.process_time()
tree(sys.argv[1]).top_probability
print(time.process_time() - started)
"""


def analyse_in(release: Path, paths: list[Path]) -> list[list[float]]:
    """For each tree: the seconds, the probability and the number of cut sets."""
    command = [sys.executable, "-c", TIMED_ANALYSIS, *paths]
    return json.loads(subprocess.check_output(command, cwd=release))


def scram(*arguments: object) -> tuple[float, float]:
    """Its seconds and its probability."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    found = run_scram("--probability", "true", *arguments).find(".//sum-of-products")
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return sum(after[:2]) - sum(before[:2]), float(found.get("probability"))


def compare_examples() -> bool:
    rows, gaps = [], []
    for name, paths in EXAMPLES.items():
        ours, theirs = tree(paths).top_probability, scram("--limit-order", 1, *paths)[1]
        gaps.append(abs(ours / theirs - 1))
        rows.append((name, f"{ours:.6g}", f"{theirs:.6g}", f"{gaps[-1]:.0e}"))
    click.echo(table(("SCRAM's example", "axlebox", "SCRAM", "relative gap"), rows))
    return max(gaps) <= MOST_GAP


def compare_uncertainty(draws: int = 100_000) -> bool:
    rows, gaps = [], []
    for name, paths in EXAMPLES.items():
        if ours := tree(paths, confidence=0.9, draws=draws).uncertainty():
            report = run_scram("--uncertainty", "true", "--num-trials", draws, "--seed", 1, *paths)
            ends = {x.get("value"): float(x.get("upper-bound")) for x in report.iter("quantile")}
            mean = float(report.find(".//measure/mean").get("value"))
            gaps.append((ours.mean - mean) / (ours.standard_deviation * np.sqrt(2 / draws)))
            pairs = (ours.mean, mean), (ours.lower, ends["0.05"]), (ours.upper, ends["0.95"])
            rows.append((name, *(f"{a:.4g} / {b:.4g}" for a, b in pairs), f"{gaps[-1]:.1f}"))
    headers = ("axlebox / SCRAM", "mean", "5%", "95%", "gap of means, standard errors")
    click.echo("\n" + table(headers, rows))
    return max(map(abs, gaps)) < 4


def time_hard_trees(repeats: int) -> bool:
    start_up = min(scram(*EXAMPLES["theatre"])[0] for _ in range(repeats))
    rows, is_met = [], True
    for path in (FOLDER / f"{name}.xml" for name in HARD):
        turns = [(analyse_in(CHECKOUT, [path])[0], scram("-l", 2, path)) for _ in range(repeats)]
        (ours, probability, sets), (theirs, expected) = map(min, zip(*turns, strict=True))
        theirs -= start_up
        is_met &= abs(probability / expected - 1) <= MOST_GAP and ours <= MOST_FOR_HARD * theirs
        command = [sys.executable, "-c", TIMED_PROBABILITY, str(path)]
        alone = min(float(subprocess.check_output(command, cwd=CHECKOUT)) for _ in range(repeats))
        times = f"{ours:.3f}", f"{theirs:.3f}", f"{ours / theirs:.2f}", f"{alone / theirs:.2f}"
        rows.append((path.stem, f"{probability:.6g}", f"{expected:.6g}", f"{sets:,}", *times))
    headers = ("hard tree", "axlebox", "SCRAM", "cut sets", "axlebox, s", "SCRAM, s", "ratio")
    click.echo("\n" + table((*headers, "probability alone"), rows))
    return is_met


def time_other_trees(repeats: int, release: Path) -> bool:
    expected = list(csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()))
    paths = [FOLDER / f"{row['tree']}.xml" for row in expected]
    turns = [[analyse_in(each, paths) for each in (CHECKOUT, release)] for _ in range(repeats)]
    found = [(f"{top:.6g}", str(sets)) for _, top, sets in turns[0][0]]
    is_right = found == [(row["top_probability"], row["minimal_cut_sets"]) for row in expected]
    seconds = np.vstack([np.min(turns, axis=0)[:, :, 0], [scram(path)[0] for path in paths]])
    seconds = np.column_stack([seconds, seconds.sum(axis=1)])
    rows = [
        (name, f"{now:.3f}", f"{before:.3f}", f"{now / before:.2f}", f"{theirs:.3f}")
        for name, now, before, theirs in zip(
            [*(x.stem for x in paths), "total"], *seconds, strict=True
        )
    ]
    headers = ("tree", "axlebox, s", "first release, s", "ratio", "SCRAM with start-up, s")
    click.echo("\n" + table(headers, rows))
    return is_right and bool(seconds[0, -1] <= MOST_FOR_OTHERS * seconds[1, -1])


def time_refusal(path: Path) -> bool:
    """An OR of 400 random triples of 150 events has no small diagram in any order."""
    rng = np.random.default_rng(0)
    gates = {f"g{i}": rng.choice(150, 3, replace=False).tolist() for i in range(400)}
    lines = [f"gates.top.or = {list(gates)}", *(f"events.{i} = 0.01" for i in range(150))]
    path.write_text("\n".join([*lines, *(f"gates.{x}.and = {y}" for x, y in gates.items())]))
    analysis, started = tree(path), time.process_time()
    with suppress(AxleboxError):
        click.echo(f"\nThe tree past the limit was solved: {analysis.top_probability}")
        return False
    click.echo(f"\nA tree past the limit is refused in {time.process_time() - started:.1f} s.")
    return True


@click.command(help=__doc__)
@click.option("--repeats", type=click.IntRange(min=1), default=5)
def main(repeats: int) -> None:
    if not (shutil.which("scram") and FOLDER.is_dir()):
        raise click.ClickException("This needs Debian's scram and the trees in ../shared.")
    with tempfile.TemporaryDirectory() as folder:
        outcomes = [
            compare_examples(),
            compare_uncertainty(),
            time_hard_trees(repeats),
            time_other_trees(repeats, unpack_first_release(Path(folder, "release"))),
            time_refusal(Path(folder, "large.toml")),
        ]
    if not all(outcomes):
        raise SystemExit(1)


if __name__ == "__main__":
    main()
