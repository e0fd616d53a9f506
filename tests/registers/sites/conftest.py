import pytest

from tests.support.placing import load


@pytest.fixture
def streets(city):
    return load()
