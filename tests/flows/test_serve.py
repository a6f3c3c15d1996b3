"""`serve`, as a process on a free loopback port."""

import os
import re
import signal
import socket
import subprocess
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta

import httpx
import psutil
import pytest

from tests.flows import paper
from tests.flows.paper import configure, deliver, lives
from tests.flows.waiting import AXLEBOX, eventually, without_prefect_settings
from warehouse.attempts import Attempt, read_attempts

pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(os.name != "posix", reason="it is stopped by signals"),
]


@contextmanager
def served(project, *options, **variables):
    command = [*AXLEBOX, "serve", "--project", project.root, *options]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(command, env=without_prefect_settings(**variables), **pipes) as process:
        try:
            yield process
        finally:
            process.kill()


def address_of(process):
    lines = process.stdout.readline() + process.stdout.readline()
    found = re.fullmatch(r"Prefect UI: (http://127.0.0.1:\d+)\nNext run: \d{4}-.*\n", lines)
    assert found, lines + process.stderr.read()
    return found[1]


def runs_published(project):
    return sum(attempt.outcome == "published" for attempt in read_attempts(project))


def flow_runs(address, state):
    wanted = {"flow_runs": {"state": {"type": {"any_": [state]}}}}
    return httpx.post(f"{address}/api/flow_runs/filter", json=wanted, timeout=60).json()


def stop(process, how):
    """Its exit code and its messages, once it and all of its children have gone."""
    children = psutil.Process(process.pid).children(recursive=True)
    assert children
    process.send_signal(how)
    messages = process.communicate(timeout=60)[1]
    eventually(lambda: not any(map(is_alive, children)), seconds=30)
    return process.returncode, messages


def is_alive(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() != psutil.STATUS_ZOMBIE
    return False


def test_two_projects_at_once_one_on_schedule_and_one_catching_up(project, tmp_path):
    punctual = paper.paper_project(tmp_path / "elsewhere" / project.root.name)
    configure(punctual, "[schedule]\ncron = '* * * * *'")
    far_hour = (datetime.now(UTC).hour + 12) % 24
    configure(project, f"[schedule]\ncron = '0 {far_hour} * * *'")
    for record in project.state.glob("attempts/*"):
        record.unlink()
    Attempt("run", started_at=datetime.now(UTC) - timedelta(days=3)).finish(project)
    deliver(project, "faults/night-2.csv", paper.NIGHT_2)

    with served(punctual, "--port", "0") as first, served(project, "--port", "0") as second:
        on_time, late = address_of(first), address_of(second)
        assert "<html" in httpx.get(on_time, follow_redirects=True, timeout=60).text
        with served(project, "--port", "0") as third:
            assert f"being served already, through {late}" in third.stderr.read()

        [caught_up] = eventually(lambda: flow_runs(late, "COMPLETED"), seconds=240)
        assert caught_up["name"] == "catch-up"
        assert lives(project) == paper.LIVES_2
        eventually(lambda: any(r["auto_scheduled"] for r in flow_runs(on_time, "COMPLETED")), 240)
        assert lives(punctual) == paper.LIVES_1

        for process, how in ((first, signal.SIGTERM), (second, signal.SIGINT)):
            exit_code, messages = stop(process, how)
            assert (exit_code, "Traceback" in messages) == (0, False), messages
    assert runs_published(project) == 2  # three nights were missed, and one run stood for them

    with served(project, "--port", "0") as again:
        address_of(again)
        assert "Catching up" not in stop(again, signal.SIGKILL)[1]


def test_a_port_that_is_taken_is_named(project):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with served(project, "--port", str(port)) as process:
            assert f"Port {port} is taken" in process.stderr.read()
            assert process.wait() == 1


def test_with_a_server_of_the_users_it_only_registers_the_deployment(project, prefect, prefect_api):
    configure(project, "[schedule]\ncron = '15 4 1 1 *'\ntimezone = 'Asia/Almaty'")
    with served(project, PREFECT_API_URL=prefect_api) as process:
        assert prefect_api.startswith(address_of(process))
        [deployment] = prefect.read_deployments()
    [schedule] = (entry.schedule for entry in deployment.schedules)
    assert (schedule.cron, schedule.timezone) == ("15 4 1 1 *", "Asia/Almaty")
    assert deployment.entrypoint == "flows.orchestration.flow.nightly_run"
    assert not (project.state / "prefect").exists()
