"""Timing a whole process, and printing what was measured."""

import compileall
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

AXLEBOX = (sys.executable, "-m", "axlebox")
CHECKOUT = Path(__file__).resolve().parents[1]
# Listing a process's children takes 3 ms, which a command that uses every core would feel.
_SECONDS_BETWEEN_LISTINGS = 0.5


@dataclass(frozen=True, order=True)
class Cost:
    seconds: float
    peak_gb: float

    def __str__(self) -> str:
        return f"{self.seconds:.2f} s, {self.peak_gb:.2f} GB"


def compile_sources(source: Path) -> None:
    """As an install does. Python may have been told to keep no bytecode itself."""
    for package in source.glob("*/__init__.py"):
        compileall.compile_dir(package.parent, quiet=1)


def measure(*command: str | Path, folder: Path | None = None) -> Cost:
    """The wall time and the peak memory of a command and its workers. It must succeed."""
    with tempfile.TemporaryFile() as errors:
        started, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, cwd=folder)
        members, listed_at = [process], started
        while process.poll() is None:
            if time.perf_counter() - listed_at > _SECONDS_BETWEEN_LISTINGS:
                members, listed_at = _with_workers(process), time.perf_counter()
            peak = max(peak, sum(map(_resident_bytes, members)))
            time.sleep(0.02 if time.perf_counter() - started > 1 else 0.005)
        seconds = time.perf_counter() - started
        if process.returncode:
            errors.seek(0)
            raise RuntimeError(f"{command} failed:\n{errors.read().decode()}")
    return Cost(seconds, peak / 1e9)


def _with_workers(process: psutil.Process) -> list[psutil.Process]:
    with suppress(psutil.NoSuchProcess):
        return [process, *process.children(recursive=True)]
    return []


def _resident_bytes(process: psutil.Process) -> int:
    with suppress(psutil.NoSuchProcess):
        return process.memory_info().rss
    return 0
