"""Each reading starts a process, so one made-up map serves several assertions."""

import bz2
import random

import numpy as np
import osmium
import pytest
import shapely

from noiseapp.lib.phrases import PhraseError
from noiseapp.registers.streets.files.content import content_of
from noiseapp.registers.streets.files.osm import cutting, nodes, reading, tags
from noiseapp.registers.streets.files.osm.extract import Extract
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, Remark
from tests.registers.streets.files.makers import Map, village
from tests.support.archives import packed
from tests.support.samples import shared

FORMS = {
    "pbf": lambda folder: village().pbf(folder),
    "plain nodes, zipped": lambda folder: packed({"a/b": village().pbf(folder, ",pbf_dense_nodes=false")}),
    "unsorted, negative ids, bzip2": lambda _folder: bz2.compress(village(-1).xml(order=-1)),
    "windows": lambda _folder: village().xml().replace(b"UTF-8", b"windows-1252").decode().encode("cp1252"),
}


def names(items, kind=FeatureKind.STREET):
    return sorted(each.name for each in items.of(kind))


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_village(read, form, tmp_path):
    items = read(FORMS[form](tmp_path))
    assert sorted((each.kind, each.name) for each in items.of(Feature)) == [
        ("building", ""),
        ("neighbourhood", "Centro"),
        ("street", "Rua São João"),
        ("water", "Lagoa"),
    ]
    assert items.of(FeatureKind.STREET)[0].shape.coords[:] == [(-47.99, -21.99), (-47.988, -21.99)]
    assert items.of(FeatureKind.WATER)[0].shape.area == pytest.approx(0.004**2 - 0.002**2)
    assert sorted(each[:3] for each in items.of(AddressPoint)) == [("Rua São João", n, "Centro") for n in (10, 22)]
    assert items.of(Amenity) == [("school", "Escola Fictícia", "Rua São João, 22", -21.9895, -47.989)]
    assert not items.of(Remark)


def test_deletions_gaps_repeats_and_broken_outlines(read):
    made = Map()
    made.street(0, 0, "Rua Apagada", marks="action='delete' visible='true'")
    made.node(0, 0, "action='delete'", addr_street="Rua Apagada", addr_housenumber="1")
    made.way((0, 1), (1, 1), 9001, (2, 1), (3, 1), 9002, (4, 1), highway="residential", name="Rua Cortada")
    made.ways.append(made.ways[-1])
    made.way(made.node(7, 7), made.node(7, 7), highway="residential", name="Rua Sem Comprimento")
    made.way(9001, 9002, highway="residential", name="Rua Ausente")
    made.way((0, 5), (1, 5), highway="trunk", ref="BR-116;BR-101")
    made.way((0, 2), (1, 3), (1, 2), (0, 3), (0, 2), building="yes")  # crosses itself
    made.way((2, 2), (3, 2), 9003, (2, 3), (2, 2), building="yes", addr_street="Rua Um", addr_housenumber="3")
    made.relation([made.way((5, 5), (9, 5), (9, 9))], [made.square(8, 6, 0.5)], natural="water")
    items = read(made.xml())
    assert names(items) == ["Rua Cortada"] * 2
    assert names(items, FeatureKind.HIGHWAY) == ["BR-116"]
    assert [each.shape.is_valid for each in items.of(FeatureKind.BUILDING)] == [True, True]
    assert not items.of(FeatureKind.WATER)
    assert [each[:2] for each in items.of(AddressPoint)] == [("Rua Um", 3)]
    assert items.of(Remark)[0].text.endswith("do not close: 2.")


def test_overpass_may_put_the_positions_inside_the_ways(read):
    way = '<nd ref="1" lat="-22.1" lon="-48.1"/><nd ref="2" lat="-22.2" lon="-48.1"/><tag k="highway" v="road"/>'
    (street,) = read(f'<osm version="0.6"><way id="1">{way}</way></osm>')
    assert street.shape.coords[:] == [(-48.1, -22.1), (-48.1, -22.2)]


def test_a_pbf_may_keep_its_positions_only_in_the_ways(read, tmp_path):
    source = osmium.FileProcessor(osmium.io.FileBuffer(village().xml(), "osm")).with_locations()
    with osmium.SimpleWriter(osmium.io.File(path := tmp_path / "made.pbf", "pbf,locations_on_ways=true")) as writer:
        for each in source:
            if each.tags or not each.is_node():
                writer.add(each)
    assert read(path.read_bytes()) == read(village().xml())


