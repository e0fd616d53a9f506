"""What a browser is sent."""

import gzip
import json
import random
from datetime import date

import pytest
import shapely
from django.urls import reverse

from noiseapp.registers.streets.basemap import sources
from noiseapp.registers.streets.basemap.encoding import decode
from noiseapp.registers.streets.basemap.grid import LEVELS, to_degrees
from noiseapp.registers.streets.records import FeatureKind as Kind
from tests.support.city import SOURCE
from tests.support.street_maps import (
    area,
    both_sides,
    fetched,
    in_metres,
    load_addresses,
    load_streets,
    load_zones,
    street,
    tile_address,
    tile_at,
)

pytestmark = pytest.mark.usefixtures("db")
GZIP = {"Accept-Encoding": "gzip"}
ROAD = street("Rua das Acácias", (-700, 0), (700, 0))


def test_a_city_with_nothing_loaded_has_empty_tiles(client):
    assert client.get("/map/sources.json").json() == {"town": None, "credits": []}
    for name in ("streets", "zones"):
        assert client.get(f"/map/{name}.json", {"tile": "16/1/1"}).json() == {}


def test_a_tile_is_kept_for_good_and_is_the_same_for_everyone(city, django_assert_num_queries):
    load_streets(ROAD)
    client = city.client("supervisor")
    address = tile_address(client, "streets", tile_at(16))
    with django_assert_num_queries(1):
        reply = client.get(address, headers=GZIP)
    assert json.loads(gzip.decompress(reply.content))["street"]["names"] == ["Rua das Acácias"]
    assert (reply["Cache-Control"], reply.cookies, "Cookie" in reply["Vary"]) == (sources.FOR_GOOD, {}, False)


def test_a_tab_from_before_a_load_gets_the_new_streets_and_keeps_none(client):
    load_streets(ROAD)
    old = tile_address(client, "streets", tile_at(16))
    load_streets(ROAD._replace(name="Rua Nova"))
    reply = client.get(old)
    assert (reply.json()["street"]["names"], reply["Cache-Control"]) == (["Rua Nova"], "private, no-cache")
    assert tile_address(client, "streets", tile_at(16)) != old


@pytest.mark.parametrize(
    "name", ["", "16/1", "15/1/1", "8/256/0", "16/-1/0", "16/１/1", "16/1/" + "9" * 30, "16/1/1\n"]
)
def test_a_tile_that_the_grid_lacks_is_not_found(client, name):
    assert client.get("/map/streets.json", {"tile": name}).status_code == 404


def test_a_map_opens_on_the_town_and_not_on_its_farms(client):
    load_addresses(*both_sides("RUA A", 0), *both_sides("RUA B", 400), *both_sides("ESTRADA C", 20_000, end=15))
    described = client.get("/map/sources.json").json()
    assert in_metres(shapely.box(*described["town"])).bounds == pytest.approx((0, 0, 590, 400), abs=40)
    assert described["credits"] == ["IBGE (CNEFE)"]


def test_a_tile_server_is_named_with_its_credit(client, settings):
    settings.TILE_URL, settings.TILE_CREDIT = "https://tiles.example/{z}/{x}/{y}.png", "Example"
    described = client.get("/map/sources.json").json()
    assert (described["background"], described["background_credit"]) == (settings.TILE_URL, "Example")


def test_a_crowded_tile_gives_up_small_buildings_before_streets_and_the_closest_keeps_all(client):
    middle = in_metres(shapely.transform(shapely.box(*tile_at(14).box), to_degrees)).centroid
    chance = random.Random(1)
    corners = [(middle.x + chance.uniform(50, 400), middle.y + chance.uniform(50, 400)) for _ in range(4000)]
    homes = [area(Kind.BUILDING, x, y, x + chance.uniform(6, 9), y + chance.uniform(6, 9)) for x, y in corners]
    load_streets(*homes, street("Beco", (middle.x, middle.y), (middle.x + 30, middle.y)))
    sent = client.get(tile_address(client, "streets", tile_at(14)), headers=GZIP).content
    coarse = decode(sent)
    assert len(sent) < 25_000
    assert coarse.only(Kind.STREET).names.tolist() == ["Beco"]
    assert 1000 < coarse.are(Kind.BUILDING).sum() < 4000
    assert len(fetched(client, "streets", tile_at(16, *corners[0]))["building"]["sizes"]) == 4000


