import pytest

from tests.transforms.cohorts.records import Records


@pytest.fixture(scope="module")
def records():
    return Records()