def test_addresses_get_their_neighbourhood_and_street(read):
    made = Map()
    made.boundary([made.square(0, 0, 1)], "Fechado", "10")
    made.boundary([made.way((2.5, -1), (2.5, 2))], "Aberto", "10")
    made.node(2.3, 0.5, place="suburb", name="Ponto")
    for number, x in enumerate((0.5, 2.2, 2.6, 9), 1):
        made.node(x, 0.5, addr_place="Vila Um", addr_housenumber=str(number), addr_postcode="01310-100")
    made.node(9, 1, addr_street="Rua Um", addr_housenumber="5", addr_suburb="Dito")
    ends = [made.node(9, y, addr_housenumber=number) for y, number in ((2, "6"), (3, "8"))]
    made.way(*ends, addr_interpolation="even", addr_street="Rua Dois")
    made.relation([made.square(9, 5, 0.1)], building="yes", addr_street="Rua Três", addr_housenumber="9")
    items = read(made.xml())
    assert sorted((each.number, each.street, each.neighbourhood) for each in items.of(AddressPoint)) == [
        *((1, "Vila Um", "Fechado"), (2, "Vila Um", "Ponto"), (3, "Vila Um", ""), (4, "Vila Um", "")),
        *((5, "Rua Um", "Dito"), (6, "Rua Dois", ""), (8, "Rua Dois", ""), (9, "Rua Três", "")),
    ]
    assert items.of(AddressPoint)[0].cep == "01310100"
    assert names(items, FeatureKind.NEIGHBOURHOOD) == ["Fechado", "Ponto"]


@pytest.mark.parametrize(
    ("text", "numbers"),
    [
        *(("12B", [12]), ("1.200", [1200]), ("nº 7", [7]), ("12;14", [12, 14]), ("120-128", [120, 128])),
        *(("120-3", [120]), ("120/3", [120]), ("350, loja 2", [350]), ("s/n", []), ("0", []), ("12 km", [])),
    ],
)
def test_house_numbers(text, numbers):
    assert tags.numbers({"addr:housenumber": text}) == numbers


@pytest.mark.parametrize(
    ("amenity", "name", "kind"),
    [
        *(("kindergarten", "Pingo", "school"), ("school", "Escola de Idiomas", None), ("driving_school", "A", None)),
        *(("hospital", "São Ninguém", "hospital"), ("hospital", "Hospital Veterinário", None)),
        *(("clinic", "UPA Norte", "hospital"), ("clinic", "Sorriso", None), ("clinic", "", None)),
    ],
)
def test_what_is_offered_for_protection(amenity, name, kind):
    assert tags.amenity_kind({"amenity": amenity, "name": name}) == kind


def region(*, closed=True):
    """Vila Serena spans 0 to 10. It has an island, a neighbour to the east, and a far namesake in Minas Gerais."""
    made = Map()
    corners = [made.node(*each) for each in ((0, 0), (10, 0), (10, 10), (0, 10))]
    halves = [made.way(*corners[:3]), made.way(*corners[2:], corners[0]) if closed else 9001]
    made.boundary([*halves, made.square(-3, 0, 1)], "Vila Serena", IBGE_GEOCODIGO="3599999")
    made.boundary([made.square(200, 200, 10)], "Vila Serena", IBGE_GEOCODIGO="3199999")
    for x, y, name in ((5, 5, "Rua Nossa"), (10.5, 5, "Rua Vizinha"), (205, 205, "Rua Mineira")):
        made.street(x, y, name)
        made.node(x, y, amenity="school", name=name, addr_street=name, addr_housenumber="1")
    made.way((9, 1), (10.9, 1), (50, 1), highway="primary", name="Estrada Comprida")
    made.square(8, 8, 40, natural="water")
    return made


