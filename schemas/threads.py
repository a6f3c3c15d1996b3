"""Work on large arrays, side by side. numpy lets other threads run while it computes."""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Item = TypeVar("Item")

LEAST_ROWS = 200_000
"""With fewer, the time goes to the interpreter, which only one thread can use at a time."""
MOST_THREADS = 4
"""Each one needs memory for the steps in between."""

_PART_ROWS = 100_000
_CORES: ContextVar[int] = ContextVar("cores", default=1)


def map_on_threads(function: Callable[[Item], T], items: Iterable[Item], rows: int) -> list[T]:
    """`map`, for a pure function that goes through so many rows for all the items together."""
    threads = min(_CORES.get(), MOST_THREADS)
    if threads == 1 or rows < LEAST_ROWS:
        return list(map(function, items))
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(function, items))


def side_by_side(*steps: Callable[[], Any], rows: int) -> list[Any]:
    """The results of some pure steps, which go through so many rows."""
    return map_on_threads(lambda step: step(), steps, rows)


def in_parts(rows: int) -> list[slice]:
    """At least one part, each small enough for its steps in between to stay in the cache."""
    return [slice(first, first + _PART_ROWS) for first in range(0, max(rows, 1), _PART_ROWS)]


@contextmanager
def allowing_threads(cores: int) -> Iterator[None]:
    """Outside such a block, and within a thread of `map_on_threads`, one core is used."""
    token = _CORES.set(cores)
    try:
        yield
    finally:
        _CORES.reset(token)
