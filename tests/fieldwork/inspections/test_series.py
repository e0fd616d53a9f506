"""7.2: an adjustment and the weather serve one series, and not the next day's."""

from datetime import timedelta

import pytest
from django.utils import timezone

from noiseapp.fieldwork.inspections import services
from noiseapp.fieldwork.inspections.models import Inspection
from tests.fieldwork.inspections.test_annulment import faults
from tests.fieldwork.offline.phone import Phone, assigned
from tests.support.city import at, log
from tests.support.phone import Screen
from tests.support.visits_by_api import Visit

NEXT_DAY = "2026-03-03T20:30"


def test_a_reading_23_hours_after_the_adjustment_is_invalid_at_once_and_in_the_report(city):
    point = city.point(city.visit(checked_at=None, read_after=None))
    city.type(point, "total", 70, NEXT_DAY)
    city.type(point, "residual", 45, "2026-03-03T20:40")
    assert city.judge(point.inspection).points[0].verdict == "invalid"
    services.record(point.inspection, by=city.inspector, checked_at=at("2026-03-03T21:00"), read_after=94)
    result = city.judged(point.inspection)["results"]["visit"]
    assert (result["verdict"], result["findings"][0]["code"]) == ("invalid", "series_interrupted")
    assert faults(city, point.inspection) == {"field_check": "invalid"}


@pytest.mark.parametrize(("checked", "verdict"), [("03:25", "exceeds"), ("03:26", "invalid")])
def test_the_final_check_follows_the_last_reading_within_four_hours(city, checked, verdict):
    point = city.point(city.visit(checked_at=at(f"2026-03-03T{checked}")), 58.3, 45)
    assert city.judge(point.inspection).assessment.verdict == verdict


def test_a_meter_that_logs_between_its_marks_makes_no_pause(city):
    point = city.point(city.visit(checked_at=at("2026-03-03T04:30")))
    city.upload(point, "total", log("23:00", [48] * 7200), until=at("23:05").time())
    assert city.judge(point.inspection).assessment.verdict == "acceptable"


@pytest.mark.parametrize(("adjusted", "lacking"), [("21:45", []), (NEXT_DAY, ["weather", "check"])])
def test_a_new_adjustment_on_another_shift_needs_its_own_weather_and_final_check(city, adjusted, lacking):
    inspection = city.point(city.visit(temperature=31), 48).inspection
    inspection = services.record(inspection, by=city.inspector, adjusted_at=at(adjusted))
    assert [each.step for each in city.judge(inspection).gaps] == lacking
    assert inspection.temperature == (None if lacking else 31)


def test_weather_that_was_recorded_a_day_before_the_first_adjustment_is_asked_for_again(city):
    inspection = city.visit(started_at=at("21:00"), adjusted_at=None, checked_at=None)
    assert services.record(inspection, by=city.inspector, adjusted_at=at(NEXT_DAY)).precipitation == ""


@pytest.mark.parametrize(("measured", "status"), [(True, "open"), (False, "discarded")])
def test_resuming_a_day_later_offers_a_new_visit_and_keeps_what_was_measured(city, measured, status):
    old = city.visit()
    if measured:
        city.point(old, 58.3, 45)
    assert not Screen(city, inspection=old).view()["resumed"]
    Inspection.objects.update(updated_at=timezone.now() - timedelta(hours=23))
    assert Screen(city, inspection=old).view()["resumed"]
    screen = Screen(city, old.case, new_series=True).point()
    for _ in range(2):
        assert screen.post().json()["saved"] == ["p"]
    new, old = Inspection.objects.all()
    assert (new.is_fresh, new.adjusted_at, new.precipitation, old.status) == (True, None, "", status)
    assert not measured or city.conclude(old).assessment.verdict == "exceeds"


def test_a_program_gets_a_new_visit_for_a_time_that_the_old_adjustment_cannot_serve(city):
    visit = Visit(city)
    visit.address, asked = "/api/v1/inspections/", {"case": visit.case.pk, "inspector": "inspector"}
    assert visit.post("", asked | {"measuring_at": at("23:00").isoformat()}, 200)["id"] == visit.id
    assert visit.post("", asked | {"measuring_at": at(NEXT_DAY).isoformat()})["adjusted_at"] is None


def test_a_draft_with_its_own_adjustment_does_not_join_yesterdays_visit(city):
    case = assigned(city)
    old = city.visit(case, adjusted_at=at("2026-03-01T23:00"), checked_at=None)
    city.type(city.point(old), "total", 48, "2026-03-01T23:10")
    assert Phone(city, case).visit().send().status_code == 200
    assert [each.points.count() for each in Inspection.objects.all()] == [1, 1]
    assert city.judge(Inspection.objects.first()).assessment.verdict == "exceeds"
