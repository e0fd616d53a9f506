"""Façades, rooms, a residual from elsewhere, and each point's uncertainty."""

import json
import math

import pytest
from django.core.exceptions import ValidationError

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.core.models import City
from noiseapp.fieldwork.inspections.evidence import points
from noiseapp.fieldwork.inspections.report import public_content
from tests.support import pdfs
from tests.support.city import SOURCE, log, run_jobs
from tests.support.phone import Screen

ROOM = {"placement": "room", "height": None, "wall_distance": None, "transmission": "air", "furnished": True}


def room(city, inspection, totals, residuals=(), **values):
    point = city.point(inspection, **ROOM | {"area_m2": 12, "equipment_reason": "Next door"} | values)
    for sound, levels, minute in (("total", totals, 0), ("residual", residuals, 20)):
        for n, level in enumerate(levels):
            reading = {"laeq": None, "bands": level} if isinstance(level, dict) else {"laeq": level}
            city.type(point, sound, start=f"23:{minute + n:02}", seconds=60, position=n + 1, **reading)
    return point


def first(city, inspection):
    return city.judged(inspection)["points"][0]


def budget(point):
    return {term["code"]: term["u"] for term in point["uncertainty"]["budget"]}


def test_an_unfurnished_room_is_converted_to_outdoors_with_k_of_three(city):
    inspection = city.visit(windscreen=False)
    room(city, inspection, [45] * 3, [25] * 3, furnished=False)
    point = first(city, inspection)
    assert (point["result"]["k"], point["result"]["rating_level"], point["verdict"]) == (3, 52, "exceeds")


def test_two_readings_at_one_position_are_one_point_of_equation_4(city):
    inspection = city.visit()
    city.type(room(city, inspection, [45, 45]), "total", 45, "23:10", position=2)
    assert first(city, inspection)["result"]["findings"][0]["code"] == "too_few_points"


def test_a_daytime_reading_does_not_erase_a_rooms_complete_night(city):
    inspection = city.visit()
    city.type(room(city, inspection, [44] * 3, [25] * 3), "total", 44, "21:40", position=1)
    judged = {point["label"]: point["verdict"] for point in city.judged(inspection)["points"]}
    assert judged == {"P1-D": "invalid", "P1-N": "exceeds"}


def test_a_room_whose_positions_straddle_the_boundary_is_inconclusive_between_the_limits(city):
    inspection = city.visit()
    city.type(room(city, inspection, [44] * 2, [25] * 3), "total", 44, "21:40", position=3)
    assert [point["verdict"] for point in city.judged(inspection)["points"]] == ["inconclusive"]


def test_a_rooms_day_does_not_mask_its_night_on_the_nc_curves(city):
    inspection, flat = city.visit(), lambda level: dict.fromkeys(REQUIRED_BANDS, level)
    point = room(city, inspection, [flat(25.0)] * 3, [flat(10.0)] * 3, transmission="sealed")
    for n in (1, 2, 3):
        for sound, level, start in (("total", 41.0, f"21:4{n}"), ("residual", 40.0, f"21:5{n}")):
            city.type(point, sound, None, start, seconds=60, position=n, bands=flat(level))
    judged = {point["label"]: point["verdict"] for point in city.judged(inspection)["points"]}
    assert judged == {"P1-D": "acceptable", "P1-N": "exceeds"}


def test_the_other_periods_residual_is_left_out_where_this_period_has_one(city):
    inspection = city.visit()
    point = city.point(inspection)
    for sound, level, start in (("total", 58, "21:40"), ("residual", 56, "21:50"), ("residual", 40, "22:10")):
        city.type(point, sound, level, start, seconds=60)
    found = first(city, inspection)
    assert (found["result"]["residual"], found["verdict"]) == (56, "inconclusive")
    assert found["cautions"] == ["residual_left_out"]


def test_the_public_copy_keeps_a_finding_that_helps_the_defence(city):
    inspection = city.visit()
    room(city, inspection, [45] * 3, [25] * 3, area_m2=45)
    (point,) = public_content(city.judge(inspection).assessment)["points"]
    assert "fewer_points_than_recommended" in [each["code"] for each in point["result"]["findings"]]


def test_the_detailed_method_waits_for_the_reverberation_time(city):
    inspection = city.visit(method="detailed")
    point = room(city, inspection, [45] * 3, [25] * 3, impulse_lafmax=50, impulse_laeq=48, impulse_seconds=9)
    assert "reverberation time" in city.judge(inspection).gaps[0].text
    points.change_point(point, by=city.inspector, reverberation_time=1.0, facade_difference=7)
    assert first(city, inspection)["result"]["rating_level"] == 49.0


def test_windows_that_cannot_open_send_the_room_to_the_nc_curves(city):
    inspection, loud, quiet = city.visit(), dict.fromkeys(REQUIRED_BANDS, 30.0), dict.fromkeys(REQUIRED_BANDS, 10.0)
    room(city, inspection, [loud] * 3, [quiet] * 3, transmission="sealed")
    point = first(city, inspection)
    assert (point["result"]["nc_specific"], point["result"]["nc_residual"], point["verdict"]) == (40, 20, "exceeds")


