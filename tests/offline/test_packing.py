"""What reaches the phone."""

import re

from noiseapp.places import services as places
from tests.offline.phone import assigned
from tests.support.city import SOURCE


def pack(city):
    return city.client().get("/staff/offline/pack/")


def test_the_pack_holds_assigned_visits_and_nothing_of_the_complainant(city):
    told = {"name": "SECRET Ana", "email": "SECRET@example.org", "phone": "14999990000", "lat": -22.2512, "lon": -48.5}
    case = assigned(city, address="Rua Sete, 7", place_name="SECRET over my flat", description="SECRET", **told)
    city.complain(address="Rua Oito, 8")
    reply = pack(city)
    [visit] = reply.json()["visits"]
    assert (visit["case"], visit["reported_address"], len(visit["limits"])) == (case.pk, "Rua Sete, 7", 6)
    assert re.findall(r"SECRET|14999990000|22[.,]2512|Oito", reply.text) == []


def test_the_limits_cover_the_zones_near_the_site_by_day_and_night(city):
    site = assigned(city).site
    places.save_site(site, by=city.inspector, address="Rua Um, 1", **SOURCE._asdict())
    [area] = pack(city).json()["visits"][0]["limits"]
    assert [(each["end"], each["limit"]) for each in area["stretches"][:2]] == [
        ("2026-03-03T22:00:00", "55.0 dB (daytime)"),
        ("2026-03-04T07:00:00", "50.0 dB (night-time)"),
    ]
    places.save_site(site, by=city.inspector, address="Rua Um, 1", **SOURCE.moved(-450, 0)._asdict())
    areas = pack(city).json()["visits"][0]["limits"]
    assert [each["stretches"][0]["limit"] for each in areas] == ["55.0 dB (daytime)", "60.0 dB (daytime)"]


def test_the_pack_warns_of_a_small_business_that_is_owed_guidance(city):
    for small in (True, False):
        places.save_site(assigned(city).site, by=city.inspector, address=f"Rua {small}, 1", small_business=small)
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
