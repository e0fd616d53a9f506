"""A draft in format 2 is saved entry by entry, exactly once, and never silently over newer work."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
import time_machine
from django.db import connection
from django.utils import timezone

from noiseapp.base.audit.models import Entry as Audited
from noiseapp.cases import services as cases
from noiseapp.cases.merging import merge
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import approval, corrections, handover, services as inspections
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Point, Reading, Track
from noiseapp.fieldwork.offline import tickets
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.fieldwork.recordings import intake
from noiseapp.fieldwork.recordings.models import Delivery
from noiseapp.registers.sites import services as sites
from tests.fieldwork.offline.phone import Phone, assigned
from tests.fieldwork.offline.test_sending import stored_files
from tests.staff.test_crest_and_key import picture
from tests.support.city import City, at, log, run_jobs
from tests.support.phone import Screen, position


@pytest.fixture
def case(city):
    return assigned(city)


@pytest.fixture
def screen(city, case):
    return Screen(city, case)


@pytest.fixture
def saved(screen):
    """A screen whose whole visit has arrived."""
    return screen.visit().save()


def photo(colour="green"):
    return {"photo": ("a.jpg", picture(colour, "JPEG"))}


def meter_file(start="23:45", level=60):
    return {"uploads": ("a.csv", log(start, [level] * 90))}


def levels():
    return list(Reading.objects.values_list("sound", "laeq"))


def counts():
    return [each.objects.count() for each in (Inspection, Point, Reading, Photo, Track, Delivery, Audited)]


def test_a_visit_sent_an_entry_at_a_time_is_one_visit(city, screen):
    for key, entry in dict(screen.visit().waiting).items():
        screen.waiting = {key: entry}
        reply = screen.send()
        assert reply["saved"] == [key]
    inspection = Inspection.objects.get()
    assert (inspection.started_at, inspection.points.count()) == (at("23:40"), 1)
    assert levels() == [("total", 58.3), ("residual", 45)]
    assert city.judge(inspection).assessment.verdict == "exceeds"
    assert reply == {
        "received": screen.draft["id"],
        "case": inspection.case_id,
        "inspection": inspection.pk,
        "ticket": screen.ticket,
        "address": f"/staff/inspections/{inspection.pk}/",
        "saved": ["check"],
        "problems": [],
        "said": "",
    }


def test_a_repeat_changes_nothing_even_after_the_report(city, screen):
    screen.visit().edit("p-total", files=photo()).enter("photo", subject="source", files=photo("red"))
    first = screen.enter("total-file", parent="p", files=meter_file()).post().json()
    before = counts(), stored_files()
    assert (screen.post().json(), (counts(), stored_files())) == (first, before)
    city.conclude(Inspection.objects.get())
    assert screen.post().json() == first


@pytest.mark.parametrize("drafts", [1, 3])
def test_posts_at_once_deliver_one_visit(transactional_db, drafts):
    def send(number):
        try:
            return screen.post(id=ids[number % drafts]).json()["problems"]
        finally:
            connection.close()

    with time_machine.travel(at("2026-03-03T10:00")):
        screen = Screen(city := City(), assigned(city)).visit().enter("photo", subject="source", files=photo())
        ids = [Screen(city).draft["id"] for _ in range(drafts)]
        with ThreadPoolExecutor(3) as pool:
            assert list(pool.map(send, range(3))) == [[]] * 3
    assert (Receipt.objects.count(), counts()[:4]) == (drafts, [1, 1, 2, 1])


def test_an_edit_after_a_lost_reply_updates_and_keeps_the_photo(screen):
    screen.visit().edit("p-total", files=photo()).enter("photo", subject="source", files=photo("red")).post()
    before, screen.files = stored_files(), {}
    screen.edit("p-total", laeq="60").edit("p", description="Corner").edit("photo", caption="The door")
    screen.edit("site", name="Bar Dois").edit("weather", wind_speed=2).save()
    assert (levels(), Point.objects.get().description) == ([("total", 60), ("residual", 45)], "Corner")
    assert (Photo.objects.get().caption, stored_files()) == ("The door", before)


def test_a_refusal_holds_back_only_its_children_and_leaves_no_file(screen):
    before = stored_files()
    screen.visit().point("q", 30, height="x").enter("total", parent="q", started_at="2026-03-02T23:45", minutes=1)
    reply = screen.edit("p-residual", started_at="2026-03-02T23:59", files=photo()).send()
    assert [(each["entry"], each["field"]) for each in reply["problems"]] == [
        ("q", "height"),
        ("p-residual", "started_at"),
    ]
    assert (list(screen.waiting), stored_files()) == (["p-residual", "q", "q-total"], before)
    screen.edit("q", height=2).edit("q-total", laeq=50).edit("p-residual", started_at="2026-03-03T00:10").save()
    assert counts()[:3] == [1, 2, 3]


def test_a_refused_first_entry_starts_no_visit(case, screen):
    assert "precipitation" in screen.enter("weather", windscreen=True).refused()
    assert (Case.objects.get().status, counts()[0], Receipt.objects.count()) == ("waiting", 0, 0)


def test_what_was_removed_never_comes_back(saved, django_capture_on_commit_callbacks):
    before = stored_files()
    late = dict(saved.enter("photo", subject="other", files=photo()).waiting["photo"])
    saved.save().remove("photo").remove("p").remove("check")
    with django_capture_on_commit_callbacks(execute=True):
        saved.post()
    saved.save()
    assert saved.post(entries=[late]).json()["saved"] == ["photo"]
    assert (counts()[:4], saved.inspection.checked_at, stored_files()) == ([1, 0, 0, 0], None, before)


def test_a_removal_that_overtakes_its_entry_wins(screen):
    late = dict(screen.steps().save().point().waiting["p"])
    screen.remove("p").save().post(entries=[late])
    assert not Point.objects.exists()


@pytest.mark.parametrize("newest", ["61", "58,3"], ids=["another level", "the first level again"])
def test_an_edit_that_was_overtaken_does_not_put_back_its_level(screen, newest):
    reading = screen.visit().waiting["p-total"]
    screen.save()
    late, latest = (
        reading | {"turn": turn, "values": reading["values"] | {"laeq": laeq}}
        for turn, laeq in ((1, "85,3"), (2, newest))
    )
    assert [screen.post(entries=[each]).json()["saved"] for each in (latest, late)] == [["p-total"]] * 2
    assert levels()[0] == ("total", float(newest.replace(",", ".")))


def test_a_late_copy_brings_back_no_removed_final_check(screen):
    check = screen.visit().waiting["check"]
    screen.save().post(entries=[check | {"turn": 2, "removed": True}])
    screen.post(entries=[check | {"turn": 1}])
    assert screen.inspection.checked_at is None


def test_a_file_that_would_hold_up_other_writers_is_read_by_the_worker(saved):
    name, data = meter_file()["uploads"]
    padded = data + b"\n" * intake.SMALL_BYTES_IN_A_TRANSACTION
    saved.enter("total-file", "f", "p", files={"uploads": (name, padded)}).save()
    assert (saved.view()["pending"], len(levels())) == (True, 2)
    run_jobs()
    assert (saved.view()["pending"], levels()[0]) == (False, ("total", pytest.approx(60)))


def test_a_removal_alone_starts_no_visit(screen):
    assert (screen.point().remove("p").send()["saved"], counts()[0]) == (["p"], 0)


def test_an_extra_can_be_removed_and_recorded_again(saved):
    for reason in ("Traffic.", "Traffic."):
        saved.enter("louder", parent="p", louder_residual_reason=reason).save()
        assert Point.objects.get().louder_residual_reason == reason
        saved.remove("p-louder").save().known.clear()
        assert Point.objects.get().louder_residual_reason == ""


def test_typed_and_marked_readings_are_swapped_once(city, saved):
    saved.enter("total-file", parent="p", files=meter_file()).save().view()
    saved.edit("p-total", "residual").edit("p-residual", "total").edit("p-total-file", "residual-marked").post()
    saved.save()
    assert levels() == [("residual", pytest.approx(60)), ("residual", 58.3), ("total", 45)]
    saved.remove("p-total-file").save()
    assert (len(levels()), Track.objects.count()) == (2, 0)


def test_a_file_is_swapped_or_replaced_with_no_view(saved):
    saved.enter("total-file", "f", "p", files=meter_file()).post()
    saved.files = {}
    saved.edit("f", "residual-file").save()
    assert (levels()[0], Delivery.objects.count()) == (("residual", pytest.approx(60)), 1)
    saved.edit("f", files=meter_file(level=40)).save()
    assert (levels()[0], len(levels()), Track.objects.count()) == (("residual", pytest.approx(40)), 3, 1)


def test_a_large_file_waits_once_and_can_be_removed(saved, monkeypatch, django_capture_on_commit_callbacks):
    monkeypatch.setattr(intake, "SMALL_BYTES", 0)
    saved.enter("total-file", "f", "p", files=meter_file()).post()
    assert (saved.save().view()["pending"], Delivery.objects.count()) == (True, 1)
    with django_capture_on_commit_callbacks(execute=True):
        saved.enter("total-file", "f", "p").remove("f").save()
    assert not Delivery.objects.exists()
    saved.enter("recording", "g", "p", files=meter_file()).save()
    run_jobs()
    assert "already been read" in saved.remove("g").refused()[""]


def test_a_point_changes_its_kind_unless_it_was_measured_as_another(saved):
    saved.edit("p", "facade", floor=2, height=6).save()
    assert Point.objects.values_list("placement", "floor", "setting").get() == ("facade", 2, "home")
    saved.edit("p", "ground", height=2).save()
    assert Point.objects.values_list("placement", "floor", "setting").get() == ("ground", None, "public")
    saved.edit("p", "room", transmission="air", equipment_reason="Music.", area_m2=12, furnished=True)
    assert "Add a new point" in saved.refused()[""]


def test_two_points_that_cannot_be_told_apart_are_refused(screen):
    assert "Tell them apart" in screen.steps().point().point("q").refused()["description"]


@pytest.mark.parametrize(
    ("key", "field", "theirs", "mine"),
    [
        ("site", "name", "Bar A", "Bar B"),
        ("weather", "wind_speed", "1", "2"),
        ("p", "height", "2", "3"),
        ("p-total", "laeq", "61", "62"),
    ],
)
def test_an_old_tab_never_overwrites_newer_work_in_silence(city, saved, key, field, theirs, mine):
    def stored():
        saved.view()
        return saved.known[key]["values"][field]

    old, same = (Screen(city, inspection=saved.inspection) for _ in range(2))
    saved.edit(key, **{field: theirs}).save()
    same.edit(key, **{field: theirs}).save()
    assert (old.edit(key, **{field: mine}).overrule(), stored()) == (["changed"], theirs)
    old.save()
    assert stored() == mine
    saved.edit(key, **{field: theirs}).save()
    assert stored() == theirs


def test_edits_of_different_parts_do_not_conflict(city, saved):
    other = Screen(city, inspection=saved.inspection)
    saved.edit("instruments", adjusted_at="2026-03-02T23:30").enter(
        "louder", parent="p", louder_residual_reason="Cars."
    )
    saved.save()
    other.edit("weather", wind_speed=1).edit("check", read_after=94).edit("p", height=2).save()
    assert (saved.inspection.adjusted_at, Point.objects.get().louder_residual_reason) == (at("23:30"), "Cars.")


def test_what_another_tab_removed_is_added_again_only_on_request(city, saved):
    old = Screen(city, inspection=saved.inspection)
    saved.remove("p-total").save()
    assert (old.edit("p-total", laeq=60).overrule(), len(levels())) == (["removed"], 1)
    old.save()
    assert levels() == [("total", 60), ("residual", 45)]
    saved.view()
    saved.edit("p-total", laeq=61).save()
    assert levels()[0] == ("total", 61)
    saved.remove("p").save()
    assert "no longer in the visit" in old.edit("p-residual", laeq=44).refused()[""]


def test_an_old_tab_does_not_remove_readings_that_it_never_saw(city, saved):
    old = Screen(city, inspection=saved.inspection)
    saved.enter("total", "t", "p", started_at="2026-03-02T23:45", minutes=1, laeq=58).save()
    assert (old.edit("p", height=2).save().remove("p").overrule(), len(levels())) == (["changed"], 3)
    old.save()
    assert not Point.objects.exists()


def test_steps_that_an_adjustment_cleared_are_saved_again(screen):
    screen.visit().edit("instruments", adjusted_at="2026-03-02T03:40").edit("check", checked_at="2026-03-02T04:30")
    weather = dict(screen.waiting["weather"])
    screen.save().edit("instruments", adjusted_at="2026-03-02T23:40").save()
    assert (screen.inspection.precipitation, screen.inspection.started_at) == ("", at("23:40"))
    screen.post(entries=[weather])
    assert screen.inspection.precipitation == "none"


def test_the_weather_outlasts_an_adjustment_that_is_sent_with_it(screen):
    with time_machine.travel(at("12:00"), tick=False):
        screen.enter("site", name="Bar", address="Rua Dois, 2", **position()).save()
    screen.enter("weather").steps().save()
    assert (screen.inspection.precipitation, screen.inspection.started_at) == ("none", at("12:00"))


def test_a_second_draft_goes_on_with_the_visit_and_its_point(city, case, screen):
    screen.visit().waiting.pop("p-residual")
    screen.save()
    with time_machine.travel(at("2026-03-03T00:20")):
        Screen(city, case).enter("residual", parent="p", started_at="2026-03-03T00:10", minutes=5, laeq=45).save()
    assert counts()[:3] == [1, 1, 2]


def test_two_adjustments_are_never_mixed(city, case, saved):
    other = Screen(city, case).visit().edit("instruments", adjusted_at="2026-03-02T23:50")
    assert (other.overrule(), counts()[:3]) == (["begun"], [1, 1, 2])
    other.save()
    assert (counts()[:3], saved.inspection.is_fresh, other.inspection.is_fresh) == ([2, 2, 4], False, True)


@pytest.mark.parametrize("asked", [True, False])
def test_measuring_again_sets_the_old_visit_aside_once(city, case, saved, asked):
    with time_machine.travel(at("2026-03-03T00:40" if asked else "2026-03-04T22:00")):
        again = Screen(city, case, new_series=asked).enter("weather", windscreen=True, precipitation="none")
        again.post()
        again.save().point().save()
    assert (counts()[:2], saved.inspection.is_fresh) == ([2, 2], False)
    saved.edit("p-total", laeq=60).save()
    assert saved.inspection.points.get().readings.first().laeq == 60


def test_a_correction_keeps_the_site_to_itself_and_the_first_visit_as_it_was(city, saved):
    city.conclude(saved.inspection)
    run_jobs()
    correction = corrections.begin(saved.inspection, "A slip.", by=city.inspector)
    screen, total = Screen(city, inspection=correction), correction.points.get().readings.first()
    screen.edit(total, laeq=59).edit("site", name="Bar Certo").edit("instruments", adjusted_to="94,1").save()
    view = screen.edit("site", name="Bar Mais Certo").save().view()
    assert (view["correcting"], "A slip." in view["banner"]) == (saved.inspection.document.number, True)
    assert (screen.known["site"]["values"]["name"], Case.objects.get().site.name) == ("Bar Mais Certo", "Bar")
    assert ({58.3, 59} < set(dict(map(reversed, levels()))), screen.inspection.started_at) == (
        True,
        correction.started_at,
    )


def test_a_submitted_visit_waits_until_it_is_back(city, saved):
    approval.submit(saved.inspection, by=city.inspector, **city.read(saved.inspection))
    assert "Take it back" in saved.edit("p-total", laeq=60).refused()[""]
    approval.send_back(saved.inspection, "Check the level.", by=city.supervisor)
    assert "Check the level." in saved.save().view()["banner"]
    assert levels()[0] == ("total", 60)


def test_a_visit_that_was_handed_over_is_the_new_inspectors(city, saved):
    inspection, people = saved.inspection, type(city.inspector).objects
    people.filter(pk=city.inspector.pk).update(is_active=False)
    people.filter(pk=city.supervisor.pk).update(roles=["supervisor", "inspector"])
    city.supervisor.refresh_from_db()
    handover.hand_over(inspection, city.supervisor, by=city.supervisor)
    people.filter(pk=city.inspector.pk).update(is_active=True)
    assert "handed over" in saved.edit("p-total", laeq=60).refused()[""]
    Screen(city, inspection=inspection, login="supervisor").edit("p-total", laeq=61).save()
    assert levels()[0] == ("total", 61)


@pytest.mark.parametrize("ending", ["concluded", "discarded"])
def test_an_ended_visit_takes_nothing_and_a_new_one_can(city, saved, ending):
    ended = saved.inspection
    city.conclude(ended) if ending == "concluded" else inspections.discard(ended, by=city.inspector)
    assert (saved.view()["writable"], saved.view()["entries"]) == (False, [])
    [problem] = saved.enter("total", parent="p", laeq=60).send()["problems"]
    assert ("meanwhile" in problem["message"], problem["entry"], problem["code"]) == (True, "", "")
    saved.visit().edit("site", name="Bar Dois").edit("p-total", laeq=60)
    assert (saved.overrule(), counts()[:3]) == (["ended"], [1, 1, 2])
    saved.save()
    assert saved.inspection != ended
    assert city.judge(saved.inspection).assessment.verdict == "exceeds"
    assert ended.points.get().readings.first().laeq == 58.3


@pytest.mark.parametrize("event", ["reassigned", "merged", "closed"])
def test_what_happened_before_the_visit_arrived_is_told_and_can_be_overruled(city, case, screen, event):
    if event == "reassigned":
        Case.objects.update(assignee=city.supervisor)
    elif event == "merged":
        merge(case.site, (case := assigned(city)).site, by=city.supervisor)
    else:
        cases.close(case, "resolved", by=city.supervisor)
        assert "Reopen it" in screen.visit().refused()[""]
        cases.open_case(case.site, by=city.supervisor)
    assert (screen.visit().overrule(), counts()[0]) == ([event], 0)
    screen.save()
    assert (screen.inspection.case.site, tickets.read(screen.ticket).case_id) == (case.site, screen.inspection.case_id)


def test_a_visit_under_way_outlasts_a_merge_and_a_reassignment(city, case, screen):
    screen.steps().save()
    kept = sites.save_site(assigned(city).site, by=city.supervisor, name="Bar Ltda.")
    merge(screen.inspection.case.site, kept, by=city.supervisor)
    Case.objects.update(assignee=city.supervisor)
    assert screen.visit().edit("site", name="Bar Dois").overrule() == ["changed"]
    assert (list(screen.waiting), counts()[:3], screen.inspection.site.name) == (["site"], [1, 1, 2], "Bar Ltda.")


def test_a_site_that_points_to_a_complainant_is_refused_and_the_look_is_logged(city):
    case = assigned(city, name="Joana Prado", email="joana@example.org")
    screen = Screen(city, case).visit().edit("site", name="Vizinho de Joana Prado")
    assert "could point to a person" in screen.refused()["name"]
    assert (Case.objects.get().site.confirmed, counts()[:3]) == (False, [1, 1, 2])
    assert Audited.objects.filter(details__contains="contact").count() == 1
    assert "name" in Screen(city).steps().edit("site", name="Ligar (11) 98888-7777").refused()


def test_any_case_that_nobody_holds_can_be_visited(city):
    assert Screen(city, city.complain().filing.case).visit().save().inspection.case.status == "inspecting"


def test_a_site_that_was_corrected_after_packing_is_not_replaced_in_silence(city, case, screen):
    sites.save_site(case.site, by=city.supervisor, name="Bar Ltda.", address="Rua Certa, 3")
    assert (screen.visit().overrule(), list(screen.waiting)) == (["changed"], ["site"])
    assert screen.save().inspection.site.address == "Rua Dois, 2"


def heard_nothing(city, case):
    quiet = Screen(city, case).enter("quiet", at=f"{timezone.localtime():%Y-%m-%dT%H:%M}", close="on")
    first = quiet.post().json()
    assert (first["said"], first["inspection"], quiet.send()) == ("The case is closed.", None, first)
    return quiet


@pytest.mark.parametrize("draft", ["format 1", "new", "begun"])
def test_nothing_heard_does_not_block_that_nights_measurement(city, case, screen, draft):
    if draft == "begun":
        screen.steps().save()
    heard_nothing(city, case)
    with time_machine.travel(timezone.now() + timedelta(days=2)):
        (Phone(city, case) if draft == "format 1" else screen).visit().send()
    assert city.judge(Inspection.objects.get(status="open")).assessment.verdict == "exceeds"
    assert (Case.objects.get().status, counts()[0], case.quiet_visits.count()) == ("inspecting", 1, 1)


def test_nothing_heard_is_undone_by_its_removal_and_never_edited(city, case):
    quiet = heard_nothing(city, case)
    assert "had arrived" in quiet.edit("quiet", close="").refused()[""]
    quiet.remove("quiet").post()
    quiet.save()
    assert (Case.objects.get().status, case.quiet_visits.get().undone_at is None) == ("waiting", False)


def test_a_place_found_on_patrol_gets_one_case(city):
    screen = Screen(city).visit()
    assert (list(screen.edit("site", address="").refused()), Case.objects.count()) == (["address"], 0)
    screen.edit("site", address="Rua Dois, 2").post()
    screen.save().edit("p-total", laeq=60).save()
    case = Case.objects.get()
    assert (case.assignee, case.site.name, tickets.read(screen.ticket).case_id) == (city.inspector, "Bar", None)
    assert (counts()[:3], levels()[0]) == ([1, 1, 2], ("total", 60))


def test_a_ticket_reaches_no_other_case_or_record(city, saved):
    total = saved.inspection.points.get().readings.first()
    other = Screen(city, assigned(city)).steps().save()
    entry = {"key": f"reading-{total.pk}", "part": "total", "parent": f"point-{total.point_id}", "removed": True}
    other.post(entries=[entry])
    for stranger in (Screen(city, other.inspection.case), Screen(city)):
        reply = stranger.enter("check").remove("check").post(inspection=saved.inspection.pk).json()
        assert (reply["saved"], reply["inspection"], len(reply["problems"])) == ([], None, 1)
    assert other.post(entries=[entry], case=saved.inspection.case_id).status_code == 403
    assert other.post(entries=[entry], case=None).status_code == 403
    assert (len(levels()), saved.inspection.read_after) == (2, 94.1)


def test_a_ticket_does_not_renew_itself(saved):
    with time_machine.travel(timezone.now() + timedelta(days=20)):
        saved.edit("p-total", laeq=60).save()
    with time_machine.travel(timezone.now() + timedelta(days=31)):
        assert saved.edit("p-total", laeq=61).post().status_code == 403


def test_an_id_serves_one_format(city, case, saved):
    phone = Phone(city, case).visit()
    phone.id = saved.draft["id"]
    assert "had arrived" in phone.problems()[0]["message"]


ODD_ENTRIES = [
    {"part": "?"},
    {"part": "quiet"},
    {"part": "total"},
    {"part": "total", "parent": "p-total"},
    {"part": "total", "parent": "point-" + "9" * 18},
    {"part": "total-marked", "parent": "p"},
    {"part": "total-marked", "parent": "p", "key": "p-total"},
    {"part": "recording", "parent": "p", "key": "p-total"},
    {"part": "impulses", "parent": "p", "values": {"impulse_laeq": "nan"}},
    {"part": "photo", "key": "p"},
    {"part": "photo", "files": {"photo": [{}], "other": [{}]}},
    {"part": "ground", "key": "delivery-1"},
    {"part": "site", "values": {"address": "\x00", "lat": "1e9", "looked_up": "["}},
    {"part": "instruments", "values": {"meter": "9" * 19, "calibrator": "\x00", "adjusted_at": "0001-01-01T00:00"}},
    {"part": "instruments", "values": {"meter": "٣", "adjusted_at": "9999-12-31T23:59-12:00"}},
    {"part": "check", "values": {"read_after": "94", "checked_at": "2026-13-01T00:00"}},
    {"part": "total", "parent": "p", "values": {"bands": "\x00", "minutes": "1" * 5000}},
]


def test_odd_entries_are_refused_in_words_and_change_nothing(saved):
    before = counts()
    for odd in ODD_ENTRIES:
        reply = saved.post(entries=[{"key": "odd"} | odd, {"key": "z", "part": "?", "removed": True}]).json()
        assert (reply["saved"], bool(reply["problems"][0]["message"])) == (["z"], True), odd
    assert counts() == before


@pytest.mark.parametrize(
    "odd", [{"inspection": 2**63}, {"site": -1}, {"accepted": ["\x00"]}, {"entries": [{"key": "a", "part": 1}]}]
)
def test_an_odd_draft_is_refused_in_words(screen, odd):
    reply = screen.visit().post(**odd)
    assert (reply.status_code, "cannot read" in reply.json()["problems"][0]["message"]) == (422, True)
