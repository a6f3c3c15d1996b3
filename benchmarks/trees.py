"""The twelve reference trees beside SCRAM.

    python -m benchmarks.trees [--repeats 5]

Both read the file and find the exact probability and the minimal cut sets. SCRAM then writes
every set; axlebox counts them all, lists the first 40 and adds four importances per event.
Each time is the best of the repeats. Exits with 1 on a wrong answer or a missed target.
"""

import csv
import shutil
import time
from pathlib import Path

import click

from axlebox.api.tree import tree
from axlebox.output.tree import gather
from axlebox.terminal import table
from benchmarks.measure import AXLEBOX, measure

FOLDER = Path(__file__).resolve().parents[2] / "shared" / "reference" / "trees"
SCRAM = ("scram", "--bdd", "--probability", "true")
MOST_FOR_ANALYSIS, MOST_FOR_COMMAND = 1, 4


def time_once(expected: dict[str, str]) -> tuple[float, float, float]:
    """Seconds for SCRAM, for our analysis in this process, and for our whole command."""
    path = FOLDER / f"{expected['tree']}.xml"
    started = time.perf_counter()
    result = gather(tree(path), ages=(), sort="probability", limit=40, with_paths=False)
    analysis = time.perf_counter() - started
    found = (str(result["minimal_cut_sets"]), f"{result['top_probability']:.6g}")
    if found != (expected["minimal_cut_sets"], expected["top_probability"]):
        raise click.ClickException(f"{path.name} gave the wrong answer {found}.")
    return measure(*SCRAM, path).seconds, analysis, measure(*AXLEBOX, "tree", path).seconds


@click.command(help=__doc__)
@click.option("--repeats", type=click.IntRange(min=1), default=5)
def main(repeats: int) -> None:
    if not (shutil.which("scram") and FOLDER.is_dir()):
        raise click.ClickException("This needs Debian's scram and the trees in ../shared.")
    seconds = {}
    for expected in csv.DictReader((FOLDER / "expected.csv").read_text().splitlines()):
        runs = [time_once(expected) for _ in range(repeats)]
        seconds[expected["tree"]] = [min(times) for times in zip(*runs, strict=True)]
    seconds["total"] = [sum(times) for times in zip(*seconds.values(), strict=True)]

    rows = [(name, *(f"{value:.3f}" for value in times)) for name, times in seconds.items()]
    headers = ["tree", "SCRAM, s", "our analysis, s", "our command, s"]
    click.echo(table(headers, rows, ["left", "right", "right", "right"]))
    scram, analysis, command = seconds["total"]
    click.echo(f"\nAnalysis / SCRAM: {analysis / scram:.2f} (target: under {MOST_FOR_ANALYSIS})")
    click.echo(f"Command / SCRAM: {command / scram:.2f} (target: at most {MOST_FOR_COMMAND})")
    if analysis >= MOST_FOR_ANALYSIS * scram or command > MOST_FOR_COMMAND * scram:
        raise SystemExit(1)


if __name__ == "__main__":
    main()
