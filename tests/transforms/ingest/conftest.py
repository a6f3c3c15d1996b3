import pytest

from tests.transforms.ingest.yard import Yard


@pytest.fixture
def yard(tmp_path):
    return Yard(tmp_path)
