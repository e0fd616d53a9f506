"""What the measuring screen starts from: the kit, the site to confirm, ready descriptions and the last visit."""

import json
import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import translation

from noiseapp.cases import merging, services as cases
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import corrections, last_visit, services as inspections
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.offline import packing
from noiseapp.oversight.privacy import access_log
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import addresses
from noiseapp.registers.zoning.models import Address
from tests.fieldwork.offline.phone import assigned
from tests.support import placing
from tests.support.city import SOURCE, at, run_jobs
from tests.support.phone import Screen
from tests.support.privacy import ANSWERS

HOME = {"setting": "home", "description": "Quintal da Ypsilanti", "east": 73, "north": -58}


def pack(city):
    return city.client().get("/staff/offline/pack/2/").json()


def stop(city, case, query=""):
    return city.client().get(f"/staff/offline/stops/{case.pk}/{query}").json()["stop"]


def looks(case):
    return {json.loads(each.details)["what"] for each in access_log.entries(case.complaints.first())}


def reported(city, *more_points, case=None, **values):
    """A case whose signed report exceeds the limit at its first point, assigned again."""
    visit = city.visit(case, **values)
    city.point(visit, 58.3, 45, description="Rua Um, 1, na calçada", position_error=4)
    for number, place in enumerate(more_points):
        city.type(city.point(visit, **place), "total", 40, f"23:3{number}", seconds=60)
    city.conclude(visit)
    run_jobs()
    cases.assign(visit.case, city.inspector, by=city.supervisor)
    return visit.case


def test_the_kit_is_what_the_inspector_last_carried_and_no_evidence(city):
    assert pack(city)["kit"] == {}
    visit = city.visit(adjusted_to=93.8, extension_cable=True, precipitation="rain")
    city.point(visit, height=1.4)
    city.point(visit, height=3.5, east=30)
    city.visit(adjusted_at=at("20:00"), adjusted_to=114)  # it arrived later, from a phone that had no signal
    chosen = {kind: str(city.instruments[kind].pk) for kind in ("meter", "calibrator")}
    usual = {"extension_cable": "on", "adjusted_to": "93.8", "windscreen": "True", "height": "1.4"}
    assert pack(city)["kit"] == chosen | usual


def test_the_kit_has_no_instrument_out_of_service_and_no_level_of_another_pair(city):
    second = Instrument.objects.get(pk=city.instruments["calibrator"].pk)
    second.pk, second.serial = None, "second"
    second.save()
    city.visit(adjusted_at=at("20:00"), adjusted_to=93.8)
    city.visit(calibrator=second, adjusted_to=114)
    assert pack(city)["kit"]["adjusted_to"] == "114"
    Instrument.objects.filter(pk=second.pk).update(in_service=False)
    kit = pack(city)["kit"]
    assert (kit["calibrator"], kit["adjusted_to"]) == (str(city.instruments["calibrator"].pk), "93.8")
    Instrument.objects.filter(pk=city.instruments["meter"].pk).update(in_service=False)
    assert set(pack(city)["kit"]) == {"calibrator", "windscreen"}


def test_a_correction_and_a_colleague_s_visit_are_not_the_kit(city):
    correction = corrections.begin(reported(city).inspections.get(), "A slip.", by=city.inspector)
    inspections.record(correction, by=city.inspector, adjusted_to=114)
    handed = city.visit(adjusted_at=at("22:00"), adjusted_to=104)
    Inspection.objects.filter(pk=handed.pk).update(begun_by=city.supervisor)
    assert pack(city)["kit"]["adjusted_to"] == "94"


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_a_resident_s_address_is_confirmed_as_offered_but_its_position_only_with_a_tick(city, language):
    placing.load()
    case = assigned(
        city, address="r. bigornas 100 ap 3 ao lado da minha casa", place_name="bar do zé", lat=-22.2, lon=-48.5
    )
    with translation.override(language):
        [offered] = packing.pack(city.inspector)["visits"]
    assert (offered["name"], offered["site_done"], offered["site_warning"]) == (placing.ADDRESS, False, "")
    screen = Screen(city, case).enter("site", **offered["site_values"])
    assert list(screen.refused()) == ["position_confirmed"]
    assert not Site.objects.get().confirmed
    screen.enter("site", position_confirmed="on").save()
    site = Site.objects.get()
    assert (site.name, site.address, site.neighbourhood, site.confirmed) == ("", placing.ADDRESS, "Centro", True)
    assert site.position.distance_to(placing.THERE) < 3
    assert stop(city, case)["site_done"]