def test_a_facade_needs_one_metre_or_a_note_and_is_always_withheld(city):
    inspection = city.visit()
    with pytest.raises(ValidationError, match="too near a wall"):
        city.point(inspection, placement="facade", floor=2, height=7, wall_distance=0.9)
    city.point(inspection, 56, 30, placement="facade", floor=2, height=7, wall_distance=1)
    point = first(city, inspection)
    assert (point["withheld"], point["result"]["rating_level"]) == (True, 56)  # no correction for the reflection


def test_the_public_copy_is_the_same_for_rooms_of_any_size_and_place(city):
    contents = []
    for values in ({"area_m2": 9.5}, {"area_m2": 28.25, "east": 90, "description": "Nursery"}):
        inspection = city.visit()
        room(city, inspection, [45] * 3, [25] * 3, **values)
        contents.append(public_content(city.judge(inspection).assessment) | {"site": None})
    assert json.dumps(contents[0]) == json.dumps(contents[1])
    assert contents[0]["results"]["visit"]["verdict"] == "exceeds"


@pytest.mark.parametrize(
    ("north", "height", "start", "cautions"),
    [
        (100, 1.5, "23:20", []),
        (350, 1.5, "23:20", ["residual_far"]),
        (100, 9, "23:20", ["residual_height"]),
        (100, 1.5, "21:40", ["residual_late", "residual_other_period"]),
    ],
)
def test_a_residual_from_elsewhere_warns_where_it_differs_much(city, north, height, start, cautions):
    inspection, there = city.visit(), SOURCE.moved(20, north)
    point = city.point(inspection, 58)
    form = {"residual_place": "Back street", "residual_height": height, "lat": there.lat, "lon": there.lon}
    screen = Screen(city, inspection=inspection).enter("elsewhere", parent=point, **form)
    assert list(screen.refused()) == ["residual_reason"]
    screen.enter("elsewhere", parent=point, residual_reason="It cannot be stopped").save()
    city.type(point, "residual", 40, start)
    assert first(city, inspection)["cautions"] == cautions


def test_one_residual_file_serves_a_second_point_only_as_a_residual_from_elsewhere(city):
    inspection, data = city.visit(), log("23:20", [40] * 9)
    city.upload(city.point(inspection), "residual", data)
    with pytest.raises(ValidationError, match="overlaps"):
        city.upload(city.point(inspection), "residual", data)
    third = city.point(inspection, residual_place="At P1")
    city.upload(third, "residual", data)
    assert third.readings.count() == 1


@pytest.mark.parametrize(
    ("place", "u_weather"),
    [({"east": 28}, 0.7), ({"east": 29}, 2), ({"east": 600}, 2.5), ({"east": 600, "setting": "home"}, 3)],
)
def test_the_weather_term_is_the_citys_at_short_range_and_the_standards_beyond(city, place, u_weather):
    City.objects.update(u_weather=0.7)
    inspection = city.visit()
    city.point(inspection, 60, 30, **place)
    point = first(city, inspection)
    assert budget(point) == {"instrument": 0.5, "source": 1, "weather": u_weather, "location": 0}
    assert point["uncertainty"]["expanded_uncertainty"] == pytest.approx(2 * math.hypot(0.5, 1, u_weather))


def test_indoors_the_weather_term_is_the_citys_at_any_distance(city):
    inspection = city.visit()
    room(city, inspection, [44, 45, 46], east=600)
    assert budget(first(city, inspection)) == pytest.approx(
        {"instrument": 0.5, "source": 1, "weather": 0.5, "location": 1 / math.sqrt(3)}
    )


def test_three_readings_give_the_sources_term_and_a_subtraction_at_3_db_its_coefficient(city):
    inspection = city.visit()
    point = city.point(inspection, 60, 57.3)
    city.type(point, "total", 58, "22:40")
    city.type(point, "total", 62, "22:50")
    found = first(city, inspection)
    assert budget(found)["source"] == 2
    assert found["uncertainty"]["budget"][0]["c"] == pytest.approx(2.0, abs=0.02)


@pytest.mark.parametrize(
    ("rule", "verdict", "printed"),
    [
        ("direct", "exceeds", "diretamente com o limite"),
        ("beyond_uncertainty", "inconclusive", "só o excesso que supere"),
    ],
)
def test_the_report_states_the_uncertainty_the_small_margin_and_the_citys_rule(city, rule, verdict, printed):
    City.objects.update(decision_rule=rule)
    inspection = city.visit()
    city.point(inspection, 52, 30)
    document = city.conclude(inspection)
    run_jobs()
    text = pdfs.text(document.public_copy.file.read())
    assert document.assessment.verdict == verdict
    for words in (printed, "incerteza expandida é de 2,4 dB", "não supera a incerteza expandida", "Premissas"):
        assert words in text
