import os
import threading

import pytest

from schemas.errors import AxleboxError
from schemas.project import Project
from warehouse.attempts import Attempt, read_attempts, run_lock


def outcomes(project):
    return [attempt.outcome for attempt in read_attempts(project)]


def test_a_second_run_is_told_who_holds_the_lock(tmp_path):
    project = Project(tmp_path)
    with (
        run_lock(project, Attempt("backfill"), 0, print),
        pytest.raises(AxleboxError, match=rf"`axlebox backfill` \(process {os.getpid()} on "),
        run_lock(project, Attempt("run"), 0, print),
    ):
        pass


def test_a_second_run_waits_for_the_first(tmp_path):
    project, first, waiting = Project(tmp_path), Attempt("run"), threading.Event()

    def second_run():
        second = Attempt("run")
        with run_lock(project, second, 60, lambda _message: waiting.set()):
            second.finish(project, "no luck")

    with run_lock(project, first, 0, print):
        (thread := threading.Thread(target=second_run)).start()
        assert waiting.wait(60)
        assert outcomes(project) == ["running"]
        first.finish(project)
    thread.join()
    assert outcomes(project) == ["published", "failed"]


def test_an_attempt_that_never_ended_was_killed_and_is_handed_over_once(tmp_path):
    project = Project(tmp_path)
    with run_lock(project, Attempt("unload"), 0, print):
        pass
    assert outcomes(project) == ["killed"]
    for expected in (["unload"], []):
        with run_lock(project, attempt := Attempt("run"), 0, print) as killed:
            assert [earlier.kind for earlier in killed] == expected
            attempt.finish(project)


def test_the_record_is_bounded_and_survives_a_torn_file(tmp_path):
    project = Project(tmp_path)
    for number in range(105):
        Attempt("run", pid=number).finish(project)
    min((project.state / "attempts").iterdir()).write_text("")
    assert len(read_attempts(project)) == 99