def test_a_phone_is_told_every_level_round_a_position(client):
    load_streets(ROAD)
    addresses = sources.addresses_around(sources.described(None), [SOURCE, SOURCE])
    assert {tile_address(client, "streets", tile_at(level, 250, -250)) for level in LEVELS} <= set(addresses)
    assert len(addresses) == len(set(addresses)) < 30


def test_zones_come_in_tiles_and_a_new_type_of_area_needs_no_new_tile(client):
    zoning = load_zones([("ZR", shapely.box(-50, -50, 50, 50)), ("ZI", shapely.box(9000, 0, 9100, 100))])
    address = tile_address(client, "zones", tile_at(16))
    assert client.get(address).json()["zone"]["names"] == ["ZR"]
    zoning.zones.filter(code="ZR").update(area_type="industrial")
    assert client.get("/map/sources.json").json()["types"] == {"ZR": "industrial", "ZI": ""}
    assert tile_address(client, "zones", tile_at(16)) == address
    load_zones([("ZC", shapely.box(-50, -50, 50, 50))], date(2021, 1, 1))
    assert tile_address(client, "zones", tile_at(16)) != address
    assert fetched(client, "zones", tile_at(16))["zone"]["names"] == ["ZC"]


def test_a_zoning_of_thousands_of_blocks_is_a_small_picture_from_afar(client):
    blocks = [(x, y) for x in range(0, 5000, 100) for y in range(0, 5000, 100)]
    load_zones([("WEST" if x < 2500 else "EAST", shapely.box(x, y, x + 85, y + 85)) for x, y in blocks])
    tile = tile_at(8)
    sent = client.get(tile_address(client, "zones", tile), headers=GZIP).content
    patches = decode(sent)
    shapes = in_metres(shapely.transform(tile.outward(patches.shapes), to_degrees))
    assert len(sent) < 1000
    for code, east in (("WEST", 1000), ("EAST", 4000)):
        assert set(patches.names[shapely.intersects_xy(shapes, east, 2500)]) == {code}


def test_a_map_that_is_not_yet_in_force_is_previewed_only_by_staff(city, client):
    future = load_zones([("NEW", shapely.box(-50, -50, 50, 50))], date(2030, 1, 1))
    supervisor = city.client("supervisor")
    address = supervisor.get(reverse("staff:map_shapes", args=[future.pk])).json()["zones"].format(tile=tile_at(16))
    reply = supervisor.get(address)
    assert (reply.json()["zone"]["names"], reply["Cache-Control"]) == (["NEW"], "private, no-cache")
    assert client.get(address).status_code == 302
    assert "NEW" not in fetched(client, "zones", tile_at(16))["zone"]["names"]


@pytest.mark.parametrize(("count", "layers"), [(20, {"main_road", "street"}), (400, {"main_road"})])
def test_only_a_small_town_shows_its_side_streets_from_afar(client, count, layers):
    streets = [street("", (0, 5 * each), (4500, 5 * each)) for each in range(count)]
    load_streets(*streets, ROAD._replace(kind=Kind.MAIN_ROAD))
    assert set(fetched(client, "streets", tile_at(10))) == layers
    assert "street" in fetched(client, "streets", tile_at(12, 50, 50))


def test_merged_tiles_follow_each_load(client):
    load_streets(ROAD)
    for name in ("Rua Velha", "Rua Nova"):
        load_addresses(*both_sides(name.upper(), 300))
        assert set(fetched(client, "streets", tile_at(12))["street"]["names"]) == {"Rua das Acácias", name}
