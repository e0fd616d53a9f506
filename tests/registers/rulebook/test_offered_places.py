"""Schools and hospitals of the street files become protected places only when accepted. All are fictional."""

import re
from html import unescape

import pytest

from noiseapp.base.core.geometry import Position
from noiseapp.registers.rulebook import offered_places
from noiseapp.registers.rulebook.models import Receiver
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, Amenity, FileKind

PAGE = "/staff/streets/places/"
HERE = Position(-25.43, -49.27)
DAY = {"valid_from": "2026-03-01"}


def place(kind, name, east):
    return Amenity(kind, name, "Rua Fictícia, 10", *HERE.moved(east, 0))


SCHOOL, HOSPITAL = place("school", "Escola Municipal São José", 0), place("hospital", "Hospital <b>Fictício</b>", 10)


@pytest.fixture
def supervisor(city):
    street = AddressPoint("RUA FICTICIA", 10, "", "", *HERE)
    loading.install(FileKind.OSM, [street, SCHOOL, HOSPITAL])
    again = [place("school", "ESCOLA SAO JOSE", 120), place("school", "EMEF", 20)]
    loading.install(FileKind.CNEFE, [street, *again, place("school", "Creche Girassol", 90)])
    return city.client("supervisor")


def names():
    return [each.name for each in offered_places.offered()]


def test_a_place_that_both_files_have_is_offered_once_and_protects_nothing_yet(supervisor):
    assert (names(), Receiver.objects.count()) == ([HOSPITAL.name, "Creche Girassol", SCHOOL.name], 0)
    assert "<b>" not in supervisor.get(PAGE).text


def test_a_ticked_place_is_saved_once_however_often_it_is_sent(supervisor):
    for _ in range(2):
        supervisor.post(PAGE, DAY | {"places": offered_places.code(SCHOOL)})
    saved = Receiver.objects.get()
    assert (saved.name, saved.kind, str(saved.valid_from)) == (SCHOOL.name, "school", "2026-03-01")
    assert names() == [HOSPITAL.name, "Creche Girassol"]


def test_all_means_those_that_the_page_showed(supervisor):
    supervisor.post(PAGE, DAY | {"all": "on", "shown": [offered_places.code(each) for each in (SCHOOL, HOSPITAL)]})
    assert names() == ["Creche Girassol"]


def test_a_refusal_keeps_the_ticks(supervisor):
    page = supervisor.post(PAGE, {"places": offered_places.code(SCHOOL)}).text
    assert (page.count(" checked"), Receiver.objects.count()) == (1, 0)
    assert "Tick the places" in supervisor.post(PAGE, DAY).text


def test_a_place_can_be_checked_on_the_map_first(supervisor):
    review = unescape(re.search(r'href="([^"]*\?offered=school[^"]*)"', supervisor.get(PAGE).text)[1])
    assert supervisor.get(review).context["form"].initial["name"] == "Creche Girassol"
    assert "name" not in supervisor.get(review + "9").context["form"].initial


def test_neighbours_are_told_apart_and_nameless_places_come_last_and_take_their_address(city):
    nameless = [place("hospital", "", east)._replace(address="RUA FICTICIA, 10") for east in (0, 100, 200)]
    schools = [
        place("school", f"Escola Municipal de Ensino Infantil {name}", 60 * len(name)) for name in ("Sol", "Mares")
    ]
    street = AddressPoint("RUA FICTICIA", 10, "", "", *HERE)
    loading.install(FileKind.CNEFE, [street, *nameless, HOSPITAL, *schools])
    assert names() == [HOSPITAL.name, schools[1].name, schools[0].name, "", ""]
    city.client("supervisor").post(PAGE, DAY | {"places": offered_places.code(nameless[1])})
    assert Receiver.objects.get().name == "Health establishment – Rua Ficticia, 10"
