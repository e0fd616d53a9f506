"""What the phone keeps and sends, through the functions that its screens call, against the real server."""

import base64
from uuid import uuid4

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import Error

from noiseapp.base.accounts import services as accounts
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import points
from noiseapp.fieldwork.inspections.models import Inspection, Point, Reading
from noiseapp.fieldwork.offline import tickets
from tests.fieldwork.offline.phone import position
from tests.journeys import night as nights
from tests.journeys.night import DELIVERY, confirmed
from tests.staff.test_crest_and_key import picture
from tests.support.city import at
from tests.support.processes import wait_for

pytestmark = pytest.mark.one_engine
night = nights.night
#: Stores drafts and files as they are, past the app's own code.
PLANT = """async ([drafts, files]) => {
  const opening = indexedDB.open("noiseapp", 1);
  await new Promise((done) => (opening.onsuccess = done));
  const writing = opening.result.transaction(["drafts", "files"], "readwrite");
  for (const draft of drafts) writing.objectStore("drafts").put(draft, draft.id);
  for (const [id, bytes] of Object.entries(files)) {
    writing.objectStore("files").put(new Blob([Uint8Array.from(atob(bytes), (each) => each.charCodeAt())]), id);
  }
  await new Promise((done) => (writing.oncomplete = done));
}"""
PHOTO = base64.b64encode(picture("green", "JPEG")).decode()


def case_at(night, name):
    """It was opened early in the evening."""
    night.wait_until("20:00")
    case = confirmed(night.city, name)
    night.wait_until("23:30")
    return case


def entry(part, key=None, parent="", files=None, **values):
    return {"key": key or part, "part": part, "parent": parent, "values": values, "files": files or {}}


def kit(city, adjusted_at="2026-03-02T23:00"):
    chosen = {kind: str(city.instruments[kind].pk) for kind in ("meter", "calibrator")}
    return entry("instruments", adjusted_to="94", adjusted_at=adjusted_at, **chosen)


def point(key="p", **values):
    usual = {"setting": "public", "description": "Calçada", "height": "1,3", "wall_distance": "3"} | position(20)
    return entry("ground", key, **usual | values)


def total(laeq="58,3", key="t", **values):
    return entry("total", key, "p", **{"started_at": "2026-03-02T23:10:00", "minutes": "5", "laeq": laeq} | values)


def nothing_heard(night, case, time="23:20", **more):
    ticket = tickets.issue(night.city.inspector, case.pk)
    values = {"at": f"2026-03-02T{time}"} | more
    return night.call("record", {"case": case.pk, "ticket": ticket, "part": "quiet", "values": values})


def states(night, draft):
    """The site is left out, as the server has it before the visit begins."""
    return {each["key"]: each["state"] for each in night.call("readVisit", draft)["entries"] if each["key"] != "site"}


def sent(night):
    return [(draft["case"], [each["key"] for each in draft["entries"]]) for draft in night.network.drafts]


def open_case(night, case, more=""):
    return night.call("openVisit", f"case={case.pk}{more}")


def saved(night, draft, *entries):
    night.call("confirm", draft, *entries)
    assert night.call("settle", draft), night.call("readVisit", draft)["problems"]
    night.call("refresh", draft)


def to_the_app(night, stops=1):
    night.set_out(stops)
    night.page.goto("/visit/#lost")


def test_records_arrive_once_and_in_the_order_in_which_they_were_made(night):
    first, second = (case_at(night, name) for name in ("Bar Azul", "Bar Verde"))
    with night.phone():
        to_the_app(night, 2)
        night.network.off()
        assert not nothing_heard(night, first, "22:00")["sent"]
        nothing_heard(night, first, "22:00")  # a double tap
        one, other = open_case(night, first), open_case(night, second)
        night.call("confirm", one, kit(night.city), point())
        night.call("confirm", other, kit(night.city), point(height="muito"), total())
        night.call("confirm", one, total())
        night.call("confirm", one, point(description="Em frente"))
        nothing_heard(night, second)
        assert not night.call("settle", one)
        assert night.call("readVisit", one)["sync"] == "waiting"
        remembered = night.call("readVisit", other)["pack"]["kit"]
        assert (remembered["adjusted_to"], remembered["height"], "adjusted_at" in remembered) == ("94", "1,3", False)

        night.network.on()
        night.network.lose_a_reply()
        wait_for(lambda: night.call("sync.sendDrafts") == ["signal"])
        night.network.on()
        assert night.call("settle", one)
        assert sent(night) == [
            (first.pk, ["quiet"]),
            (first.pk, ["quiet"]),
            (first.pk, ["instruments", "p"]),
            (second.pk, ["instruments", "p", "t"]),
            (first.pk, ["t"]),
            (second.pk, ["quiet"]),
        ]
        assert states(night, other) == {"instruments": "saved", "p": "refused", "t": "waiting"}
        visit = night.call("readVisit", other)
        assert (visit["sync"], [each["field"] for each in visit["problems"]]) == ("refused", ["height"])
        saved(night, other, point())
    assert [each.quiet_visits.count() for each in (first, second)] == [1, 1]
    readings = Reading.objects.order_by("pk").values_list("point__inspection__case", "point__description")
    assert list(readings) == [(first.pk, "Em frente"), (second.pk, "Calçada")]


