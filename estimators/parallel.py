"""How the lower packages use several cores, without knowing how many a run has.

Work on large arrays goes to threads, because numpy lets them run while it computes. Work on small
ones is bound by the interpreter, so it goes to a worker process. All of it must be pure: then no
result depends on where it was computed. Outside a run, everything is a plain call.
"""

from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeVar

T = TypeVar("T")
Item = TypeVar("Item")
Begin = Callable[[Callable[[], Any]], Callable[[], Any]]

LEAST_ROWS_FOR_THREADS = 200_000
MOST_THREADS = 4
"""Each one needs memory for the steps in between."""

_PART_ROWS = 100_000
_CORES: ContextVar[int] = ContextVar("cores", default=1)
_BEGIN: ContextVar[Begin] = ContextVar("begin", default=lambda work: work)


def begin(work: Callable[[], T]) -> Callable[[], T]:
    """Offer work that can be pickled to a worker. Call what is returned, once, for the result."""
    return _BEGIN.get()(work)


def map_on_threads(function: Callable[[Item], T], items: Iterable[Item], rows: int) -> Iterator[T]:
    """`map`, for a function that goes through so many rows for all the items together."""
    threads = min(_CORES.get(), MOST_THREADS)
    if threads == 1 or rows < LEAST_ROWS_FOR_THREADS:
        yield from map(function, items)
    else:
        with ThreadPoolExecutor(threads) as pool:  # its threads see the default of one core
            yield from pool.map(function, items)


def side_by_side(*steps: Callable[[], Any], rows: int) -> list[Any]:
    """The results of some steps, which go through so many rows."""
    return list(map_on_threads(lambda step: step(), steps, rows))


def map_in_parts(function: Callable[[slice], T], rows: int) -> list[T]:
    """For at least one part of the rows, each small enough to stay in the processor's cache."""
    parts = (slice(first, first + _PART_ROWS) for first in range(0, max(rows, 1), _PART_ROWS))
    return list(map_on_threads(function, parts, rows))


@contextmanager
def sharing_out(cores: int, begin_work: Begin) -> Iterator[None]:
    """Let the block use so many threads, and give what it begins to `begin_work`."""
    cores_token, begin_token = _CORES.set(cores), _BEGIN.set(begin_work)
    try:
        yield
    finally:
        _CORES.reset(cores_token)
        _BEGIN.reset(begin_token)
