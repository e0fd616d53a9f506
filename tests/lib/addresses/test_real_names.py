"""The reader, on every street name of a real town's address register."""

import json
import zipfile

from noiseapp.lib import addresses
from tests.support.samples import shared


def test_real_streets_keep_their_letters_their_numbers_and_their_difference():
    with zipfile.ZipFile(shared("samples/streets/cnefe-porto-ferreira.json.zip")) as archive:
        features = json.loads(archive.read(archive.namelist()[0]))["features"]
    names = {each["properties"]["LOGRAD_NUM"].partition(",")[0] for each in features}
    spellings = {}
    for name in names - {each for each in names if " KM " in each}:
        found = addresses.read(f"{name}, 1.234")
        assert found.house == 1234, name
        assert addresses.key(f"{addresses.spelt(name)} 1234") == found.key, name
        letters = name.replace("RUA ESTRADA", "ESTRADA").replace(" DO ", "").replace(" ", "")
        spellings.setdefault(found.key, set()).add(letters)
    assert len(spellings) > 600
    assert [each for each in spellings.values() if len(each) > 1] == []
