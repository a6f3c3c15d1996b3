"""`@task`: a stage that Prefect runs inside a flow, and that is a plain call anywhere else.

Prefect's own decorator would make `--direct` import Prefect, which takes over a second.
"""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from inspect import signature
from typing import Any, Generic, ParamSpec, TypeVar

from estimators.parallel import LEAST_ROWS_FOR_THREADS, map_on_threads, sharing_out
from flows.cores import Workers
from schemas.platform import usable_cores
from schemas.progress import working_on
from schemas.say import Say, announcing_to

P = ParamSpec("P")
T = TypeVar("T")
Item = TypeVar("Item")

RETRY_DELAYS_SECONDS = (1, 5)
LONG_ARRAY_ROWS = 10_000
"""Copying such arrays to a worker would cost more than threads lose to the interpreter."""


@dataclass(frozen=True)
class Task(Generic[P, T]):
    function: Callable[P, T]
    name: str
    """It may quote the parameters, as in `load {source.name}`."""
    retries: bool

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> T:
        parameters = signature(self.function).bind(*args, **kwargs).arguments
        name = self.name.format(**parameters)
        with working_on(name):
            return current_engine().call(self, name, parameters)


def task(name: str, *, retries: bool = False) -> Callable[[Callable[P, T]], Task[P, T]]:
    """Declare a stage. With `retries`, it is tried again after a transient error."""
    return lambda function: Task(function, name, retries)


def is_transient(error: object) -> bool:
    """Whether trying again could help, as when a network share drops out for a moment."""
    return bool(getattr(error, "is_transient", isinstance(error, OSError)))


class Engine:
    """Runs tasks without Prefect. `flows.orchestration.engine` runs them with it."""

    def __init__(self, say: Say, cores: int | None = None) -> None:
        self.say, self.cores = say, cores or usable_cores()
        self.workers = Workers(self.cores)

    def call(self, task: Task[..., T], name: str, parameters: dict[str, Any]) -> T:
        for delay in RETRY_DELAYS_SECONDS if task.retries else ():
            try:
                return task.function(**parameters)
            except Exception as error:
                if not is_transient(error):
                    raise
                self.say(f"Could not {name}, trying again in {delay} s: {error}")
                time.sleep(delay)
        return task.function(**parameters)

    def map(
        self, name: str, function: Callable[[Item], T], items: Sequence[Item], rows_each: int = 0
    ) -> Iterator[T]:
        """The function's result for each item, in order. Other cores may do some of them.

        `rows_each` is the length of the arrays that it usually works on.
        """
        if rows_each >= LONG_ARRAY_ROWS:
            return map_on_threads(function, items, LEAST_ROWS_FOR_THREADS)
        return self.workers.map(function, items)


_ENGINE: ContextVar[Engine] = ContextVar("engine")


def current_engine() -> Engine:
    return _ENGINE.get()


@contextmanager
def using(engine: Engine) -> Iterator[None]:
    """Have this engine run the tasks that the block calls, and say what they decide."""
    token = _ENGINE.set(engine)
    try:
        with announcing_to(engine.say), sharing_out(engine.cores, engine.workers.begin):
            yield
    finally:
        engine.workers.close()
        _ENGINE.reset(token)
