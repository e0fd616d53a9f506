"""Real towns' addresses, typed as people type them. benchmarks/addresses.py tries more."""

import pytest

from noiseapp.registers.streets import loading
from noiseapp.registers.streets.gazetteer.selectors import lookup
from tests.support import typed_addresses as typing

SEED, COUNT = 11, 300


@pytest.mark.one_engine
@pytest.mark.parametrize("town", typing.TOWNS)
def test_real_addresses_come_first_and_invented_streets_are_never_exact(db, town):
    if not typing.TOWNS[town].exists():
        pytest.skip("the street samples are absent")
    kind, items = typing.sample(town)
    loading.install(kind, items)
    reals = typing.real_addresses(items)
    tally, misses = typing.accuracy(lookup, reals, town, SEED, COUNT)
    assert tally["first"] >= 0.97 * COUNT, misses
    assert tally["exact"] >= 0.88 * COUNT  # a name less its middle name comes first too, but as a guess
    assert typing.given_as_exact(lookup, typing.invented(reals, typing.street_names(items), SEED, COUNT)) == []
