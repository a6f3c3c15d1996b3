import shutil

import pytest

from schemas.project import Project
from tests.warehouse.drafts import publish


@pytest.fixture(scope="session")
def _published_once(tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("published"))
    publish(project, "CREATE TABLE night AS SELECT 1 AS number")
    return project


@pytest.fixture
def published(_published_once, tmp_path):
    """A project whose warehouse has no records, and the table `night` with the number 1."""
    shutil.copy(_published_once.warehouse, tmp_path)
    return Project(tmp_path)