@pytest.mark.full
def test_hearing_nothing_does_not_close_a_case_ahead_of_a_visit_that_needs_a_correction(night):
    case = case_at(night, "Bar Azul")
    with night.phone():
        to_the_app(night)
        draft = open_case(night, case)
        night.call("confirm", draft, kit(night.city), point(height="muito"))
        assert not nothing_heard(night, case, close="on")["sent"]
        assert not case.quiet_visits.exists()
        saved(night, draft, point())
        wait_for(case.quiet_visits.exists, 15)
    assert (Case.objects.get().closed_at, Point.objects.get().inspection.is_open) == (None, True)


def test_only_what_was_confirmed_is_sent_and_an_edit_on_its_way_is_not_called_saved(night):
    case = case_at(night, "Bar Azul")
    with night.phone():
        to_the_app(night)
        draft = open_case(night, case)
        saved(night, draft, kit(night.city), point())

        reply = night.network.hold_a_reply()
        night.call("confirm", draft, total("58,3"))
        wait_for(Reading.objects.exists)
        night.call("confirm", draft, total("61"))
        night.call("keep", draft, total("7"))
        night.network.off()
        reply.set()
        assert not night.call("settle", draft)
        night.network.on()
        assert night.call("settle", draft)
        night.call("refresh", draft)
        typing = night.call("readVisit", draft)["entries"][-1]
        assert (typing["state"], typing["recorded"], typing["values"]["laeq"]) == ("typing", True, "7")
        assert Reading.objects.get().laeq == 61

        night.call("revert", draft, "t")
        assert set(states(night, draft).values()) == {"saved"}
        assert night.call("store.readDrafts")[0]["entries"] == []

        # The phone cannot know that the server has the second point, and removes it all the same.
        night.network.lose_a_reply()
        night.call("confirm", draft, point("q", description="Esquina"))
        wait_for(lambda: Point.objects.count() == 2)
        night.call("remove", draft, "q")
        night.call("remove", draft, "p")
        assert list(states(night, draft)) == ["instruments"]
        night.network.on()
        assert night.call("settle", draft)
    assert (Point.objects.count(), Reading.objects.count()) == (0, 0)


@pytest.mark.full
def test_newer_work_from_elsewhere_is_replaced_only_on_request(night):
    case = case_at(night, "Bar Azul")
    with night.phone():
        to_the_app(night)
        draft = open_case(night, case)
        saved(night, draft, kit(night.city), point())
        for ending, left in (("withdraw", "No escritório"), ("overrule", "No celular")):
            night.call("keep", draft, point(description="No celular"))
            points.change_point(Point.objects.get(), by=night.city.inspector, description=f"No escritório {ending}")
            night.call("refresh", draft)
            night.call("confirm", draft, point(description="No celular"))
            assert not night.call("settle", draft)
            (problem,) = night.call("readVisit", draft)["problems"]
            night.call(ending, draft, "p" if ending == "withdraw" else [problem["code"]])
            assert night.call("settle", draft)
            assert Point.objects.get().description.startswith(left)
            assert night.call("readVisit", draft)["entries"][-1]["values"]["description"].startswith(left)


