"""How the steps of a pipeline are carried out. This is the plain way, which `--direct` takes."""

import time
from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

from schemas.say import Say

T = TypeVar("T")
Batch = TypeVar("Batch")

RETRY_DELAYS_SECONDS = (1, 5)


class PassingError(Exception):
    """Trying again could help, as when a network share drops out for a moment."""


PASSING = (PassingError, OSError)


class Runner:
    """Runs each step here and now."""

    def __init__(self, say: Say) -> None:
        self.say = say

    def step(self, name: str, work: Callable[[], T], *, retry: bool = False) -> T:
        """Do one named step. With `retry`, an error that may pass gets further tries."""
        for delay in RETRY_DELAYS_SECONDS if retry else ():
            try:
                return work()
            except PASSING as error:
                self.say(f"Could not {name}, trying again in {delay} s: {error}")
                time.sleep(delay)
        return work()

    def map(
        self, name: str, function: Callable[[Batch], T], batches: Iterable[Batch]
    ) -> Iterator[T]:
        """The function's result for each batch, in order. Batches may be done anywhere."""
        return map(function, batches)
