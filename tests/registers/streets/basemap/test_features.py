"""What a map shows of each file, and of both."""

import pytest
import shapely

from noiseapp.registers.streets.basemap import selectors
from noiseapp.registers.streets.records import Feature, FeatureKind as Kind
from tests.support.city import SOURCE
from tests.support.street_maps import (
    address,
    area,
    both_sides,
    in_degrees,
    in_metres,
    load_addresses,
    load_streets,
    street,
)

pytestmark = pytest.mark.usefixtures("db")
ROAD = street("Rua das Acácias", (-700, 0), (700, 0))


def shown(kind, reach=800, east=0):
    found = selectors.features_within(SOURCE.moved(east - reach, -reach), SOURCE.moved(east + reach, reach), [kind])
    return [(each.name, in_metres(each.shape)) for each in found]


def test_a_city_with_no_file_has_nothing_to_show():
    assert (shown(Kind.STREET), selectors.credits()) == ([], [])


def test_shapes_come_back_whole_across_the_tiles_edges():
    court = shapely.box(-650, 20, 650, 60).difference(shapely.box(0, 30, 20, 50))
    halves = street("Rua das Acácias", (-700, 0), (0, 0)), street("Rua das Acácias", (700, 0), (0, 0))
    load_streets(
        *halves, Feature(Kind.BUILDING, "Bar do Zé", in_degrees(court)), area(Kind.WATER, -700, -700, 700, -50)
    )
    [(name, line)], [(sign, building)], [(_, lake)] = map(shown, (Kind.STREET, Kind.BUILDING, Kind.WATER))
    assert (name, sign, len(building.interiors)) == ("Rua das Acácias", "", 1)
    assert line.hausdorff_distance(in_metres(ROAD.shape)) < 0.5
    assert building.hausdorff_distance(court) < 0.5
    assert lake.area == pytest.approx(1400 * 650, rel=0.002)
    assert selectors.credits() == ["© OpenStreetMap"]


def test_features_come_from_the_bottom_to_the_top_and_only_from_the_box():
    load_streets(
        ROAD, area(Kind.BUILDING, 0, 9, 9, 19), area(Kind.BUILDING, 90, 9, 99, 19), area(Kind.GREEN, 0, 0, 99, 99)
    )
    found = selectors.features_within(SOURCE.moved(-50, -50), SOURCE.moved(50, 50))
    assert [each.kind for each in found] == [Kind.GREEN, Kind.BUILDING, Kind.STREET]


def test_a_wide_box_has_the_roads_and_no_houses():
    load_streets(ROAD, *both_sides("Rua das Acácias", 0))
    assert (len(shown(Kind.STREET, 10_000)), shown(Kind.HOUSE, 10_000)) == (1, [])


def test_an_outline_that_crosses_itself_is_mended():
    load_streets(ROAD, Feature(Kind.GREEN, "", in_degrees(shapely.Polygon([(0, 0), (100, 100), (100, 0), (0, 100)]))))
    assert sum(shape.area for _, shape in shown(Kind.GREEN)) == pytest.approx(5000, rel=0.02)


def test_the_middle_of_a_forest_is_green_though_it_has_no_close_tiles():
    loaded = load_streets(ROAD, area(Kind.GREEN, 1000, -30_000, 60_000, 30_000))
    [(_, forest)] = shown(Kind.GREEN, 100, east=30_000)
    assert forest.contains(shapely.box(29_900, -100, 30_100, 100))
    assert loaded.pack.size < 400_000


def test_the_register_alone_gives_streets_that_run_between_their_houses_and_meet():
    across = [
        address("AVENIDA BRASIL", north + 500, side - 30, north) for north in range(-200, 200, 20) for side in (-6, 6)
    ]
    load_addresses(*both_sides("RUA DAS PALMEIRAS", 0), *across)
    [(name, line)], [(avenue, crossing)] = shown(Kind.STREET), shown(Kind.MAIN_ROAD)
    assert (name, avenue) == ("Rua das Palmeiras", "Avenida Brasil")
    assert line.hausdorff_distance(shapely.LineString([(-30, 0), (590, 0)])) < 10
    assert line.distance(crossing) < 1
    assert min(line.distance(house) for _, house in shown(Kind.HOUSE) if house.x > 0) > 8
    assert [name for name, _ in shown(Kind.NEIGHBOURHOOD, 1500)] == ["Centro"]


def test_two_streets_of_one_name_are_not_joined():
    load_addresses(*both_sides("RUA A", 0), *both_sides("RUA A", 200))
    assert [round(line.length, -2) for _, line in shown(Kind.STREET)] == [600, 600]


def test_flats_share_a_house_and_an_address_placed_by_its_block_has_none():
    load_addresses(
        *[address("RUA A", 7, 0, 0)] * 30,
        address("RUA A", None, 500, 0),
        address("RUA A", 9, 99, 0, at_the_address=False),
    )
    assert sorted(number for number, _ in shown(Kind.HOUSE)) == ["", "7"]
    assert shown(Kind.STREET) == []


def test_the_register_fills_in_only_what_openstreetmap_lacks():
    load_streets(ROAD, street("", (0, 100), (250, 100)), area(Kind.BUILDING, -10, 5, 290, 30))
    load_addresses(*both_sides("RUA DAS ACACIAS", 0), *both_sides("RUA SEM PLACA", 100), *both_sides("RUA NOVA", 300))
    streets = shown(Kind.STREET)
    assert {name for name, _ in streets} == {"Rua das Acácias", "Rua Sem Placa", "Rua Nova"}
    assert sum(line.length for _, line in streets if abs(line.centroid.y) < 50) == pytest.approx(1400, abs=2)
    facing = [house.x for _, house in shown(Kind.HOUSE) if 0 < house.y < 50]
    assert (len(facing), round(min(facing))) == (20, 300)
    assert selectors.credits() == ["© OpenStreetMap", "IBGE (CNEFE)"]