@pytest.mark.full
def test_a_case_leads_to_the_visit_under_way_and_to_no_other(night):
    city, case = night.city, case_at(night, "Bar Azul")
    with night.phone() as page:
        to_the_app(night)
        night.call("fetching.refreshPack")
        night.network.asked.clear()
        first = open_case(night, case)
        assert not [path for path in night.network.asked if "/stops/" in path or "/visits/" in path]
        assert open_case(night, case) == first
        saved(night, first, kit(city))
        assert open_case(night, case) == first  # though the pack is older than the inspection

        inspections.discard(Inspection.objects.get(), by=city.inspector)
        begun = city.visit(case, checked_at=at("23:29"))
        city.point(begun, 58.3, 45)
        night.wait_until("23:40")
        second = open_case(night, case)
        assert (second != first, night.call("readVisit", second)["inspection"]) == (True, begun.pk)
        assert night.call("openVisit", f"inspection={begun.pk}") == second

        city.conclude(begun)
        night.network.on()
        night.network.go_at(lambda method, path: "/pack/" in path, delivered=False)
        page.goto(f"/staff/inspections/{begun.pk}/?signed")
        wait_for(lambda: night.network.signal == "off")
        page.goto("/visit/#lost")
        third = open_case(night, case)
        assert (third not in (first, second), states(night, third)) == (True, {})

        night.network.on()
        saved(night, third, kit(city, "2026-03-02T23:39"), point())
        night.wait_until("2026-03-03T05:00")
        fourth = open_case(night, case)
        assert (fourth != third, states(night, fourth)) == (True, {})
        assert open_case(night, case) == fourth
        saved(night, fourth, kit(city, "2026-03-03T04:59"))
        assert night.call("readVisit", fourth)["inspection"] != night.call("readVisit", third)["inspection"]

        fifth = open_case(night, case, "&new")
        assert (fifth != fourth, open_case(night, case, "&new"), open_case(night, case)) == (True, fifth, fifth)
        for address in ("case=999999", "inspection=999999", "case=abc"):
            with pytest.raises(Error, match="não existe"):
                night.call("openVisit", address)


@pytest.mark.full
def test_a_place_found_on_patrol_makes_one_case_though_its_reply_is_lost(night):
    with night.phone():
        to_the_app(night, 0)
        draft = night.call("openVisit", "here")
        assert night.call("openVisit", "here") == draft
        night.call("confirm", draft, kit(night.city))
        assert (night.call("settle", draft), sent(night)) == (False, [])
        night.network.lose_a_reply()
        night.call("confirm", draft, entry("site", name="Bar Novo", address="Rua Nova, 1", **position(0)))
        wait_for(Case.objects.exists)
        night.network.on()
        saved(night, draft, point())
        case = Case.objects.get()
        assert (open_case(night, case), night.call("openVisit", "here") != draft) == (draft, True)
    assert (sent(night)[0], case.inspections.get().points.count()) == ((None, ["site", "instruments"]), 1)


def test_a_logout_leaves_only_what_the_server_lacks_and_only_for_its_inspector(night):
    city, case = night.city, case_at(night, "Bar Azul")
    accounts.save_user(city.staff["clerk"], by=None, roles=["inspector"])
    with night.phone() as page:
        to_the_app(night)
        draft = open_case(night, case)
        saved(night, draft, kit(city), point(description="Quintal da vizinha"))
        night.call("keep", draft, total("66,6"))
        accounts.change_password(city.inspector, "a new long password")
        night.call("confirm", draft, total("55,5", "u", started_at="2026-03-02T23:20:00"))
        assert not night.call("settle", draft)
        assert night.call("readVisit", draft)["sync"] == "login"
        assert "vizinha" in night.stored()

        night.log_in("clerk")
        night.sees("sem sinal: 0")
        stored = night.stored()
        assert [each in stored for each in ("66,6", "55,5", "vizinha", "Bar Azul")] == [True, True, False, False]
        page.goto("/visit/#lost")
        assert night.call("listRecords") == []
        with pytest.raises(Error, match="não está mais neste celular"):
            night.call("openVisit", f"draft={draft}")
        assert (night.call("sync.sendDrafts"), Reading.objects.count()) == (["login"], 0)

        night.log_in(password="a new long password")
        wait_for(Reading.objects.exists)
        page.goto("/visit/#lost")
        assert open_case(night, case) == draft
        night.call("refresh", draft)
        assert states(night, draft) == {"instruments": "saved", "p": "saved", "u": "saved", "t": "typing"}
        night.call("revert", draft, "t")
        night.log_out()
        assert night.call("store.readDrafts") == []
        assert [each in night.stored() for each in ("vizinha", "Bar Azul", "/staff/")] == [False] * 3


