"""A two-worker Dask cluster on loopback gives what one machine gives."""

import shutil
from datetime import date

import pytest

from flows.backfill import backfill
from flows.run import run
from schemas.project import Project
from tests.flows import paper
from tests.flows.views import CURRENT, HISTORY, dump

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_report")]
STUDIES = """
[studies.weibull]
codes = [150, 151]
by = ["plant"]
"""


@pytest.fixture
def cluster(prefect):
    distributed = pytest.importorskip("distributed", reason="the extra `dask` is not installed")
    options = {"n_workers": 2, "threads_per_worker": 1, "host": "127.0.0.1"}
    with distributed.LocalCluster(**options, dashboard_address="127.0.0.1:0") as cluster:
        yield cluster


def test_fits_and_backfill_dates_on_dask_equal_local_ones(cluster, new_project, tmp_path):
    local = Project(shutil.copytree(new_project.root, tmp_path / "local"))
    paper.configure(local, STUDIES)
    paper.configure(new_project, f"{STUDIES}[run]\ndask_scheduler = '{cluster.scheduler_address}'")
    log = cluster.scheduler.transition_log

    def done_by_workers():
        return len({step.key for step in log if step.finish == "memory"})

    run(local, direct=True)
    backfill(local, date(2020, 1, 1), date(2020, 2, 29), print)
    run(new_project)
    batches = done_by_workers()
    backfill(new_project, date(2020, 1, 1), date(2020, 2, 29), print)

    assert batches >= 2
    assert done_by_workers() == batches + 2
    assert dump(new_project, CURRENT | HISTORY) == dump(local, CURRENT | HISTORY)
