import os
import threading
import time
from contextlib import closing
from functools import partial

import pytest

from benchmarks.three_studies import write_fleet
from estimators import parallel
from flows import cores, nightly
from flows.cores import Workers
from flows.run import run
from tests.flows.views import CURRENT, dump
from tests.flows.waiting import eventually
from tests.flows.work import square_and_process


@pytest.fixture
def eager(monkeypatch):
    monkeypatch.setattr(cores, "SECONDS_PER_WORKER", 1e-9)


@pytest.fixture
def no_processes(monkeypatch):
    monkeypatch.setattr(cores, "_start_process", lambda _: pytest.fail("a worker was started"))


@pytest.fixture
def workers():
    with closing(Workers(cores=2)) as workers:
        yield workers


def test_short_work_starts_no_worker(no_processes):
    assert list(Workers(cores=8).map(abs, range(0, -99, -1))) == list(range(99))


def test_one_core_starts_no_worker(eager, no_processes):
    workers = Workers(cores=1)
    workers.start_process()
    workers.start_thread()
    assert list(workers.map(time.sleep, [0.01] * 4)) == [None] * 4
    assert not workers.are_running


def test_a_small_fleet_starts_no_worker(new_project, no_report, no_processes):
    run(new_project, direct=True)
    assert new_project.warehouse.exists()


@pytest.mark.parametrize("dies", [False, True])
def test_results_keep_their_order_even_if_a_worker_dies(workers, eager, tmp_path, dies):
    work = partial(square_and_process, os.getpid(), tmp_path / "begun", dies)
    squares, processes = zip(*workers.map(work, range(6)), strict=True)
    assert squares == (0, 1, 4, 9, 16, 25)
    assert len({*processes}) == (1 if dies else 2)


def test_an_error_is_raised_as_itself(workers, eager):
    with pytest.raises(ValueError, match="'x'"):
        list(workers.map(int, [*"123x45"]))


def test_begun_work_is_done_meanwhile(workers, tmp_path):
    workers.start_process()
    result = workers.begin(partial(square_and_process, os.getpid(), tmp_path / "begun", False, 3))
    eventually((tmp_path / "begun").exists)
    square, process = result()
    assert (square, process != os.getpid()) == (9, True)


def test_work_that_no_worker_has_begun_is_done_here_and_only_when_it_is_wanted(workers):
    done = []
    workers.begin(partial(done.append, "first"))
    workers.begin(partial(done.append, "second"))()
    assert done == ["second"]


def test_an_error_on_the_thread_is_raised_here(workers):
    threads = []

    def fail():
        threads.append(threading.current_thread())
        raise KeyError("x")

    workers.start_thread()
    result = workers.begin(fail)
    eventually(lambda: threads)
    with pytest.raises(KeyError, match="x"):
        result()
    assert threads[0] is not threading.current_thread()


def test_closing_ends_the_workers(workers):
    before = set(threading.enumerate())
    workers.start_process()
    workers.start_thread()
    [process], threads = workers._processes, set(threading.enumerate()) - before
    workers.close()
    assert process.poll() is not None
    eventually(lambda: not any(thread.is_alive() for thread in threads))


@pytest.mark.slow
def test_a_night_is_the_same_on_one_core_with_a_process_and_with_threads(
    tmp_path, no_report, monkeypatch
):
    project = write_fleet(tmp_path, 1500)
    settings = project.settings_file.read_text().replace('"depot", ', "")
    settings += "\n[studies.one_plant]\nwhere = { plant = [1, 2, 3] }\n"
    monkeypatch.setattr(parallel, "_PART_ROWS", 1000)

    def results(cores):
        project.warehouse.unlink(missing_ok=True)
        project.settings_file.write_text(f"{settings}\n[run]\ncores = {cores}\n")
        run(project, direct=True)
        return dump(project, CURRENT - {"loads"})

    alone = results(cores=1)
    assert all(alone[name] for name in ("forecast_scores", "comparisons", "repair_demand"))

    # The run's own thread now takes no work, and fails if a worker does.
    monkeypatch.setattr(Workers, "_result", lambda _, work, *__: work.outcome.result(timeout=200))
    monkeypatch.setattr(nightly, "RECORDS_FOR_A_PROCESS", 0)
    assert results(cores=2) == alone

    monkeypatch.setattr(nightly, "RECORDS_FOR_A_THREAD", 0)
    monkeypatch.setattr(parallel, "LEAST_ROWS_FOR_THREADS", 0)
    monkeypatch.setattr("flows.engine.LONG_ARRAY_ROWS", 0)
    assert results(cores=3) == alone