def test_a_looked_up_position_goes_when_the_address_is_changed(city):
    placing.load()
    case = assigned(city, address=placing.ADDRESS)
    screen = Screen(city, case).enter("site", **stop(city, case)["site_values"] | {"address": placing.OTHER})
    assert set(screen.refused()) == {"lat", "lon"}


def test_a_confirmed_site_with_no_position_offers_its_looked_up_one(city):
    placing.load()
    case = assigned(city)
    sites.save_site(case.site, by=city.inspector, name="Bar", address=placing.ADDRESS)
    offered = stop(city, case)
    assert (offered["name"], offered["site_done"]) == ("Bar", False)
    assert list(Screen(city, case).enter("site", **offered["site_values"]).refused()) == ["position_confirmed"]


def test_a_complainant_s_name_is_neither_offered_nor_saved(city):
    words = {"address": "Rua Bahia Ana Lima", "neighbourhood": "Centro Ana Lima", "place_name": "Bar Ana Lima"}
    offered = stop(city, case := assigned(city, name="Ana Lima", **words))
    assert ({*offered["site_values"].values()}, offered["site_name_offer"]) == ({""}, "")
    screen = Screen(city, case).enter("site", name="Bar Ana Lima", address="Rua Bahia, 1", **SOURCE._asdict())
    assert list(screen.refused()) == ["name"]
    assert ("contact" in looks(case), Site.objects.get().confirmed) == (True, False)


def test_an_address_that_may_be_the_resident_s_own_is_warned_of(city):
    offered = stop(city, assigned(city, address="moro na Rua Bahia 45"))
    assert offered["site_values"]["address"] == "Rua Bahia"
    assert "may not be the address" in offered["site_warning"]
    assert "complained" not in offered["site_warning"]  # the owner may be looking on


def test_a_business_s_name_is_offered_only_outside_the_pack_and_is_logged(city):
    case = assigned(city, place_name="Bar do Zé")
    assert "Bar do Z" not in json.dumps(pack(city), ensure_ascii=False)
    assert (stop(city, case)["site_name_offer"], looks(case)) == ("Bar do Zé", {"place"})


@pytest.mark.parametrize("language", ["en", "pt-br"])
@pytest.mark.parametrize(
    "address", ["Rua Bahia, 45", "Avenida Brasil, 1200 - Centro", "Rua 12, Quadra 5 Lote 3", "Rua Bahia"]
)
def test_a_ready_description_shares_no_saved_type_of_area_with_another_place(city, language, address):
    with translation.override(language):
        offers = packing.pack(city.inspector)["patrol"]["point_offers"]
    texts = [address, *(each.format(address=address) for each in offers)]
    for text in texts:
        addresses.save(Address(), by=city.inspector, address=text, area_type="industrial", **SOURCE._asdict())
    assert [[each.address for each in addresses.entries_for(text, SOURCE)] for text in texts] == [
        [each] for each in texts
    ]


def test_the_last_visit_comes_back_without_its_evidence_and_the_forms_take_it(city):
    case = reported(city)
    last = pack(city)["visits"][0]["last"]
    [point] = last["points"]
    assert (last["on"], last["number"], last["verdict"]) == (
        "2 Mar 2026",
        Document.objects.get().number,
        "Exceeds the limit",
    )
    assert (point["part"], point["level"], point["limit"], last["withheld"]) == ("ground", "58.1 dB", "50 dB", 0)
    source = {"source_kind": "music", "source_description": "A band.", "source_height": "1.5", "method": "simplified"}
    assert last["source"]["values"] == source | {"objective": "follow_up"}
    screen = Screen(city, case).enter("ground", "p", **point["values"]).enter("source", **last["source"]["values"])
    assert set(screen.refused()) == {"operation", "tone_perceived", "impulses_perceived"}
    new, old = (each.points.get() for each in case.inspections.all())
    assert (new.description, new.height, new.position.distance_to(old.position) < 0.1) == (old.description, 1.3, True)


