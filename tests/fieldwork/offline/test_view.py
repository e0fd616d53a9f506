"""The view of a stored visit gives the measuring screen its entries back, and says how the visit stands."""

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from noiseapp.base.audit.models import Entry as Audited
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Point, Reading
from tests.fieldwork.offline.phone import assigned
from tests.fieldwork.offline.test_syncing import meter_file, photo
from tests.support.phone import Screen, position

ROOM = {"description": "Bedroom", "equipment_reason": "Music.", "area_m2": 12, "furnished": False, **position(30)}


@pytest.fixture
def screen(city):
    return Screen(city, assigned(city))


def everything(screen):
    screen.visit().edit("instruments", extension_cable="on").edit("weather", strong_wind="on", temperature="-2,5")
    screen.edit("p", position_error="4,25", lat=f"{position(20)['lat']}123456").edit("p-residual", files=photo())
    screen.edit("p-total", bands=" ".join(["40,55"] * 24), weighting="A", seconds="7,3", lafmax=70)
    screen.enter("impulses", parent="p", impulse_lafmax=70, impulse_laeq=60, impulse_seconds=30)
    screen.edit("p-impulses", impulse_reason="Three\nblows.", from_source="on")
    screen.enter("elsewhere", parent="p", residual_place="Corner", residual_height=1.3, **position(90))
    screen.edit("p-elsewhere", residual_reason="It cannot stop.").enter("louder", parent="p")
    screen.edit("p-louder", louder_residual_reason="Cars.").enter("photo", subject="other", files=photo("red"))
    screen.enter("room", "nc", transmission="structure", positions_kept=True, positions="By the bed.", **ROOM)
    screen.enter("total-octaves", parent="nc", position=2, started_at="2026-03-03T00:16", seconds=60, bands="40 " * 8)
    screen.enter("room", "air", transmission="air", reverberation_index="-1,5", reverberation_basis="A room", **ROOM)
    screen.enter("total", parent="air", position=3, started_at="2026-03-03T00:18:05", seconds=61, laeq=40)
    screen.enter("facade", description="Flat", floor=2, height=6, wall_distance=1, **position(40))
    return screen.enter("total-file", parent="facade", files=meter_file()).save()


def rows():
    visits = Inspection.objects.values(*(each.attname for each in Inspection._meta.fields if each.name != "updated_at"))
    readings = [each | {"bands": pytest.approx(each["bands"])} for each in Reading.objects.values()]
    return [list(visits), list(Point.objects.values()), readings, list(Photo.objects.values())]


@pytest.mark.parametrize("language", ["en", "pt-br"])
def test_every_value_goes_back_through_its_form_unchanged(city, screen, language):
    keys = set(everything(screen).known)
    before, again = rows(), Screen(city, inspection=screen.inspection)
    reply = city.client().get(f"/staff/offline/visits/{screen.inspection.pk}/", headers={"Accept-Language": language})
    again.known = {each["key"]: each for each in reply.json()["entries"]}
    assert set(again.known) == keys
    for key in keys:
        again.edit(key)
    again.save()
    assert [*rows()[:2], list(Reading.objects.values()), rows()[3]] == before
    versions = {each["key"]: each["version"] for each in screen.view()["entries"]}
    assert all(versions[each["key"]] == each["version"] for each in reply.json()["entries"] if each["key"] != "p-total")


def test_photos_are_shown_replaced_and_removed(city, screen):
    everything(screen).view()
    shown = {key: screen.known[key]["photo"] for key in ("p-residual", "photo")}
    assert [city.client().get(each)["Content-Type"] for each in shown.values()] == ["image/jpeg"] * 2
    screen.edit("p-residual", files=photo("blue")).edit("photo", files=photo("blue")).save().view()
    assert all(screen.known[key]["photo"] not in ("", old) for key, old in shown.items())
    screen.edit("p-residual", remove_photo="on").save().view()
    assert (screen.known["p-residual"]["photo"], Photo.objects.count()) == ("", 1)


