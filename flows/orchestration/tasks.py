"""Steps as named Prefect tasks, and batches as tasks on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import Any, Generic

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import TaskRunner

from flows.runner import PASSING, RETRY_DELAYS_SECONDS, Batch, Runner, T
from schemas.errors import AxleboxError, UsageError
from schemas.say import Say

_WORKER_WAIT_SECONDS = 60


class StaysHere(Generic[T]):
    """Work that is left behind when pickled.

    Prefect sends the running flow and task along with every task for Dask, and ours hold locks
    and open connections that no worker needs.
    """

    def __init__(self, work: Callable[[], T] | None = None) -> None:
        self._work = work

    def __call__(self) -> T:
        assert self._work
        return self._work()

    def __reduce__(self) -> tuple[type, tuple[()]]:
        return StaysHere, ()


class PrefectRunner(Runner):
    """Runs each step as a task of the current flow. All of them write, so all stay here."""

    def __init__(self, say: Say, cluster: TaskRunner[Any] | None) -> None:
        super().__init__(say)
        self._cluster = cluster

    def step(self, name: str, work: Callable[[], T], *, retry: bool = False) -> T:
        local = StaysHere(work)
        retries = {
            "retries": len(RETRY_DELAYS_SECONDS),
            "retry_delay_seconds": list(RETRY_DELAYS_SECONDS),
            "retry_condition_fn": _may_pass,
        }
        result: T = _task(lambda: local(), name, **(retries if retry else {"retries": 0}))()
        return result

    def map(
        self, name: str, function: Callable[[Batch], T], batches: Iterable[Batch]
    ) -> Iterator[T]:
        if not self._cluster:
            return super().map(name, function, batches)
        remote = _task(axlebox_batch, name)
        futures = [
            self._cluster.submit(remote, {"work": partial(function, batch)}) for batch in batches
        ]
        return (future.result() for future in futures)


def _may_pass(_task: Any, _run: Any, failed: Any) -> bool:
    return isinstance(failed.data, PASSING)


def axlebox_batch(work: Callable[[], T]) -> T:
    """Dask's dashboard shows tasks under this name."""
    return work()


def _task(function: Callable[..., Any], name: str, **options: Any) -> Task[..., Any]:
    # Results are fleet data or open connections: neither is to be hashed or stored.
    return Task(
        function,
        name=name,
        task_run_name=name.replace("{", "{{").replace("}", "}}"),
        cache_policy=NO_CACHE,
        persist_result=False,
        **options,
    )


@contextmanager
def dask_cluster(address: str | None) -> Iterator[TaskRunner[Any] | None]:
    """Prefect's task runner on the scheduler at that address, or None without one."""
    if not address:
        yield None
        return
    try:
        from prefect_dask.task_runners import DaskTaskRunner
    except ImportError:
        raise UsageError(
            "run.dask_scheduler is set, which needs the extra `dask`: install axlebox[dask]."
        ) from None
    with ExitStack() as stack:
        cluster = stack.enter_context(DaskTaskRunner(address=address))
        try:
            cluster.client.wait_for_workers(1, timeout=_WORKER_WAIT_SECONDS)
        except (OSError, ValueError) as error:
            raise AxleboxError(
                f"The Dask scheduler at {address} (run.dask_scheduler) cannot take work: {error}"
            ) from None
        yield cluster
