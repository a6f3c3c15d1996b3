"""Workers, which take pure work off the main thread.

`multiprocessing` would run a user's script again on Windows, and forking beside DuckDB's threads
can deadlock. So a worker process is a plain child, which imports axlebox alone.
"""

import gc
import os
import pickle
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future
from contextlib import suppress
from contextvars import copy_context
from dataclasses import dataclass, field
from functools import partial
from importlib import import_module
from threading import Condition, Thread
from typing import Any, TypeVar

from schemas.platform import deaf_to_ctrl_c

T = TypeVar("T")
Item = TypeVar("Item")

SECONDS_PER_WORKER = 2.5
"""The work left that repays one more worker: about twice what a worker takes to start."""

_WORKER = "import sys; sys.path[:] = sys.argv[1:]; from flows.cores import serve; serve()"
_PIPE_BYTES = 2**20  # each time that a pipe runs dry, its reader waits for the interpreter


@dataclass(frozen=True, eq=False)
class _Work:
    function: Callable[[], Any]
    outcome: Future[Any] = field(default_factory=Future)


class Workers:
    """Work waits in a queue for a worker. This process does it itself, rather than wait for one.

    Work that a worker fails on is done again here, so errors are raised here.
    """

    def __init__(self, cores: int) -> None:
        self._most = cores - 1
        self._processes: list[subprocess.Popen[bytes]] = []
        self._has_thread = False
        self._waiting: deque[_Work] = deque()
        self._has_news = Condition()
        self._is_closed = False

    @property
    def are_running(self) -> bool:
        return bool(self._processes) or self._has_thread

    def start_thread(self) -> None:
        """For work on arrays that are too large to copy to a process."""
        if self._most and not self._has_thread:
            self._has_thread = True
            Thread(target=copy_context().run, args=(self._serve_here,), daemon=True).start()

    def start_process(self, *modules: str) -> None:
        """Start one more worker, if a core is free. It imports these before it takes any work."""
        if len(self._processes) < self._most:
            with suppress(OSError):
                self._processes.append(process := _start_process(_PIPE_BYTES))
                Thread(target=self._feed, args=(process, modules), daemon=True).start()

    def close(self) -> None:
        with self._has_news:
            self._is_closed = True
            self._waiting.clear()
            self._has_news.notify_all()
        for process in self._processes:
            process.kill()
            process.wait()

    def begin(self, function: Callable[[], T]) -> Callable[[], T]:
        """Returns the call that gives the result."""
        return partial(self._result, self._queue(function))

    def map(self, function: Callable[[Item], T], items: Sequence[Item]) -> Iterator[T]:
        """`map`. It starts workers only when this process's pace shows that they will pay."""
        queued = deque(self._queue(partial(function, item)) for item in items)
        module = getattr(function, "func", function).__module__
        started, done_here = time.perf_counter(), 0

        def note_pace() -> None:
            nonlocal done_here
            done_here, left = done_here + 1, len(self._waiting)
            repaid = (time.perf_counter() - started) / done_here * left / SECONDS_PER_WORKER
            for _ in range(len(self._processes), int(min(self._most, left - 1, repaid))):
                self.start_process(module)

        while queued:
            yield self._result(queued.popleft(), note_pace)

    def _queue(self, function: Callable[[], Any]) -> _Work:
        with self._has_news:
            self._waiting.append(work := _Work(function))
            self._has_news.notify()
        return work

    def _result(self, work: _Work, after_own_work: Callable[[], None] = lambda: None) -> Any:
        while not work.outcome.done() and (mine := self._take(work)):
            mine.outcome.set_result(mine.function())
            after_own_work()
        return work.function() if work.outcome.exception() else work.outcome.result()

    def _take(self, wanted: _Work) -> _Work | None:
        """The wanted work if no worker has it, else the next that waits."""
        with self._has_news:
            if wanted in self._waiting:
                self._waiting.remove(wanted)
                return wanted
            return self._waiting.popleft() if self._waiting else None

    def _wait_for_work(self) -> _Work | None:
        with self._has_news:
            self._has_news.wait_for(lambda: self._waiting or self._is_closed)
            return None if self._is_closed else self._waiting.popleft()

    def _serve_here(self) -> None:
        while work := self._wait_for_work():
            try:
                work.outcome.set_result(work.function())
            except Exception as error:
                work.outcome.set_exception(error)
            del work  # frees its arrays

    def _feed(self, process: subprocess.Popen[bytes], modules: Sequence[str]) -> None:
        def ask(function: Callable[[], Any]) -> Any:
            assert process.stdin
            assert process.stdout
            process.stdin.write(pickle.dumps(function, pickle.HIGHEST_PROTOCOL))
            process.stdin.flush()
            return pickle.load(process.stdout)

        work = None
        try:
            with process:
                ask(partial(_import, modules))
                while work := self._wait_for_work():
                    work.outcome.set_result(ask(work.function))
                    work = None  # frees its arrays
        except Exception as error:
            if work:
                work.outcome.set_exception(error)


def _start_process(pipe_bytes: int) -> subprocess.Popen[bytes]:
    try:
        return subprocess.Popen(
            [sys.executable, "-c", _WORKER, *sys.path],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            pipesize=pipe_bytes,
            **deaf_to_ctrl_c(),
        )
    except PermissionError:
        if pipe_bytes < 0:
            raise
        return _start_process(-1)  # the system allows only pipes of its default size


def _import(modules: Sequence[str]) -> None:
    for module in modules:
        import_module(module)
    gc.freeze()


def serve() -> None:
    """A worker. It ends when its standard input closes, so a killed parent leaves none behind."""
    gc.set_threshold(100_000)
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())  # a stray print must not join the answers
    with suppress(EOFError):
        while True:
            answers.write(pickle.dumps(pickle.load(sys.stdin.buffer)(), pickle.HIGHEST_PROTOCOL))
            answers.flush()
    os._exit(0)  # tearing the interpreter down would only take time