def test_a_visit_that_no_phone_began_is_named_by_its_records(city):
    point = city.point(visit := city.visit(), 58.3)
    city.upload(point, "residual", meter_file("23:20", 45)["uploads"][1])
    screen, (total, marked) = Screen(city, inspection=visit), point.readings.all()
    assert list(screen.known)[5:] == [f"point-{point.pk}", f"reading-{total.pk}", f"reading-{marked.pk}"]
    entry = screen.known[f"reading-{marked.pk}"]
    assert (entry["part"], entry["summary"]) == ("residual-marked", "45.0 dB · 23:20:00 · 1\xa0min 30\xa0s · log.csv")
    shown = screen.edit(total, laeq=60).save().view()["points"][f"point-{point.pk}"]
    assert (shown["label"], shown["limit"], shown["tracks"]) == ("P1", "50 dB (night-time) · ABNT NBR 10151", 1)
    assert all(each in shown["html"] for each in ("over the limit of 50", "Analyse", "Correct the clock", "log.csv"))


@pytest.mark.parametrize(("total", "settled"), [(45, True), (58, False)])
def test_an_unfinished_point_is_not_called_inconclusive_or_invalid(screen, total, settled):
    screen.steps().point().enter("room", transmission="air", **ROOM)
    screen.enter("total", parent="p", started_at="2026-03-02T23:45", minutes=5, laeq=total)
    screen.enter("total", parent="room", position=1, started_at="2026-03-02T23:55", minutes=1, laeq=50)
    view = screen.save().view()
    assert (view["points"]["p"]["settled"], 'class="verdict' in view["points"]["p"]["html"]) == (settled, settled)
    assert 'class="verdict' not in view["points"]["room"]["html"]
    assert [(each["step"], each["point"]) for each in view["gaps"]] == [("point", "room"), ("check", "")]


def test_a_point_measured_after_the_final_check_only_awaits_another(screen):
    html = screen.visit().edit("check", checked_at="2026-03-03T00:05").save().view()["points"]["p"]["html"]
    assert ('class="verdict' in html, "(7.2)" in html) == (False, True)


def test_a_fault_of_the_visit_is_told_at_its_step_and_its_points(screen):
    view = screen.visit().edit("check", read_after=95).save().view()
    assert ([len(each) for each in view["faults"].values()], view["gaps"]) == ([1, 0, 0], [])
    assert 'class="verdict invalid"' in view["points"]["p"]["html"]


def test_the_site_is_an_entry_only_once_it_is_confirmed_and_placed(city):
    case = assigned(city, place_name="Next to Maria's flat")
    screen = Screen(city, inspection=inspections.start(case, by=city.inspector))
    assert (screen.known, "Maria" in str(screen.view()["entries"])) == ({}, False)
    assert next(iter(screen.steps().save().view()["entries"]))["values"]["address"] == "Rua Dois, 2"


def test_users_text_stays_text(screen):
    screen.visit().enter("recording", parent="p", files={"uploads": ("<b>.csv", meter_file()["uploads"][1])})
    assert "<b>" not in screen.save().view()["points"]["p"]["html"]


def test_only_its_inspector_sees_it_and_a_home_is_logged(city, screen):
    address = f"/staff/offline/visits/{screen.visit().save().inspection.pk}/"
    assert [each.get(address).status_code for each in (Client(), city.client("supervisor"))] == [302, 403]
    looks = Audited.objects.filter(details__contains="home")
    screen.view()
    assert not looks.exists()
    screen.edit("p", setting="home").save().view()
    assert looks.count() == 1


def test_a_save_and_a_view_make_few_queries(city, screen):
    client, address = city.client(), f"/staff/offline/visits/{screen.visit().save().inspection.pk}/"
    with CaptureQueriesContext(connection) as saving:
        screen.edit("p-total", laeq=60).save()
    with CaptureQueriesContext(connection) as viewing:
        client.get(address)
    few = len(viewing)
    assert len(saving) <= 45
    assert few <= 90
    for minute in range(45, 55):
        screen.enter("total", f"t{minute}", "p", started_at=f"2026-03-02T23:{minute}", minutes=1, laeq=58)
    screen.save()
    with CaptureQueriesContext(connection) as viewing:
        client.get(address)
    assert len(viewing) <= few
