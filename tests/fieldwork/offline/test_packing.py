"""What reaches the phone."""

import re

from noiseapp.registers.sites import services as sites
from tests.fieldwork.offline.phone import assigned


def pack(city):
    return city.client().get("/staff/offline/pack/2/")


def test_the_pack_holds_assigned_visits_and_nothing_of_the_complainant(city):
    told = {"name": "SECRET Ana", "email": "SECRET@example.org", "phone": "14999990000", "lat": -22.2512, "lon": -48.5}
    case = assigned(city, address="Rua Sete, 7", place_name="SECRET over my flat", description="SECRET", **told)
    city.complain(address="Rua Oito, 8")
    reply = pack(city)
    [visit] = reply.json()["visits"]
    assert (visit["case"], visit["reported_address"]) == (case.pk, "Rua Sete, 7")
    assert re.findall(r"SECRET|14999990000|22[.,]2512|Oito", reply.text) == []


def test_the_pack_warns_of_a_small_business_that_is_owed_guidance(city):
    for small in (True, False):
        sites.save_site(assigned(city).site, by=city.inspector, address=f"Rua {small}, 1", small_business=small)
    assert [each["owed_guidance"] for each in pack(city).json()["visits"]] == [True, False]


def test_the_pack_says_which_instruments_are_unfit(city):
    unfit = {each["id"]: "2026-03-04" in each["unfit_on"] for each in pack(city).json()["instruments"]}
    assert [unfit[city.instruments[name].pk] for name in ("meter", "calibrator", "lapsed")] == [False, False, True]


def test_the_app_is_the_same_for_everyone_and_all_its_files_exist(city, client):
    page = city.client().get("/offline/").text
    assert page == client.get("/offline/").text
    assert [each for each in (city.inspector.name, "csrf", "2026-", "Vila Serena") if each in page] == []
    files = re.findall(r'"(/static/[^"]+)"', client.get("/offline/worker.js").text)
    icons = [each["src"] for each in client.get("/offline/manifest.webmanifest").json()["icons"]]
    assert {"/static/js/offline/app.js", "/static/css/page.css"} <= set(files)
    assert {client.head(each).status_code for each in files + icons} == {200}


def test_a_visit_that_was_begun_without_taking_its_case_is_packed_too(city):
    taken, begun = assigned(city), city.visit().case
    city.visit(taken)
    assert [(each["case"], each["begun"]) for each in pack(city).json()["visits"]] == [
        (taken.pk, True),
        (begun.pk, True),
    ]
