"""Where a number lies, and what lies near a pin."""

import random

import pytest
from shapely import box

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets.gazetteer.selectors import locate, lookup, nearest, pasted_position
from noiseapp.registers.streets.records import Feature, FeatureKind
from tests.registers.streets.gazetteer.town import CORNER, extract, house, line, metres, register, street


def placed(number):
    [found] = lookup(f"Rua Azul, {number}")
    assert found.number == str(number)
    return found.precision, metres(found)


def test_an_unknown_number_lies_between_its_neighbours_on_its_own_side(db):
    register(street("RUA AZUL", 0))
    assert [placed(each) for each in (100, 104, 107, 310, 2000)] == [
        ("number", (100, 0)),
        ("interpolated", (104, 0)),
        ("interpolated", (107, 20)),
        ("interpolated", (300, 0)),
        ("street", (300, 0)),
    ]


def test_a_number_out_of_order_does_not_pull_its_neighbours(db):
    register(street("RUA AZUL", 0), [house("RUA AZUL", 102, 290, 0), house("RUA AZUL", 302, 20, 0)])
    assert [placed(104), placed(306)] == [("interpolated", (104, 0)), ("interpolated", (300, 0))]


def test_a_point_that_strays_far_or_is_placed_roughly_is_not_exact(db):
    strays = [house("RUA AZUL", 104, 9000, 9000), house("RUA AZUL", 204, 500, 500, at_the_address=False)]
    register(street("RUA AZUL", 0), strays, [house("RUA ROXA", 7, 0, 900, at_the_address=False)])
    assert [placed(104), placed(204)] == [("interpolated", (104, 0)), ("interpolated", (204, 0))]
    assert [each.precision for each in lookup("Rua Roxa, 7")] == ["street"]


def test_a_buildings_flats_are_one_position_in_any_order(db):
    rows = [*street("RUA AZUL", 0), *[house("RUA AZUL", 104, 104, 0)] * 5, house("RUA AZUL", 104, 280, 0)]
    for seed in range(3):
        register(random.Random(seed).sample(rows, len(rows)))
        assert placed(104) == ("number", (104, 0))


def test_a_number_that_a_street_has_in_two_neighbourhoods_is_given_twice(db):
    register(street("RUA AZUL", 0), street("RUA AZUL", 0, "ALTO", east=300))
    assert {metres(each) for each in lookup("rua azul 100")} == {(100, 0), (400, 0)}
    assert (locate("Rua Azul, 100"), metres(locate("Rua Azul, 100", "Alto"))) == (None, (400, 0))


def test_a_number_follows_the_bend_of_a_mapped_street(db):
    ends = house("Rua Azul", 2, 0, 0, ""), house("Rua Azul", 602, 300, 300, "")
    extract(line("Rua Azul", (0, 0), (300, 0), (300, 300)), *ends)
    precision, (east, north) = placed(202)
    assert precision == "interpolated"
    assert north == 0 or east == 300


def test_a_mapped_street_with_no_numbers_is_located_only_if_it_is_short(db):
    extract(line("Rua Azul", (0, 0), (900, 0), (900, 900)), line("Rua Curta", (0, 500), (200, 500)))
    precision, (east, north) = placed(100)
    assert precision == "street"
    assert north == 0 or east == 900
    assert locate("Rua Azul, 100") is None
    short = locate("Rua Curta, 100")
    assert short.precision == "street"
    assert metres(short) == pytest.approx((100, 500), abs=15)


def test_a_short_street_is_not_located_by_a_number_that_it_cannot_have(db):
    register(street("RUA AZUL", 0))
    assert (locate("Rua Azul, 400").precision, locate("Rua Azul, 4000")) == ("street", None)


def test_a_square_that_is_mapped_as_a_park_is_found_and_no_other_green_is(db):
    outline = box(*CORNER[::-1], *CORNER.moved(80, 80)[::-1])
    greens = (Feature(FeatureKind.GREEN, name, outline) for name in ("Praça Azul", "Clube Roxo"))
    extract(*greens, line("Rua Verde", (0, 0), (0, 200)))
    assert ([each.address for each in lookup("pça azul")], lookup("clube roxo")) == (["Praça Azul"], [])
    assert metres(locate("Praça Azul, s/n")) == pytest.approx((40, 40), abs=41)


def test_a_comma_may_part_the_thousands(db):
    register(street("RUA AZUL", 0, numbers=[1200]))
    assert [(each.address, each.precision) for each in lookup("rua azul 1,200")] == [("Rua Azul, 1200", "number")]


def test_a_pin_gives_its_nearest_address_or_else_its_street(db):
    register(street("RUA ITARARE", 0))
    extract(line("Rua Itararé", (0, 10), (2000, 10)))
    found = [nearest(CORNER.moved(*each)) for each in ((101, -20), (1500, 60), (1500, 900))]
    assert [each and (each.address, each.precision) for each in found] == [
        ("Rua Itararé, 100", "number"),
        ("Rua Itararé", "street"),
        None,
    ]
    assert [nearest(Position(*each)) for each in ((90, 0), (float("nan"), 0), (0, float("inf")))] == [None] * 3


def test_a_pasted_position_is_kept_with_its_nearest_address(db):
    register(street("RUA AZUL", 0))
    [found] = lookup("-23.000123, -46.999021")
    assert (found.address, found.position) == ("Rua Azul, 100", (-23.000123, -46.999021))
    [farm] = lookup("-23.005, -47.001")
    assert (farm.address, farm.position, farm.precision) == ("Rua Azul", (-23.005, -47.001), "street")
    assert lookup("-24.00, -47.00") == []


def test_a_file_that_gives_every_row_its_own_neighbourhood_still_makes_one_street(db):
    register(house("RUA AZUL", each, each / 10, 0, f"LOTE {each}") for each in range(1, 3000))
    assert len(lookup("rua azul")) == 1


@pytest.mark.parametrize(
    "text",
    [
        *("-23.45, -47.25", "-23,45, -47,25", "-23,45,-47,25", "(−23.45; −47.25)", "-23.45 -47.25", "-47.25, -23.45"),
        *("23°27'00.0\"S 47°15'00.0\"W", "23º27′0″S, 47º15′0″O", "23°27'S 47°15'W", "23,45000° S, 47,25000° O"),
        *("S 23.45 W 47.25", "Latitude: -23.45, Longitude: -47.25", "–23.45, – 47.25.", "geo:-23.45,-47.25?z=17"),
        "https://maps.example.org/maps?q=-23.45%2C-47.25&z=17",
    ],
)
def test_a_position_may_be_pasted_in_several_ways(text):
    assert pasted_position(text) == (-23.45, -47.25)


@pytest.mark.parametrize(
    "text",
    ["23.45, 47.25", "15, 100", "1.200, 10.50", "Rua -23.45, -47.25", "https://maps.example.org/@-23.45,-47.25,17z"],
)
def test_other_numbers_are_no_position(text):
    assert pasted_position(text) is None