def test_a_region_is_cut_by_the_boundary_of_the_town_in_its_state(read, tmp_path):
    items = read(region().pbf(tmp_path), "VILA SERENA")
    assert names(items) == ["", "Rua Nossa"]
    assert (
        [each.street for each in items.of(AddressPoint)] == [each.name for each in items.of(Amenity)] == ["Rua Nossa"]
    )
    road = {each.name: each.shape.bounds[2] for each in items.of(FeatureKind.MAIN_ROAD)}
    assert road == pytest.approx({"Estrada Comprida": -47.8995, "": -47.891})
    assert items.of(FeatureKind.WATER)[0].shape.bounds == pytest.approx((-47.92, -21.92, -47.8895, -21.8895))
    assert "boundary of VILA SERENA" in items.of(Remark)[0].text
    assert names(read(region().xml(), "Vila Serena", "MG")) == ["Rua Mineira"]


def test_a_boundary_that_does_not_close_gives_way_to_what_the_city_has_loaded(read):
    items = read(region(closed=False).xml(), "Vila Serena", extents=(shapely.box(-47.96, -21.96, -47.94, -21.94),))
    assert names(items) == ["Rua Nossa"]
    assert "round the zoning map" in items.of(Remark)[0].text


def test_a_small_file_that_cannot_be_cut_is_taken_whole(read):
    far = (shapely.box(-60, -5, -59, -4),)
    items = read(village().xml(), extents=far)
    assert names(items) == ["Rua São João"]
    assert "lies far from" in items.of(Remark)[0].text
    items = read(region().xml(), "Outra", extents=far)
    assert names(items) == ["Rua Mineira", "Rua Nossa", "Rua Vizinha"]
    assert "all of it was loaded" in items.of(Remark)[0].text
    assert "The city has no name yet" in read(region().xml(), "", "").of(Remark)[0].text


@pytest.mark.parametrize(("name", "state"), [("Outra", "SP"), ("Vila Serena", "BA"), ("Vila Serena", "")])
def test_a_large_file_that_cannot_be_cut_is_refused(tmp_path, monkeypatch, name, state):
    monkeypatch.setattr(cutting, "TOWN_NODES", 10)
    region().pbf(tmp_path)
    extract = Extract(content_of(tmp_path / "made.pbf"), [], float)
    with pytest.raises(PhraseError, match="first load IBGE's address register"):
        cutting.choose(extract, extract.outlines(), name, state, [])


def test_cut_short_and_streetless_files_are_refused(refusal, tmp_path):
    assert refusal(village().pbf(tmp_path)[:-9]).code == "damaged"
    assert "cut short at line 23" in refusal(village().xml()[:-60]).message
    assert refusal('<osm version="0.6"></osm>').code == "no_streets"
    stopped = village().xml().replace(b"</osm>", b"<remark> runtime error: Query timed out </remark></osm>")
    assert refusal(stopped).code == "overpass_failed"


def test_a_crash_of_the_reader_is_a_refusal(refusal, monkeypatch, tmp_path):
    (tmp_path / "dying.py").write_text("import os\nos.kill(os.getpid(), 9)\n")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    monkeypatch.setattr(reading, "_PROGRAM", "dying")
    assert refusal(village().xml()).code == "crashed"


def test_nodes_are_decoded_as_osmium_wrote_them(tmp_path):
    chance = random.Random(1)
    ids = [chance.randint(-(10**6), 14 * 10**9) for _ in range(9000)]
    places = [[chance.randint(-18 * 10**8, 18 * 10**8), chance.randint(-9 * 10**8, 9 * 10**8)] for _ in ids]
    with osmium.SimpleWriter(path := tmp_path / "a.osm.pbf") as writer:
        for node, (x, y) in zip(ids, places, strict=True):
            writer.add_node(osmium.osm.mutable.Node(id=node, location=(x / 10**7, y / 10**7), tags={"a": "b"}))
    found = nodes.joined(list(nodes.batches(path, float)))
    assert found.find(np.array(ids)).tolist() == (np.array(places) / 10**7).tolist()


def test_too_many_nodes_are_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(nodes, "MOST_NODES", 5)
    village().pbf(tmp_path)
    with pytest.raises(PhraseError, match="million points"):
        nodes.joined(nodes.batches(tmp_path / "made.pbf", float))


def test_the_real_sample(read):
    items = read(shared("samples/streets/curitiba-centre.osm.pbf").read_bytes(), "Curitiba", "PR")
    assert set(names(items, FeatureKind.BUILDING)) == {""}
    assert len(items.of(FeatureKind.BUILDING)) > 3270
    assert len(items.of(AddressPoint)) > 9020
    assert ("hospital", "Hospital de Clínicas da UFPR") in [each[:2] for each in items.of(Amenity)]