def test_a_room_comes_back_without_what_was_measured_or_attested_in_it(city):
    room = {"placement": "room", "transmission": "air", "area_m2": 12, "furnished": True, "equipment_reason": "A bar."}
    visit = city.visit()
    point = city.point(visit, height=None, wall_distance=None, reverberation_time=0.5, facade_difference=12, **room)
    for position in (1, 2, 3):
        city.type(point, "total", 30, f"23:0{position}", seconds=60, position=position)
    city.conclude(visit)
    [back] = stop(city, visit.case, "?repeat")["last"]["points"]
    assert {"reverberation_time", "facade_difference", "positions_kept"} & back["values"].keys() == set()
    assert Screen(city, visit.case).enter(back["part"], "p", **back["values"]).save().inspection.points.get().is_room


def test_the_last_visit_is_the_last_report_in_force_of_the_site_or_of_one_merged_into_it(city):
    case, kept = reported(city), sites.save_site(Site(), by=city.inspector, address="Rua Nove, 9")
    assert last_visit.sites_with_one([case.site_id, kept.pk]) == {case.site_id}
    merging.merge(case.site, kept, by=city.supervisor)
    first = Document.objects.get()
    assert (stop(city, case)["last"]["number"], last_visit.sites_with_one([kept.pk])) == (first.number, {kept.pk})
    second = city.conclude(corrections.begin(first.inspection, "A slip.", by=city.inspector))
    assert stop(city, case)["last"]["number"] == first.number
    run_jobs()
    assert stop(city, case)["last"]["number"] == second.number
    Document.objects.filter(pk=second.pk).update(annulled_at=at("2026-03-03T09:00"))
    assert (stop(city, case)["last"], last_visit.sites_with_one([kept.pk])) == (None, set())


def test_canary_a_home_reaches_the_phone_only_on_request_and_is_logged(city):
    beside = HOME | {"setting": "public", "description": "Calçada da Varandaqk", "east": 80}
    named = {"description": "Perto de Quitéria Zambujeiro", "east": -40}
    case = city.complain(**ANSWERS | {"neighbourhood": ""}).filing.case
    reported(city, HOME, beside, named, case=case, source_description="Heard from Quartinhozw.")
    home = SOURCE.moved(73, -58)
    canaries = f"Ypsilanti|Varandaqk|Quartinhozw|Zambujeiro|{f'{abs(home.lat):.7f}'[:-3]}"
    theirs = "Vizinhoxq|Xilogravura|Wzorro|qzambu|97431"
    for sent in (pack(city)["visits"][0], stop(city, case)):
        assert re.findall(f"{canaries}|{theirs}", json.dumps(sent, ensure_ascii=False)) == []
        assert (len(sent["last"]["points"]), sent["last"]["withheld"], looks(case)) == (2, 2, set())
    last = stop(city, case, "?repeat")["last"]
    assert len(set(re.findall(canaries, json.dumps(last, ensure_ascii=False)))) == 5
    assert (len(last["points"]), last["withheld"], looks(case)) == (4, 0, {"home"})
    assert [each["values"]["setting"] for each in last["points"] if "Varandaqk" in str(each)] == ["home"]


def test_a_stop_names_the_inspector_s_own_fresh_visit(city):
    case = assigned(city)
    inspections.start(case, by=city.supervisor)
    assert stop(city, case)["inspection"] is None
    assert inspections.start(case, by=city.inspector).pk == stop(city, case)["inspection"]


def test_a_further_stop_only_asks_which_maps_are_in_force(city):
    client = city.client()

    def queries():
        client.get("/staff/offline/pack/2/")
        with CaptureQueriesContext(connection) as made:
            client.get("/staff/offline/pack/2/")
        return [
            each["sql"].partition(" FROM ")[2][:40] for each in made if not re.search("streetfile|zoning_", each["sql"])
        ]

    reported(city)
    assigned(city, name="Ana Lima")
    few = queries()
    for _more in range(3):
        reported(city)
        assigned(city, name="Ana Lima")
    assert queries() == few
