"""Steps as named Prefect tasks, and batches as tasks on a Dask cluster."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from prefect import Task
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import TaskRunner
from prefect.utilities.annotations import quote

from flows.runner import PASSING, RETRY_DELAYS_SECONDS, Batch, Runner, Say, T
from schemas.errors import AxleboxError, UsageError

_WORKER_WAIT_SECONDS = 60


class PrefectRunner(Runner):
    """Runs each step as a task of the current flow. All of them write, so all stay here."""

    def __init__(self, say: Say, cluster: TaskRunner[Any] | None) -> None:
        super().__init__(say)
        self._cluster = cluster

    def step(self, name: str, work: Callable[[], T], *, retry: bool = False) -> T:
        def call() -> T:
            return work()

        def should_retry(_task: Any, _run: Any, state: Any) -> bool:
            return isinstance(state.data, PASSING)

        retries = {
            "retries": len(RETRY_DELAYS_SECONDS),
            "retry_delay_seconds": list(RETRY_DELAYS_SECONDS),
            "retry_condition_fn": should_retry,
        }
        result: T = _task(call, name, **(retries if retry else {"retries": 0}))()
        return result

    def map(
        self, name: str, function: Callable[[Batch], T], batches: Iterable[Batch]
    ) -> Iterator[T]:
        if not self._cluster:
            return super().map(name, function, batches)
        remote = _task(_apply, name)
        # `quote` spares Prefect a search through every array for futures.
        futures = [self._cluster.submit(remote, {"call": quote((function, b))}) for b in batches]
        return (future.result() for future in futures)


def _apply(call: tuple[Callable[[Any], Any], Any]) -> Any:
    function, batch = call
    return function(batch)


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
