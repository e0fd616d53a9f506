"""Levels that look swapped, cross a boundary, or lack what their method asks for."""

import pytest
from django.template.loader import render_to_string
from django.utils import translation

from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.nbr10151.structure import OCTAVES
from noiseapp.fieldwork.inspections import corrections
from noiseapp.fieldwork.inspections.evidence import points
from noiseapp.fieldwork.inspections.models import Inspection, Reading
from noiseapp.fieldwork.inspections.report import full_content, public_content
from tests.fieldwork.inspections.test_annulment import faults
from tests.fieldwork.inspections.test_rooms import room
from tests.fieldwork.offline.phone import Phone
from tests.support.city import log, run_jobs
from tests.support.laws import day_and_night, rule
from tests.support.phone import Screen
from tests.support.visits_by_api import Visit, reading

FLAT = dict.fromkeys(REQUIRED_BANDS, 40.0)


def gaps(city, inspection):
    return [each.fault or each.step for each in city.judge(inspection).gaps]


def copies(city, inspection):
    """The restricted original and the public copy, as HTML."""
    assessment = city.judge(inspection).assessment
    with translation.override("en"):
        return [
            render_to_string("documents/inspection.html", each(assessment)) for each in (full_content, public_content)
        ]


@pytest.mark.parametrize(("residual", "found"), [(46.9, []), (47, ["swapped"]), (62, ["swapped"])])
def test_a_residual_three_decibels_over_its_total_blocks_the_report(city, residual, found):
    assert gaps(city, city.point(city.visit(), 44, residual).inspection) == found


def swapping(city, inspection):
    """The measuring screen, with every reading changed to the other sound."""
    screen, other = Screen(city, inspection=inspection), {"total": "residual", "residual": "total"}
    for key, entry in screen.known.items():
        sound, hyphen, how = entry["part"].partition("-")
        if sound in other:
            screen.edit(key, other[sound] + hyphen + how)
    return screen


def test_a_swap_that_is_sent_twice_does_not_swap_them_back(city):
    point = city.point(city.visit(), 44, 62)
    screen, old_tab = swapping(city, point.inspection), swapping(city, point.inspection)
    view, page = screen.view(), city.client().get(f"/staff/points/{point.pk}/").text
    assert [(each["fault"], each["point"]) for each in view["gaps"]] == [("swapped", screen.key(point))]
    assert ("Swap them" in page, "Within the limit" in page + str(view["points"])) == (True, False)
    assert faults(city, point.inspection) == {"record": "blocks"}
    screen.post()
    screen.save()
    old_tab.save()
    assert list(point.readings.values_list("sound", "laeq")) == [("residual", 44), ("total", 62)]
    assert city.judge(point.inspection).assessment.verdict == "exceeds"


def test_a_justified_residual_is_a_warning_whose_reason_only_the_original_prints(city):
    point = city.point(city.visit(), 44, 62)
    screen = Screen(city, inspection=point.inspection)
    screen.enter("louder", parent=point, louder_residual_reason="Ana's party began.").save()
    assert faults(city, point.inspection) == {"residual": "warns"}
    original, public = copies(city, point.inspection)
    assert ["not swapped" in each for each in (original, public)] == [True, True]
    assert ["party began" in each for each in (original, public)] == [True, False]


def test_files_and_both_kinds_of_room_can_look_swapped(city):
    inspection = city.visit()
    outdoors = city.point(inspection)
    city.upload(outdoors, "total", log("22:30", [44] * 60))
    city.upload(outdoors, "residual", log("22:40", [62] * 60))
    room(city, inspection, [30] * 3, [45] * 3)
    quiet = dict.fromkeys(OCTAVES, 20)
    room(city, inspection, [quiet] * 3, [quiet | {"63": 65}] * 3, transmission="structure")
    assert gaps(city, inspection) == ["swapped"] * 3
    swapping(city, inspection).save()
    assert [each["verdict"] for each in city.judged(inspection)["points"]] == ["exceeds"] * 3


def test_the_api_blocks_justifies_and_swaps(city):
    visit = Visit(city)
    path = visit.point(44, 62)
    preview = visit.get("preview/")
    assert (preview["verdict"], [each["fault"] for each in preview["gaps"]]) == (None, ["swapped"])
    visit.put(f"{path}louder-residual/", {"louder_residual_reason": "A lorry idled."})
    assert visit.get("preview/")["verdict"] == "acceptable"
    visit.delete(f"{path}louder-residual/")
    visit.post(f"{path}swap/", {}, 200)
    assert visit.get("preview/")["verdict"] == "exceeds"