@pytest.mark.full
def test_a_ticket_delivers_after_the_session_and_a_failing_case_holds_up_no_other(night):
    first, second = (case_at(night, name) for name in ("Bar Azul", "Bar Verde"))
    with night.phone():
        to_the_app(night, 2)
        one, other = open_case(night, first), open_case(night, second)
        Session.objects.all().delete()
        server = night.network.django

        def proxy(environ, start_response):
            """It has a small limit on size, and answers for the first case as a Wi-Fi portal does."""
            is_large = int(environ.get("CONTENT_LENGTH") or 0) > 50_000
            if environ["PATH_INFO"] != DELIVERY or not (is_large or night.network.drafts[-1]["case"] == first.pk):
                return server(environ, start_response)
            start_response("413 Too Large" if is_large else "200 OK", [("Content-Type", "text/html")])
            return [b"<p>No"]

        night.network.django = proxy
        night.call("confirm", one, kit(night.city))
        nothing_heard(night, first)
        night.page.evaluate(PLANT, [[], {"big": "AAAA" * 30_000}])
        photo = entry("photo", "f", files={"photo": [{"id": "big", "name": "big.jpg"}]}, subject="source")
        night.call("confirm", other, kit(night.city), photo, point())
        assert not night.call("settle", other)
        assert states(night, other) == {"instruments": "saved", "f": "refused", "p": "saved"}
        assert [night.call("readVisit", each)["sync"] for each in (one, other)] == ["trouble", "large"]
        assert not first.quiet_visits.exists()

        night.network.django = server
        night.call("remove", other, "f")
        assert (night.call("settle", other), night.call("settle", one)) == (True, True)
        night.call("refresh", one)
        assert (night.call("readVisit", one)["sync"], night.call("readFile", "big")) == ("login", None)
    assert (first.quiet_visits.count(), Inspection.objects.count()) == (1, 2)


def of_format_1(night, case, state, *entries, **more):
    """A draft as the first release of the app stored it."""
    inspector = night.city.inspector
    draft = {"format": 1, "id": str(uuid4()), "owner": inspector.pk, "case": case.pk, "site": case.site_id}
    draft |= {"site_version": "", "ticket": tickets.issue(inspector, case.pk), "quiet": False, "state": state}
    return draft | {"entries": entries, "problems": [], "accepted": []} | more


def test_drafts_of_format_1_are_sent_as_they_are_or_go_on_with_all_that_was_typed(night):
    city = night.city
    ready, begun, refused, taken = (case_at(night, f"Bar {name}") for name in "ABCD")
    visit = (kit(city), point(), total())
    photo = {
        name: entry("photo", "f", files={"photo": [{"id": name, "name": "a.jpg"}]}, subject="source")
        for name in ("one", "two")
    }
    problem = {"message": "Alto demais.", "entry": "p", "field": "height", "label": "Altura", "code": ""}
    drafts = [
        of_format_1(night, ready, "ready", *visit, photo["one"], delay=""),
        of_format_1(night, ready, "ready", entry("quiet", at="2026-03-02T22:00"), quiet=True, delay="login"),
        of_format_1(night, begun, "open", *visit, photo["two"]),
        of_format_1(night, refused, "open", kit(city), point(height="muito"), problems=[problem], delay=""),
        of_format_1(night, taken, "ready", *visit, delay=""),
        of_format_1(night, refused, "open", entry("quiet", at="2026-03-02T21:00"), quiet=True),
        of_format_1(night, begun, "sent", ticket="", address="/staff/cases/1/", sentAt=at("23:00").timestamp() * 1000),
        of_format_1(night, ready, "open"),
    ]
    ids = [each["id"] for each in drafts]
    with night.phone() as page:
        to_the_app(night, 4)
        cases.assign(taken, None, by=city.supervisor)
        page.evaluate(PLANT, [drafts, {"one": PHOTO, "two": PHOTO}])
        assert night.call("sync.sendDrafts") == []
        assert (night.network.drafts[0]["format"], night.network.drafts[0]["id"]) == (1, ids[1])
        assert {each["id"] for each in night.network.drafts} == {ids[0], ids[1], ids[4]}
        assert (ready.quiet_visits.count(), ready.inspections.get().photos.count()) == (1, 1)
        listed = {each["id"]: (each["part"], each["unsent"]) for each in night.call("listRecords")}
        unsent = [("", False), ("quiet", False), ("", True), ("", True), ("", True), ("quiet", True), ("", False)]
        assert listed == dict(zip(ids, unsent, strict=False))

        assert [open_case(night, each) for each in (begun, refused)] == ids[2:4]
        assert night.call("readVisit", ids[3])["problems"] == [problem]
        typed = night.call("readVisit", ids[2])["entries"]
        assert [{name: each[name] for name in visit[0]} for each in typed] == [*visit, photo["two"]]
        saved(night, ids[2], *typed)
        assert (begun.inspections.get().photos.count(), begun.inspections.get().points.get().readings.count()) == (1, 1)

        # It was finished, so one tap sends it all the same.
        (conflict,) = night.call("readVisit", ids[4])["problems"]
        night.call("overrule", ids[4], [conflict["code"]])
        assert night.call("settle", ids[4])
        assert taken.inspections.get().points.get().readings.count() == 1

        assert nothing_heard(night, refused, "21:00")["sent"]
        assert ids[5] not in [each["id"] for each in night.call("listRecords")]
