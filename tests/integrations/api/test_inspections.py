"""A visit through the API: the pages' rules, verdict and guards."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.nbr10151.structure import OCTAVES
from noiseapp.base.accounts.city import save_city
from noiseapp.base.accounts.services import create_key
from noiseapp.base.audit.models import Entry
from noiseapp.fieldwork.inspections import acknowledgements
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.oversight.privacy import access_log
from tests.support import residents, uploads, visits_by_api as sent
from tests.support.city import SOURCE, at, log
from tests.support.phone import Screen
from tests.support.routes import program
from tests.support.visits_by_api import GROUND, HERE, Visit, reading

LIST = "/api/v1/inspections/"
AS_INSPECTOR = {"inspector": "inspector"}
ROOM = {"placement": "room", "description": "Bedroom", "transmission": "structure", "area_m2": 12, "furnished": True}
ROOM |= {"equipment_reason": "It is the bar's.", "positions": "Three corners.", "positions_kept": True, **HERE}


@pytest.fixture
def visit(city):
    return Visit(city)


def fields(problem):
    return {each["field"] for each in problem["errors"]}


def test_the_pages_and_the_api_give_one_visit_the_same_working_and_verdict(city):
    data, bands = log("22:30", [58] * 100 + [80] * 10 + [59] * 190 + [45] * 300), dict.fromkeys(REQUIRED_BANDS, 40.5)
    stretches = [("total", "22:30:00", "22:35:00"), ("residual", "22:35:00", "22:40:00")]
    stretches += [("intrusive", "22:31:40", "22:31:50")]
    typed = [
        reading("total", 52.4, "23:00", bands=bands | {"500": 52}, weighting="A", lafmax=56),
        reading("residual", 41, "23:20"),
    ]
    second = GROUND | {"description": "Corner"}

    visit = Visit(city, method="detailed")
    path = visit.point()
    visit.put(f"{path}impulses/", sent.IMPULSES)
    recording = visit.send(f"{path}uploads/", uploads=data)["recordings"][0]
    for sound, since, until in stretches:
        why = {"reason": "vehicle"} if sound == "intrusive" else {}
        visit.post(f"recordings/{recording}/marks/", {"sound": sound, "since": since, "until": until, **why})
    path = visit.point(**second)
    for each in typed:
        visit.post(f"{path}readings/", each)

    paged, staff = city.visit(), city.client()
    steps = {"instruments": sent.instruments(city), "weather": sent.WEATHER, "check": sent.FINAL_CHECK}
    steps |= {"source": sent.SOURCE | {"method": "detailed"}}
    screen = Screen(city, inspection=paged)
    for name, body in steps.items():
        screen.enter(name, **body)
    screen.enter("ground", "one", **GROUND).enter("ground", "two", **second)
    screen.enter("recording", parent="one", files={"uploads": ("log.csv", data)}).save()
    for each in stretches:
        uploads.mark(city, paged.points.first().tracks.get(), *each, reason="vehicle")
    screen.enter("impulses", parent="one", **sent.IMPULSES)
    for number, each in enumerate(typed):
        pasted = {"bands": " ".join(map(str, each.get("bands", {}).values()))}
        screen.enter(each["sound"], f"typed-{number}", "two", **each | pasted)
    screen.save()

    preview, on_page = visit.get("preview/"), staff.get(f"/staff/inspections/{paged.pk}/").context["judged"].assessment
    assert preview["calculations"] == on_page.content["calculations"]
    assert preview["verdict"] == on_page.verdict == "exceeds"
    assert [(each["rating_level"], each["limit"]) for each in preview["points"]] == [(63.5, 50), (57.1, 50)]
    concluded = visit.post("conclude/", visit.read() | AS_INSPECTOR, 200)
    assert (concluded["status"], concluded["verdict"]) == ("concluded", "exceeds")
    assert visit.get("preview/") == preview | {"checklist": []}


def test_concluding_needs_the_evidence_that_was_read_and_each_cautions_code(city, visit):
    assert [each["step"] for each in visit.get("preview/")["gaps"]] == ["points"]
    path = visit.point(58.3, 45)
    stale = visit.read()
    visit.put(path, GROUND | {"height": 1.4})
    assert "changed" in visit.post("conclude/", stale | AS_INSPECTOR, 409)["detail"]
    read, row = visit.read(), visit.get("preview/")["checklist"][0]
    assert (row["state"], row["code"]) == ("warns", read["acknowledged"][0])
    assert row["notes"][0]["cure"]
    for codes in ({}, {"acknowledged": read["acknowledged"][1:]}, {"acknowledged": [row["cause"]]}):
        assert row["title"] in visit.post("conclude/", {"seen": read["seen"]} | codes | AS_INSPECTOR, 409)["detail"]
    assert fields(visit.post("conclude/", read | {"acknowledged": None} | AS_INSPECTOR, 400)) == {"acknowledged"}
    assert fields(visit.post("conclude/", read, 400)) == {"inspector"}

    number = visit.post("conclude/", read | AS_INSPECTOR, 200)["report"]
    assert visit.post("conclude/", read | AS_INSPECTOR, 200)["report"] == number
    assert [each.acknowledged for each in acknowledgements.since_last_review(Inspection.objects.get())] == [True]
    assert "through" in Entry.objects.get(action="inspection.concluded").details
    for refused in (visit.put("weather/", sent.WEATHER, 409), visit.delete(path, 409)):
        assert "has ended" in refused["detail"]
    visit.send(f"{path}uploads/", 409, uploads=log("22:00", [50] * 60))
    visit.post("discard/", {"by": "supervisor"}, 409)


def test_where_the_city_requires_review_only_another_supervisor_issues_the_report(city, visit):
    save_city(by=None, review_rule="all")
    city.inspector.roles = ["inspector", "supervisor"]
    city.inspector.save()
    path = visit.point(58.3, 45)
    read, boss = visit.read(), {"supervisor": "supervisor"}
    assert visit.get("preview/")["needs_review"]
    visit.post("approve/", read | boss, 409)
    for way, body in (("withdraw/", AS_INSPECTOR), ("return/", boss | {"reason": "Check the height."})):
        assert visit.post("conclude/", read | AS_INSPECTOR, 200)["report"] is None
        visit.delete(path, 409)
        assert visit.post(way, body, 200)["status"] == "open"
    assert visit.get("record/")["reviews"][-1]["reason"] == "Check the height."
    assert visit.post("conclude/", read | AS_INSPECTOR, 200)["status"] == "submitted"
    visit.post("approve/", read | {"supervisor": "inspector"}, 403)
    visit.post("approve/", read | {"supervisor": "clerk"}, 400)
    visit.post("approve/", {"seen": read["seen"]} | boss, 409)
    assert visit.post("approve/", read | boss, 200)["report"]


def test_a_visit_is_written_only_in_the_name_of_its_own_active_inspector(city, visit):
    start = {"case": visit.case.pk}
    again = visit.client.post(LIST, start | AS_INSPECTOR, "application/json")
    assert (again.status_code, again.json()["id"]) == (200, visit.id)
    assert fields(visit.client.post(LIST, start | {"inspector": "clerk"}, "application/json").json()) == {"inspector"}
    own = visit.client
    visit.client = Client(headers={"Authorization": f"Bearer {create_key('App', ['all'], account=city.supervisor)}"})
    visit.put("weather/", sent.WEATHER, 403)
    visit.client, city.inspector.is_active = own, False
    city.inspector.save()
    visit.post("points/", GROUND, 409)
    assert visit.post("discard/", {"by": "supervisor"}, 200)["status"] == "discarded"


@pytest.mark.one_engine
def test_bad_input_is_refused_on_its_field_and_nothing_is_saved(city, visit):
    path, total = visit.point(), reading("total", 58, "23:00")
    before = visit.get("record/")
    for method, address, body, field in [
        ("put", "instruments/", sent.instruments(city) | {"meter": city.instruments["calibrator"].pk}, "meter"),
        ("put", "final-check/", sent.FINAL_CHECK | {"checked_at": at("20:00").isoformat()}, "checked_at"),
        ("put", "final-check/", sent.FINAL_CHECK | {"checked_at": "2026-03-02T23:50"}, "checked_at"),
        ("put", "weather/", {"precipitation": "none"}, "windscreen"),
        ("put", "source/", sent.SOURCE | {"source_description": "\x01"}, "source_description"),
        ("post", "points/", GROUND | {"placement": ["room"]}, "placement"),
        ("post", "points/", GROUND | {"wall_distance": 1}, "placement_note"),
        ("post", "points/", GROUND | {"height": 10**400}, "height"),
        ("post", "points/", GROUND | {"area_type": "industrial"}, "area_type"),
        ("put", path, ROOM, "placement"),
        ("put", f"{path}impulses/", sent.IMPULSES | {"from_source": False}, "from_source"),
        ("post", f"{path}readings/", total | {"laeq": 55.049}, "laeq"),
        ("post", f"{path}readings/", total | {"laeq": None}, "laeq"),
        ("post", f"{path}readings/", total | {"seconds": 0}, "seconds"),
        ("post", f"{path}readings/", total | {"position": 2}, "position"),
        ("post", f"{path}readings/", total | {"bands": {"63": 40}}, "bands"),
        ("post", f"{path}readings/", total | {"bands": {"low": 40}}, "bands"),
        ("post", f"{path}readings/", total | {"bands": dict.fromkeys(REQUIRED_BANDS, "nan")}, "bands"),
        ("post", f"{path}readings/", total | {"started_at": "2089-01-01T00:00:00Z"}, "started_at"),
    ]:
        assert {each.split(".")[0] for each in fields(getattr(visit, method)(address, body, 400))} == {field}, body
    assert visit.get("record/") == before


def test_a_point_off_the_map_needs_its_type_of_area_and_the_reason(visit):
    far = GROUND | SOURCE.moved(9000, 0)._asdict()
    assert fields(visit.post("points/", far, 400)) == {"area_type"}
    assert fields(visit.post("points/", far | {"area_type": "industrial"}, 400)) == {"area_reason"}
    visit.point(58.3, **far, area_type="industrial", area_reason="Factories all round.")
    [point] = visit.get("preview/")["points"]
    assert (point["verdict"], point["limit"], bool(point["area_doubt"])) == ("acceptable", 60, True)


def test_a_room_is_a_home_and_is_judged_by_its_positions_octaves(visit):
    room = visit.post("points/", ROOM)
    for position in (1, 2, 3):
        for sound, level, hour in (("total", 55, 22), ("residual", 30, 23)):
            body = reading(sound, None, f"{hour}:{position}0", position=position, bands=dict.fromkeys(OCTAVES, level))
            visit.post(f"points/{room['id']}/readings/", body)
    assert (room["setting"], visit.get("preview/")["verdict"]) == ("home", "exceeds")


def test_parts_can_be_changed_and_removed_and_updated_after_sees_it(visit):
    path = visit.point(58.3, 45)
    total = f"readings/{visit.get(path)['readings'][0]['id']}/"
    since = {"updated_after": timezone.now().isoformat()}
    assert visit.client.get(LIST, since).json()["results"] == []
    visit.put(total, reading("total", 48, "23:00"))
    assert [each["id"] for each in visit.client.get(LIST, since).json()["results"]] == [visit.id]
    assert visit.get("preview/")["verdict"] == "acceptable"
    assert visit.put(f"{path}residual-place/", sent.ELSEWHERE)["residual_lat"] == HERE["lat"]
    visit.delete(f"{path}residual-place/")
    assert visit.get(path)["residual_lat"] is None

    photo = f"photos/{visit.send('photos/', photo=residents.photo(), subject='source')['id']}/"
    display = encode_multipart(BOUNDARY, {"photo": SimpleUploadedFile("a.jpg", residents.photo())})
    assert visit.client.put(f"{visit.address}{total}photo/", display, MULTIPART_CONTENT).json()["has_photo"]
    for each in (photo, f"{total}photo/"):
        assert visit.get(each).startswith(b"\xff\xd8")
        assert residents.DEVICE.encode() not in visit.get(each)
        visit.delete(each)
        visit.get(each, 404)
    visit.delete(total)
    assert [each["sound"] for each in visit.get(path)["readings"]] == ["residual"]
    visit.delete(path)
    assert visit.get("record/")["points"] == []


def test_a_home_is_shown_only_with_personal_data_and_the_look_is_logged(city, visit):
    path = visit.point(58.3, 45, setting="home", description="Rua Ypsilanti, 9")
    access_log.entries().delete()
    plain = program("inspections_read")
    for address in (LIST, visit.address):
        assert not any(each in plain.get(address).text for each in ("Ypsilanti", "A band.", "lat"))
    assert {plain.get(visit.address + each).status_code for each in ("record/", "preview/", path)} == {403}
    assert not access_log.entries().exists()
    assert visit.get("record/")["points"][0]["description"] == "Rua Ypsilanti, 9"
    assert [json.loads(each.details)["what"] for each in access_log.entries(visit.case.complaints.get())] == ["home"]
    Visit(city).get(path, 404)


def test_the_list_filters_and_makes_as_many_queries_for_one_as_for_several(city):
    client, first = program("inspections_read"), city.document()

    def listed(**filters):
        with CaptureQueriesContext(connection) as queries:
            return [each["report"] for each in client.get(LIST, filters).json()["results"]], len(queries)

    listed()
    few = listed()[1]
    second, unfinished = city.document(), city.visit()
    assert listed() == ([None, second.number, first.number], few)
    assert listed(verdict="exceeds", inspector="inspector")[0] == [second.number, first.number]
    assert listed(status="open")[0] == listed(case=unfinished.case_id)[0] == [None]
    assert listed(report=first.number)[0] == [first.number]


def test_nothing_heard_closes_the_case_only_when_asked_and_nothing_is_under_way(visit):
    def quiet(**more):
        body = {"at": timezone.now().isoformat(), **AS_INSPECTOR, **more}
        return visit.client.post(f"/api/v1/cases/{visit.case.pk}/nothing-heard/", body, "application/json").json()

    path = visit.point()
    assert "under way" in quiet(close=True)["stays_open_because"]
    visit.delete(path)
    assert fields(quiet(lat=-22.2)) == {"lon"}
    assert quiet()["case_status"] == "inspecting"
    assert quiet(close=True)["case_status"] == "closed"
    assert visit.case.quiet_visits.count() == 1