@pytest.mark.parametrize(("reason", "found"), [("", ["swapped"]), ("A lorry idled.", [])])
def test_a_draft_with_swapped_levels_arrives_and_is_blocked_unless_justified(city, reason, found):
    phone = Phone(city).visit().enter("total", laeq=44).enter("residual", laeq=62)
    assert phone.enter("louder", parent="p", louder_residual_reason=reason).send().status_code == 200
    assert gaps(city, Inspection.objects.get()) == found


@pytest.mark.parametrize(("level", "verdict"), [(45, "acceptable"), (49, "inconclusive"), (51, "exceeds")])
def test_a_typed_level_across_the_start_of_night_is_inconclusive_between_the_limits(city, level, verdict):
    rule(day_and_night(50, 45))
    point = city.point(city.visit(), residual=30)
    city.type(point, "total", level, "21:59", seconds=900)
    assert city.judge(point.inspection).assessment.verdict == verdict
    assert ("depends on which side" in copies(city, point.inspection)[1]) == (verdict == "inconclusive")


def test_quiet_readings_by_day_do_not_clear_one_that_runs_into_the_night(city):
    point = city.point(city.visit(), residual=30)
    city.type(point, "total", 40, "21:31", seconds=1500)
    city.type(point, "total", 53, "21:59")
    [judged] = city.judged(point.inspection)["points"]
    assert (judged["result"]["total"] < 50, judged["verdict"]) == (True, "inconclusive")


def test_the_detailed_method_waits_for_a_typed_lafmax_which_adds_no_correction(city):
    visit = Visit(city, method="detailed")
    path, total = visit.point(), reading("total", 48, "23:00", bands=FLAT)
    typed = visit.post(f"{path}readings/", total)["id"]
    assert [each["fault"] for each in visit.get("preview/")["gaps"]] == ["lafmax"]
    assert visit.put(f"readings/{typed}/", total | {"lafmax": 47}, 400)["errors"][0]["field"] == "lafmax"
    visit.put(f"readings/{typed}/", total | {"lafmax": 71.3})
    assert visit.get("preview/")["verdict"] == "acceptable"
    assert all("71.3" in each for each in copies(city, Inspection.objects.get()))


def test_a_correction_of_a_report_with_no_lafmax_says_so_and_asks_for_none(city):
    point = city.point(city.visit(method="detailed"))
    city.type(point, "total", 48, "23:00", bands=FLAT, lafmax=55)
    city.conclude(point.inspection)
    run_jobs()
    Reading.objects.update(lafmax=None)
    correction = corrections.begin(point.inspection, "A slip.", by=city.inspector)
    assert city.judged(correction)["points"][0]["cautions"] == ["lafmax_missing"]


def test_a_rooms_positions_are_attested_in_both_copies_and_described_in_the_original(city):
    inspection = city.visit()
    point = room(city, inspection, [45] * 3, [25] * 3, positions="", positions_kept=None)
    assert gaps(city, inspection) == ["point"]
    screen = Screen(city, inspection=inspection).edit(point, positions="By the cot.", positions_kept=False)
    assert list(screen.refused()) == ["placement_note"]
    screen.edit(point, placement_note="The wardrobe.").save()
    original, public = copies(city, inspection)
    for words, in_public in (("could not all be kept", True), ("By the cot.", False), ("The wardrobe.", False)):
        assert (words in original, words in public) == (True, in_public)
    points.change_point(point, by=city.inspector, positions_kept=True)
    assert all("attests that the microphone" in each for each in copies(city, inspection))


def test_k_may_come_from_the_tables_of_iso_10052(city):
    inspection = city.visit(method="detailed")
    point = room(city, inspection, [45] * 3, [25] * 3)
    point.readings.update(bands=FLAT, lafmax=50)
    screen = Screen(city, inspection=inspection).edit(point, reverberation_index="1,5", reverberation_time=1)
    assert set(screen.refused()) == {"reverberation_basis", "reverberation_index"}
    screen.edit(point, reverberation_time="", reverberation_basis="Kitchen, 30 m³").save()
    result = city.judged(inspection)["points"][0]["result"]
    assert (result["k"], result["rating_level"]) == (1.5, 53.5)
    original, public = copies(city, inspection)
    assert ("ISO 10052: Kitchen" in original, "ISO 10052" in public, "Kitchen" in public) == (True, True, False)


@pytest.mark.parametrize(("start", "verdict"), [("22:30", "exceeds"), ("23:30", "inconclusive")])
def test_the_quiet_of_hours_later_at_night_does_not_convict_a_total_by_day(city, start, verdict):
    point = city.point(city.visit())
    city.type(point, "total", 57, "21:40")
    city.type(point, "residual", 40, start)
    assert city.judge(point.inspection).assessment.verdict == verdict
