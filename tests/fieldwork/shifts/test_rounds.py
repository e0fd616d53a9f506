from datetime import datetime, timedelta

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from complaints.models import Complaint
from noiseapp.base.audit.models import Entry
from noiseapp.cases import merging, selectors, services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.shifts import rounds
from noiseapp.fieldwork.shifts.hours import next_window
from noiseapp.fieldwork.shifts.services import nothing_heard
from tests.support.city import SOURCE, at, run_jobs

TUESDAY_NIGHT = "2026-03-03T23:00"


def assigned(city, east=None, **answers):
    case = city.complain(**answers, **({} if east is None else SOURCE.moved(east, 0)._asdict())).filing.case
    cases.assign(case, city.inspector, by=city.staff["clerk"])
    return case


def order(city, here=None):
    return [each.case for each in rounds.tonight(city.inspector, at(TUESDAY_NIGHT), here).own]


@pytest.mark.parametrize(
    ("frequency", "times", "now", "start", "end"),
    [
        ("daily", "night", "03 23:00", "03 23:00", "04 06:00"),
        ("daily", "evening night", "03 17:00", "03 18:00", "04 06:00"),
        ("daily", "evening", "03 22:00", "04 18:00", "04 22:00"),
        ("weekends", "night", "06 02:00", "06 22:00", "07 06:00"),  # still Thursday's night
        ("weekends", "night", "09 02:00", "09 02:00", "09 06:00"),  # still Sunday's night
        ("weekends", "morning", "06 07:00", "07 06:00", "07 12:00"),
        ("weekdays", "night", "07 02:00", "07 02:00", "07 06:00"),  # still Friday's night
        ("weekdays", "night", "07 23:00", "09 22:00", "10 06:00"),
    ],
)
def test_a_noises_next_window(frequency, times, now, start, end):
    now, start, end = (datetime.fromisoformat(f"2026-03-{each}") for each in (now, start, end))
    assert next_window([Complaint(frequency=frequency, times=times.split())], now) == (start, False, end)


def test_the_round_goes_by_time_before_distance(city):
    weekend, morning = assigned(city, 0, frequency="weekends"), assigned(city, 10, times=["morning"])
    tried, sometimes, usual = assigned(city, 20), assigned(city, 30, frequency="occasional"), assigned(city, 900)
    begun = city.complain(frequency="weekends").filing.case
    inspections.start(begun, by=city.inspector)
    with time_machine.travel(at(TUESDAY_NIGHT)):
        nothing_heard(tried, by=city.inspector, at=at("2026-03-03T22:30"), close=False)
        page = city.client().get("/staff/tonight/").text
    assert order(city, SOURCE) == [begun, usual, sometimes, morning, tried, weekend]
    for why in ("Usually heard now, until 06:00", "Usually heard from 22:00 (Friday)", "870 m from the stop before"):
        assert why in page


def test_equals_go_by_distance_from_the_phone_or_from_the_stop_before(city):
    unplaced, first, far, near = (assigned(city, east) for east in (None, 0, 900, 200))
    assert order(city) == [first, near, far, unplaced]
    assert order(city, SOURCE.moved(600, 0)) == [far, near, first, unplaced]


@pytest.mark.parametrize(("lat", "used"), [(SOURCE.lat, True), ("nan", False), ("91", False), ("", False)])
def test_the_phones_position_counts_only_if_it_is_one(city, lat, used):
    assigned(city, 1500)
    page = city.client().post("/staff/tonight/", {"lat": lat, "lon": SOURCE.lon}).text
    assert ("1.5 km from you" in page) == used


def test_the_page_makes_as_many_queries_for_many_cases(city):
    client, counts = city.client(), []
    for more in (1, 4):
        for _ in range(more):
            nothing_heard(assigned(city, 5), by=city.inspector, at=at("2026-03-03T10:00"), close=False)
            city.complain()
        with CaptureQueriesContext(connection) as queries:
            client.get("/staff/tonight/")
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_an_inspector_takes_and_hands_back_but_leaves_others_cases_alone(city):
    other, case = city.supervisor, city.complain().filing.case
    other.roles = ["inspector"]
    other.save()
    city.client().post(f"/staff/cases/{case.pk}/assign/", {"assignee": city.inspector.pk})
    assert list(selectors.assigned_to(city.inspector)) == [case]
    for to, by in ((other, other), (None, other), (other, city.inspector), (city.staff["clerk"], city.staff["clerk"])):
        with pytest.raises(ValidationError):
            cases.assign(case, to, by=by)
    city.client().post(f"/staff/cases/{case.pk}/assign/", {"assignee": ""})
    assert not selectors.assigned_to(city.inspector)
    assert Entry.objects.filter(action="case.assigned").count() == 2


def test_the_cases_of_someone_who_left_wait_for_anyone(city, monkeypatch):
    monkeypatch.setattr(rounds, "MOST_UNASSIGNED", 1)
    case, _ = assigned(city), city.complain()
    city.inspector.is_active = False
    city.inspector.save()
    found = rounds.tonight(city.supervisor, at(TUESDAY_NIGHT) + timedelta(hours=1))
    assert ([each.case for each in found.unassigned], found.more) == ([case], 1)


def test_an_assignment_follows_a_merge_and_its_undoing(city):
    older, newer = city.complain().filing.case, assigned(city)
    merge = merging.merge(newer.site, older.site, by=city.supervisor)
    assert list(selectors.assigned_to(city.inspector)) == [older]
    merging.undo(merge, by=city.supervisor)
    assert list(selectors.assigned_to(city.inspector)) == [newer]


def test_a_report_that_decides_ends_the_assignment(city):
    city.document(case=assigned(city))
    run_jobs()
    assert Case.objects.values_list("status", "assignee").get() == ("reported", None)


def test_a_visit_in_review_needs_no_new_trip(city):
    visit = city.visit(assigned(city))
    assert order(city) == [visit.case]
    visit.case.inspections.update(status="submitted")
    assert order(city) == []
    assert nothing_heard(visit.case, by=city.inspector, at=at("2026-03-03T10:00"), close=True).closed_at is None
