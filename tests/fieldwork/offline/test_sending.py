"""A draft in format 1, as the first releases' phones send it, arrives whole and once, or not at all."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from django.conf import settings
from django.db import connection
from django.utils import timezone

from noiseapp.base.accounts import services as accounts
from noiseapp.cases import services as cases
from noiseapp.cases.merging import merge
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.models import Inspection, Reading
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.registers.sites import services as sites
from tests.fieldwork.offline.phone import Phone, assigned, position
from tests.staff.test_crest_and_key import picture
from tests.support.city import City, at, log


@pytest.fixture
def phone(city):
    return Phone(city).visit()


def stored_files():
    return {each for each in settings.MEDIA_ROOT.rglob("*") if each.is_file()}


def test_a_visit_across_midnight_arrives_days_later_and_is_not_concluded(city, phone):
    with time_machine.travel(timezone.now() + timedelta(days=20)):
        reply = phone.send()
    inspection = Inspection.objects.get()
    assert reply.json() == {"received": phone.id, "address": f"/staff/inspections/{inspection.pk}/"}
    assert list(Reading.objects.values_list("laeq", "started_at")) == [
        (58.3, at("23:58")),
        (45, at("2026-03-03T00:10")),
    ]
    assert (inspection.status, inspection.inspector, inspection.started_at) == ("open", city.inspector, at("23:40"))
    assert city.judge(inspection).assessment.verdict == "exceeds"


def test_every_kind_of_point_reading_and_file_arrives(city, phone):
    photo = {"photo": ("a.jpg", picture("green", "JPEG"))}
    phone.enter("total", bands=" ".join(["40,5"] * 24), files=photo).enter("photo", subject="source", files=photo)
    phone.enter("impulses", parent="p", impulse_lafmax=70, impulse_laeq=60, impulse_seconds=30)
    phone.enter("impulses", impulse_reason="Three blows.", from_source="on")
    phone.enter("elsewhere", parent="p", residual_place="Corner", residual_height=1.3, **position(90))
    phone.enter("elsewhere", residual_reason="It cannot stop.")
    phone.enter("room", description="Bedroom", transmission="structure", equipment_reason="Music.", area_m2=12)
    phone.enter("room", furnished="True", **position(30))
    phone.enter("total", "r", "room", position=2, started_at="2026-03-03T00:16", seconds=60, bands="40 " * 8)
    phone.enter("facade", description="Flat", floor=2, height=6, wall_distance=1, **position(40))
    phone.enter("total-file", parent="facade", files={"uploads": ("a.csv", log("23:45", [60] * 90))})
    phone.enter("recording", parent="facade", files={"uploads": ("b.csv", log("23:50", [50] * 90))})
    assert phone.send().status_code == 200
    ground, room, facade = Inspection.objects.get().points.all()
    total = ground.readings.get(sound="total")
    assert (len(total.bands), bool(total.photo), ground.inspection.photos.count()) == (24, True, 1)
    assert (ground.impulse_lafmax, ground.residual_place, ground.position_error) == (70, "Corner", 5)
    assert [(each.position, len(each.bands)) for each in room.readings.all()] == [(2, 8)]
    assert (facade.readings.get().laeq, facade.tracks.count()) == (pytest.approx(60), 2)


def test_a_repeat_changes_nothing_even_after_the_report(city, phone):
    first = phone.send().json()
    city.conclude(Inspection.objects.get())
    assert phone.send().json() == first
    assert (Inspection.objects.count(), Reading.objects.count()) == (1, 2)


def test_two_tabs_at_once_deliver_one_visit(transactional_db):
    def send(_):
        try:
            return phone.send().status_code
        finally:
            connection.close()

    with time_machine.travel(at("2026-03-03T10:00")):
        phone = Phone(City()).visit()
        with ThreadPoolExecutor(3) as pool:
            assert list(pool.map(send, range(3))) == [200] * 3
    assert (Receipt.objects.count(), Inspection.objects.count(), Reading.objects.count()) == (1, 1, 2)


def test_a_change_after_a_lost_reply_is_not_dropped_in_silence(phone):
    phone.send()
    [problem] = phone.enter("total", laeq="60").problems()
    assert "had arrived" in problem["message"]
    assert Reading.objects.get(sound="total").laeq == 58.3


def test_a_faulty_draft_leaves_nothing_and_names_every_field(phone):
    before = stored_files()
    phone.enter("residual", files={"photo": ("a.jpg", picture("green", "JPEG"))})
    phone.enter("total", laeq="583").enter("check", checked_at="2026-03-02T00:30")
    phone.enter("recording", parent="p", files={"uploads": ("a.csv", b"\x00\x01")})
    found = {(each["entry"], each["field"]) for each in phone.problems()}
    assert found == {("total", "laeq"), ("check", "checked_at"), ("recording", "uploads")}
    phone.case.refresh_from_db()
    assert (phone.case.status, phone.case.site.confirmed, stored_files()) == ("waiting", False, before)
    assert not Inspection.objects.exists()
    del phone.entries["recording"]
    assert phone.enter("total", laeq="58,3").enter("check", checked_at="2026-03-03T00:30").send().status_code == 200


def test_a_file_that_the_phone_lost_is_asked_for_again(phone):
    phone.enter("total", files={"photo": ("a.jpg", b"")}).files.clear()
    assert [(each["field"], "lost" in each["message"]) for each in phone.problems()] == [("photo", True)]


@pytest.mark.parametrize(
    "change", [{"format": 3}, {"case": None}, {"id": "x"}, {"entries": []}, {"entries": [{"key": "a", "part": "?"}]}]
)
def test_an_unreadable_draft_is_refused_in_words(phone, change):
    assert phone.send(**change).json()["problems"][0]["message"]
    assert not Receipt.objects.exists()


def test_a_closed_case_must_be_reopened(city, phone):
    cases.close(phone.case, "resolved", by=city.supervisor)
    assert "Reopen it" in phone.problems()[0]["message"]
    cases.reopen(phone.case, by=city.supervisor)
    cases.assign(phone.case, city.inspector, by=city.supervisor)
    assert phone.send().status_code == 200


@pytest.mark.parametrize("event", ["reassigned", "merged", "begun"])
def test_what_happened_meanwhile_is_told_and_can_be_overruled(city, phone, event):
    case = phone.case
    if event == "reassigned":
        cases.assign(case, None, by=city.supervisor)
    elif event == "merged":
        case = assigned(city)
        merge(phone.case.site, case.site, by=city.supervisor)
    else:
        city.visit(type(case).objects.get(pk=case.pk))
    [problem] = phone.problems()
    assert problem["code"].startswith(event)
    phone.accepted = [problem["code"]]
    assert phone.send().status_code == 200
    assert (Inspection.objects.get().case.site, Inspection.objects.get().read_after) == (case.site, 94.1)


def test_an_open_inspection_with_points_is_never_mixed_with_a_draft(city, phone):
    begun = city.point(city.visit(phone.case), 50).inspection
    [problem] = phone.problems()
    assert (problem["code"], "Conclude or discard" in problem["message"]) == ("", True)
    inspections.discard(begun, by=city.inspector)
    assert phone.send().status_code == 200


def test_a_draft_goes_on_with_a_visit_that_lost_its_signal(city, phone):
    begun = city.point(city.visit(phone.case), 50, east=30).inspection
    phone.entries = {key: phone.entries[key] for key in ("p", "total", "residual", "check")}
    phone.accepted = [each["code"] for each in phone.problems()]
    assert phone.send().status_code == 200
    begun.refresh_from_db()
    assert (begun.points.count(), begun.adjusted_at, begun.checked_at) == (2, at("21:30"), at("2026-03-03T00:30"))


def test_too_many_files_are_refused_in_words(phone):
    phone.files = {f"photo{number}/photo": ("a.jpg", b"x") for number in range(101)}
    assert "too many files" in phone.problems()[0]["message"]


def test_an_instrument_that_left_service_meanwhile_is_still_recorded(city, phone):
    type(meter := city.instruments["meter"]).objects.update(in_service=False)
    phone.send()
    assert Inspection.objects.get().meter == meter


@pytest.mark.parametrize(("reassigned", "status"), [(False, "closed"), (True, "waiting")])
def test_nothing_heard_closes_only_a_case_that_is_still_ones_own(city, reassigned, status):
    phone = Phone(city).enter("quiet", at="2026-03-03T10:00", close="on", position_error=8, **position(5))
    if reassigned:
        cases.assign(phone.case, None, by=city.supervisor)
    with time_machine.travel(timezone.now() + timedelta(hours=1)):
        assert [phone.send().status_code for _ in range(2)] == [200, 200]
    phone.case.refresh_from_db()
    visit = phone.case.quiet_visits.get()
    assert (phone.case.status, visit.at, visit.position_error) == (status, at("2026-03-03T10:00"), 8)


def test_a_ticket_serves_one_inspector_and_one_case(city, phone):
    assert phone.send(case=assigned(city).pk).status_code == 403
    assert phone.send(owner=city.supervisor.pk).status_code == 403
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        assert phone.send().status_code == 403
    phone.ticket += "x"
    assert phone.send().status_code == 403


@pytest.mark.parametrize("change", [{"is_active": False}, {"roles": ["clerk"]}])
def test_a_ticket_dies_with_the_right_to_inspect(city, phone, change):
    type(city.inspector).objects.filter(pk=city.inspector.pk).update(**change)
    assert phone.send().status_code == 403


def test_after_a_new_password_a_login_gives_a_new_ticket(city, phone):
    accounts.change_password(city.inspector, "another long password")
    assert phone.send().status_code == 403
    phone.ticket = city.client().get(f"/staff/offline/tickets/{phone.case.pk}/").json()["ticket"]
    assert phone.send().status_code == 200


def test_an_instrument_that_is_no_id_is_refused_in_words(phone):
    assert phone.enter("instruments", meter="9" * 5000).problems()[0]["field"] == "meter"


def test_a_site_that_was_corrected_meanwhile_is_not_replaced_in_silence(city, phone):
    packed = city.client().get("/staff/offline/pack/2/").json()["visits"][0]["site_version"]
    sites.save_site(phone.case.site, by=city.supervisor, name="Bar Ltda.", address="Rua Certa, 3")
    [problem] = phone.send(site_version=packed).json()["problems"]
    assert "was changed online meanwhile" in problem["message"]
    assert phone.send(site_version=packed, accepted=[problem["code"]]).status_code == 200
    phone.case.site.refresh_from_db()
    assert phone.case.site.address == "Rua Dois, 2"


@pytest.mark.parametrize(("given_to", "told"), [(None, ["begun"]), ("supervisor", ["reassigned", "begun"])])
def test_a_begun_visit_is_on_ones_list_until_its_case_is_given_to_another(city, given_to, told):
    case = city.visit().case
    type(case).objects.filter(pk=case.pk).update(assignee=city.staff.get(given_to))
    assert [each["code"].partition(":")[0] for each in Phone(city, case).visit().problems()] == told
