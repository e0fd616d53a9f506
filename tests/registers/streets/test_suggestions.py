"""The routes that suggest addresses, for the pages and for programs."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from noiseapp.base.accounts.roles import Scope
from noiseapp.base.core.geometry import Position
from noiseapp.portal.addresses import views
from tests.support.address_register import house, load_register
from tests.support.routes import program

LOOKUP = "/api/v1/addresses/lookup/"


@pytest.fixture
def register(city, settings, tmp_path):
    settings.DATA_DIR = tmp_path
    return load_register()


def suggested(text, client=None):
    return (client or Client()).post("/addresses/", {"q": text}).json()["results"]


def test_a_program_finds_an_address_with_any_key(register):
    first = program(Scope.COMPLAINTS_WRITE).get(LOOKUP, {"q": "r. xv de novembro 120"}).json()["results"][0]
    assert Position(first.pop("lat"), first.pop("lon")).distance_to(house(120, 100)) < 1
    assert first == {
        "street": "Rua Quinze de Novembro",
        "number": "120",
        "neighbourhood": "Centro",
        "precision": "number",
    }
    assert Client().get(LOOKUP, {"q": "acacias"}).status_code == 401


def test_a_program_gets_nothing_where_nothing_is_alike_and_is_told_of_a_bad_question(register):
    client = program("all")
    for text in ("", "zzzzqq wwk 12", "\x00", '"*%'):
        assert client.get(LOOKUP, {"q": text}).json() == {"results": []}
    for query in ({}, {"q": "a" * 201}):
        assert [each["field"] for each in client.get(LOOKUP, query).json()["errors"]] == ["q"]


def test_a_city_with_no_street_file_has_no_suggestions_and_no_script(city):
    assert program("all").get(LOOKUP, {"q": "acacias 20"}).json() == {"results": []}
    assert suggested("acacias 20") == []
    assert "address/box.js" not in Client().get("/").text
    assert "Find by address" not in city.client().get("/staff/limit/").text


@pytest.mark.parametrize(
    ("typed", "number", "rest"),
    [
        ("acacias 120", "120", ""),
        ("rua das acacias, 120, apto 32", "120", "apto 32"),
        ("acacias 120 Bloco B ap. 3 - Centro, 80000-100", "120", "Bloco B ap. 3"),
        ("acacias 120b fundos", "120B", "fundos"),
        ("acacias, nº 120, cent", "120", ""),
        ("acacias 120, calçada em frente ao portão", "120", "calçada em frente ao portão"),
        ("Bar Azul, Rua das Acácias, 120", "120", "Bar Azul"),
        ("rua das acacias apto 32", "", "apto 32"),
        ("rua das acacias quadra 5 lote 3", "", "quadra 5 lote 3"),
        ("rua 15 de novembro 15 sala 15", "15", "sala 15"),
        ("rua 15", "", ""),
        ("rua projetada 3", "", ""),
        ("rua projetada 3, 40, casa 2", "40", "casa 2"),
        ("80000-100", "", ""),
    ],
)
def test_a_suggestion_keeps_what_else_was_typed(register, typed, number, rest):
    first = suggested(typed)[0]
    assert (first["number"], first["rest"]) == (number, rest)


def test_a_pasted_position_stays_where_it_is_and_gets_its_nearest_address(register):
    lat, lon = (round(each, 6) for each in house(62, 8))
    [found] = suggested(f"{lat}, {lon}")
    assert (found["number"], found["lat"], found["lon"], found["precision"]) == ("60", lat, lon, "pasted")


def test_the_public_box_knows_no_site_takes_no_get_and_writes_nothing(register, city, caplog):
    city.complain(address="Rua Secreta, 77", place_name="Bar Sigiloso")
    caplog.set_level("DEBUG")
    with CaptureQueriesContext(connection) as queries:
        assert suggested("Rua Secreta, 77") == suggested("Bar Sigiloso") == []
    assert {each["sql"].split()[0] for each in queries} == {"SELECT"}
    assert "Sigiloso" not in caplog.text
    assert Client().get("/addresses/", {"q": "acacias"}).status_code == 405
    assert Client().post("/addresses/", {"q": "a" * 201}).status_code == 400
    assert suggested("acacias", Client(enforce_csrf_checks=True))


def test_a_network_is_limited_and_its_staff_and_other_networks_are_not(register, city, monkeypatch):
    monkeypatch.setattr(views, "NETWORK_SUGGESTIONS", views.NETWORK_SUGGESTIONS._replace(most=2))
    monkeypatch.setattr(views, "STAFF_SUGGESTIONS", views.STAFF_SUGGESTIONS._replace(most=1))

    def statuses(client, count, **options):
        return [client.post("/addresses/", {"q": "acacias"}, **options).status_code for _ in range(count)]

    assert statuses(Client(), 3) == [200, 200, 429]
    assert statuses(city.client(), 2) == [200, 429]
    assert 200 in [statuses(Client(), 1, REMOTE_ADDR=f"192.0.2.{n}")[0] for n in (1, 2)]  # two may share a count
