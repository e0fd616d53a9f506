"""Which map a phone is told to keep. The town is fictional."""

import sqlite3
from contextlib import closing

import pytest
from django.core.files.storage import default_storage

from noiseapp.base.audit.models import Entry
from noiseapp.base.audit.services import LOOKED
from noiseapp.fieldwork.offline import areas
from noiseapp.registers.sites import services as sites
from tests.fieldwork.offline.phone import assigned
from tests.fieldwork.offline.test_packing import pack
from tests.support import placing
from tests.support.city import SOURCE
from tests.support.street_grid import load_grid


def placed(city):
    return sites.save_site(assigned(city).site, by=city.inspector, address="Rua Um, 1", **SOURCE._asdict())


def test_each_listed_tile_is_served_and_only_the_first_visits_have_any(city, client, monkeypatch):
    monkeypatch.setattr(areas, "MOST_AREAS", 2)
    load_grid()
    assigned(city, address="Sítio sem nome")
    for _ in range(3):
        placed(city)
    packed = pack(city).json()
    tiles = packed["map"]["tiles"]
    assert list(tiles) == [str(each["case"]) for each in packed["visits"] if each["around"]][:2]
    replies = [client.get(each) for each in next(iter(tiles.values()))]
    assert ({each.status_code for each in replies}, len(replies) <= 50) == ({200}, True)
    assert "Rua Fictícia 7" in "".join(str(each.json()) for each in replies)  # 385 m to the south


@pytest.mark.parametrize("address", ["", "Rua das Bigornas"], ids=["no address", "only a street"])
def test_a_pin_is_rounded_and_logged(city, address):
    placing.load()
    pin = SOURCE.moved(123, 45)
    case = assigned(city, address=address, **pin._asdict())
    reply = pack(city)
    [visit] = reply.json()["visits"]
    assert (visit["placed"], visit["around"]) == ("by_pin", [round(pin.lat, 3), round(pin.lon, 3)])
    assert f"{pin.lon:.6f}"[:-2] not in reply.text
    assert Entry.objects.get(action=LOOKED).subject == f"complaints.complaint:{case.complaints.get().pk}"


def test_a_damaged_street_file_does_not_keep_the_visits_from_the_phone(city):
    placed(city)
    with closing(sqlite3.connect(default_storage.path(load_grid().pack.path))) as db:
        db.execute("DROP TABLE map_extent")
    packed = pack(city).json()
    assert (len(packed["visits"]), packed["map"]) == (1, None)
