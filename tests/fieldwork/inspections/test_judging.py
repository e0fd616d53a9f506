"""From what an inspector records to a verdict."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied, ValidationError

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.core.models import City
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import points
from noiseapp.registers.instruments.models import Incident
from tests.support.city import at, log
from tests.support.phone import Screen

FLAT = dict.fromkeys(REQUIRED_BANDS, 30.0)


def limits(content):
    return [point["result"]["limit"] for point in content["points"]]


def test_each_point_takes_the_limit_of_its_own_zone(city):
    inspection = city.visit()
    city.point(inspection, 53, 30, east=-900)
    city.point(inspection, 53, 30)
    content = city.judged(inspection)
    assert limits(content) == [55, 50]
    assert (content["results"]["visit"]["verdict"], content["results"]["visit"]["deciding_point"]) == ("exceeds", "P2")


@pytest.mark.parametrize(
    ("start", "limit", "crosses"),
    [
        ("2026-03-02T21:55:00", 55, False),
        ("2026-03-02T21:58:00", 55, True),
        ("2026-03-02T22:00:00", 50, False),
        ("2026-03-02T06:58:00", 55, True),
        ("2026-03-01T08:30:00", 50, False),  # a Sunday
        ("2026-01-01T08:30:00", 50, False),  # a national holiday
        ("2025-07-09T08:30:00", 50, False),  # a holiday of the state of São Paulo
        ("2025-07-10T08:30:00", 55, False),
    ],
)
def test_the_time_gives_the_period_and_a_reading_across_both_gets_the_laxer(city, start, limit, crosses):
    inspection = city.visit()
    city.type(city.point(inspection), "total", 52, start)
    point = city.judged(inspection)["points"][0]
    assert (point["result"]["limit"], point["crosses_boundary"]) == (limit, crosses)


def test_the_residuals_time_does_not_choose_the_period(city):
    inspection = city.visit()
    city.type(city.point(inspection, 53), "residual", 30, "21:40")
    assert limits(city.judged(inspection)) == [50]


def test_outside_the_map_the_inspector_chooses_the_area_and_says_why(city):
    inspection = city.visit()
    with pytest.raises(ValidationError, match="outside the zoning map"):
        city.point(inspection, east=9000)
    with pytest.raises(ValidationError, match="Say why"):
        city.point(inspection, east=9000, area_type="rural_residential")
    city.point(inspection, 40, 20, east=9000, area_type="rural_residential", area_reason="Farms")
    point = city.judged(inspection)["points"][0]
    assert (point["label"], point["result"]["limit"], point["area_chosen"]) == ("P1", 35, True)


def test_an_inspector_cannot_overrule_the_map(city):
    with pytest.raises(ValidationError, match="the map decides"):
        city.point(city.visit(), area_type="rural_residential", area_reason="Quiet street")


def test_a_microphone_near_a_wall_needs_a_note(city):
    inspection = city.visit()
    with pytest.raises(ValidationError, match="too near a wall"):
        city.point(inspection, wall_distance=1.9)
    assert city.point(inspection, wall_distance=1.9, placement_note="A narrow alley").number == 1


@pytest.mark.parametrize(
    ("fault", "cure"),
    [
        ({"read_after": 94.6}, "adjust the meter and measure again"),
        ({"precipitation": "rain"}, "state why it had to be measured then"),
        ({"windscreen": False}, "Fit it and measure again"),
        ({"tone_perceived": True}, "Use the detailed method"),
        ({"adjusted_at": "23:10"}, "measure again between two field checks"),
        ({"meter": "lapsed"}, "Sound level meter: The calibration certificate has expired"),
    ],
)
def test_a_spoiled_measurement_is_invalid_and_the_pages_say_what_to_do(city, fault, cure):
    lookups = {"meter": city.instruments.get, "adjusted_at": at}
    inspection = city.visit(**{name: lookups.get(name, lambda same: same)(value) for name, value in fault.items()})
    point = city.point(inspection, 70, 40)
    for address in (f"/staff/inspections/{inspection.pk}/", f"/staff/points/{point.pk}/"):
        page = city.client().get(address).text
        assert 'class="verdict invalid"' in page
        assert cure in page
        assert "Exceeds the limit" not in page


def test_justified_and_recorded_rain_is_valid(city):
    weather = {"precipitation": "rain", "wind_speed": 1, "temperature": 20, "humidity": 90}
    inspection = city.visit(**weather, weather_justification="The event is tonight only.")
    city.point(inspection, 70, 40)
    assert city.judge(inspection).assessment.verdict == "exceeds"


def test_a_damaged_calibrator_shows_before_anything_is_measured(city):
    Incident.objects.create(instrument=city.instruments["calibrator"], kind="damage", happened_on=date(2026, 3, 1))
    found = city.judge(city.visit(checked_at=None, read_after=None)).invalidating
    assert [(each["subject"], each["code"]) for each in found] == [("calibrator", "recalibration_required")]


def test_a_certificate_that_ends_at_midnight_does_not_cover_the_small_hours(city):
    city.instruments["lapsed"].certificates.update(calibrated_on=date(2025, 3, 2))
    assert city.judge(city.visit(meter=city.instruments["lapsed"])).invalidating == []
    late = city.visit(meter=city.instruments["lapsed"], checked_at=at("2026-03-03T00:30"))
    assert [each["code"] for each in city.judge(late).invalidating] == ["calibration_expired"]


def test_the_detailed_method_adds_both_corrections(city):
    inspection = city.visit(method="detailed", tone_perceived=True, impulses_perceived=True)
    point = city.point(inspection, impulse_lafmax=64.1, impulse_laeq=58.1, impulse_seconds=30, impulse_reason="Hammer")
    city.type(point, "total", 47, "23:00", bands=FLAT | {"1000": 36})
    city.type(point, "residual", 30, "23:20", bands=FLAT)
    result = city.judged(inspection)["points"][0]["result"]
    assert (result["ki"], result["kt"], result["rating_level"], result["verdict"]) == (5, 5, 57, "exceeds")


def test_gaps_hold_back_the_verdict_in_the_order_of_the_work(city):
    inspection = inspections.start(city.complain().filing.case, by=city.inspector)
    found = city.judge(inspection)
    assert [gap.step for gap in found.gaps] == ["site", "instruments", "weather", "source", "points", "check"]
    with pytest.raises(ValidationError):
        inspections.conclude(inspection, by=city.inspector, seen="", check_url=str)


def test_the_final_check_follows_the_adjustment(city):
    inspection = city.visit()
    with pytest.raises(ValidationError, match="must follow the adjustment"):
        inspections.record(inspection, by=city.inspector, checked_at=at("21:00"))
    assert inspections.record(inspection, by=city.inspector, adjusted_at=at("23:55")).checked_at is None


def test_removing_a_point_renumbers_the_rest(city):
    inspection = city.visit()
    first, _, _ = (city.point(inspection, level) for level in (41, 42, 43))
    points.remove_point(first, by=city.inspector)
    shown = [(each["label"], each["result"]["total"]) for each in city.judged(inspection)["points"]]
    assert shown == [("P1", 42), ("P2", 43)]


def test_only_its_own_inspector_writes_in_an_inspection(city):
    with pytest.raises(PermissionDenied):
        inspections.record(city.visit(), by=city.supervisor, read_after=94.1)


def test_day_and_night_readings_at_one_point_are_judged_apart(city):
    inspection = city.visit()
    point = city.point(inspection, 57, 38)
    city.type(point, "total", 45, "21:45")
    content = city.judged(inspection)
    sides = [(each["label"], each["result"]["total"], each["result"]["limit"]) for each in content["points"]]
    assert sides == [("P1-D", 45, 55), ("P1-N", 57, 50)]
    assert (content["results"]["visit"]["verdict"], len(content["plan"]["points"])) == ("exceeds", 1)
    assert city.client().get(f"/staff/points/{point.pk}/").text.count('class="verdict ') == 2


@pytest.mark.parametrize(
    ("start", "sides"),
    [
        ("21:58:00", [("P1-D", 120, "acceptable"), ("P1-N", 120, "exceeds")]),
        ("21:59:50", [("P1", 230, "exceeds")]),
        ("21:56:10", [("P1", 230, "acceptable")]),
    ],
)
def test_a_log_is_cut_at_the_boundary_and_a_side_of_seconds_is_left_out(city, start, sides):
    inspection = city.visit()
    city.upload(city.point(inspection, residual=30), "total", log(start, [54] * 240))
    judged = city.judged(inspection)["points"]
    assert [(each["label"], each["readings"][0]["seconds"], each["verdict"]) for each in judged] == sides
    assert "log_cut" in judged[0]["cautions"]


def test_a_reading_that_outlasts_the_final_check_is_invalid(city):
    inspection = city.visit(checked_at=at("23:30"))
    city.type(city.point(inspection, residual=30), "total", 65, "23:26", seconds=3600)
    assert city.judge(inspection).assessment.verdict == "invalid"


def test_a_reading_from_before_the_adjustment_is_invalid_before_the_final_check(city):
    inspection = city.visit(checked_at=None)
    city.type(city.point(inspection, 65), "residual", 30, "2016-06-28T20:05")
    assert city.judge(inspection).points[0].verdict == "invalid"


def test_impulses_that_were_heard_but_not_measured_leave_a_close_result_open(city):
    inspection = city.visit(method="detailed", impulses_perceived=True)
    city.type(city.point(inspection, residual=30), "total", 49, "23:00", bands=FLAT)
    found = city.judge(inspection).points[0]
    assert (found.verdict, found.findings[0]["code"]) == ("inconclusive", "impulse_required")


def test_a_city_in_another_time_zone_than_the_server_cannot_conclude(city, settings):
    inspection = city.visit()
    city.point(inspection, 45)
    City.objects.update(state="AM")
    assert "time zone" in city.judge(inspection).gaps[0].text
    assert "not the time in your state" in city.client("admin").get("/staff/city/").text
    settings.TIME_ZONE = "America/Manaus"
    assert city.judge(inspection).gaps == []


def test_a_residents_words_are_never_prefilled_into_the_site(city):
    case = city.complain(place_name="Upstairs (I live at 202)", address="Rua Um, 5, below my flat").filing.case
    view = Screen(city, inspection=inspections.start(case, by=city.inspector)).view()
    assert view["entries"] == []
    assert [each for each in ("I live", "my flat") if each in str(view["stop"]["site_values"])] == []
