"""Running our tasks as Prefect tasks, and batches of work as tasks on a Dask cluster."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from contextvars import copy_context
from functools import partial
from typing import Any

import prefect
from prefect.cache_policies import NO_CACHE
from prefect.task_runners import TaskRunner
from prefect.utilities.annotations import quote

from flows import engine
from flows.engine import Engine, Item, T, Task
from schemas.errors import AxleboxError, UsageError
from schemas.say import Say

_WORKER_WAIT_SECONDS = 60


class PrefectEngine(Engine):
    """Make it inside a flow run. Tasks write to the warehouse, so they stay in this process."""

    def __init__(self, say: Say, cores: int | None, cluster: TaskRunner[Any] | None) -> None:
        super().__init__(say, cores)
        self._cluster = cluster
        # Prefect sends the calling task's parameters to Dask too, and a connection cannot be
        # pickled. So batches are submitted from the flow's own context.
        self._flow_context = copy_context()

    def call(self, task: Task[..., T], name: str, parameters: dict[str, Any]) -> T:
        delays = engine.RETRY_DELAYS_SECONDS if task.retries else ()
        prefect_task = _prefect_task(task.function, name, delays)
        # Quoted, or Prefect would search every frame and cohort for futures.
        result: T = prefect_task(**{key: quote(value) for key, value in parameters.items()})
        return result

    def map(
        self, name: str, function: Callable[[Item], T], items: Sequence[Item], rows_each: int = 0
    ) -> Iterator[T]:
        if not self._cluster:
            return super().map(name, function, items, rows_each)
        submit = partial(self._cluster.submit, _prefect_task(axlebox_batch, name))
        futures = [self._flow_context.run(submit, {"work": partial(function, i)}) for i in items]
        return (future.result() for future in futures)


def axlebox_batch(work: Callable[[], T]) -> T:
    """Dask's dashboard shows tasks under this name."""
    return work()


def _prefect_task(
    function: Callable[..., Any], name: str, retry_delays: Sequence[float] = ()
) -> prefect.Task[..., Any]:
    return prefect.Task(
        function,
        name=name,
        task_run_name=name.replace("{", "{{").replace("}", "}}"),
        retries=len(retry_delays),
        retry_delay_seconds=list(retry_delays),
        retry_condition_fn=lambda _task, _run, failed: engine.is_transient(failed.data),
        # Results are fleet data or open connections: neither is to be hashed or stored.
        cache_policy=NO_CACHE,
        persist_result=False,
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
