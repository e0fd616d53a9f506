from datetime import timedelta

import pytest
import time_machine
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from noiseapp.base.core.localtime import wall_time
from noiseapp.cases import merging, services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.shifts import services
from noiseapp.fieldwork.shifts.forms import QuietForm
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.staff.shifts import quiet
from tests.support.city import SOURCE, at


def send(city, case, **values):
    """Save the form as the phone fills it in, and return the sentence for the inspector."""
    form = QuietForm({"at": wall_time(timezone.now()).isoformat()} | values)
    if not form.is_valid():
        raise ValidationError(form.errors.as_data())
    return quiet.save(Case.objects.get(pk=case.pk), form.cleaned_data, by=city.inspector)[1]


def own(city, **answers):
    case = city.complain(**answers).filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    return case


def status(case):
    return Case.objects.get(pk=case.pk).status


def test_a_double_tap_closes_the_case_once_and_the_resident_is_told(city, client):
    complaint = city.complain()
    case = complaint.filing.case
    for _ in range(2):
        assert "The case is closed." in send(city, case, close="on", position_error=8, **SOURCE._asdict())
    visit = QuietVisit.objects.get()
    assert (visit.inspector, visit.lat, visit.position_error) == (city.inspector, SOURCE.lat, 8)
    assert Case.objects.get().ending == "nothing_heard"
    assert [each.kind for each in complaint.updates.all()] == ["received", "nothing_heard", "closed"]
    assert "went there and heard no noise" in client.get(f"/track/{city.token}/").text

    for _ in range(2):
        city.client().post(f"/staff/quiet-visits/{visit.pk}/undo/")
    assert status(case) == "waiting"
    assert [each.kind for each in complaint.updates.all()][3:] == ["withdrawn", "reopened"]


def test_after_the_fact_it_has_its_own_time(city):
    complaint = city.complain()
    with time_machine.travel(at("2026-03-04T09:00")):
        send(city, complaint.filing.case, at="2026-03-03T23:30")
    visit = QuietVisit.objects.get()
    assert (visit.at, visit.lat, visit.recorded_later) == (at("2026-03-03T23:30"), None, True)
    assert (complaint.updates.last().at, status(visit.case)) == (visit.at, "waiting")


@pytest.mark.parametrize(("when", "words"), [("2026-03-01T23:00", "before the case"), ("2026-03-09T23:00", "future")])
def test_an_impossible_time_is_refused(city, when, words):
    with pytest.raises(ValidationError, match=words):
        send(city, city.complain().filing.case, at=when)
    assert not QuietVisit.objects.exists()


def test_an_inspection_with_no_point_goes_with_the_case_and_one_with_a_point_keeps_it_open(city):
    begun, measured = city.visit(), city.point(city.visit(), 60).inspection
    send(city, begun.case, close="on")
    assert "as an inspection is under way" in send(city, measured.case, close="on")
    assert [(status(each.case), each.case.inspections.get().status) for each in (begun, measured)] == [
        ("closed", "discarded"),
        ("inspecting", "open"),
    ]


def test_it_closes_neither_an_offence_nor_a_later_complaint(city):
    offence, again = city.complain().filing.case, city.complain()
    Case.objects.filter(pk=offence.pk).update(verdict="exceeds")
    assert "found an offence" in send(city, offence, close="on")
    with time_machine.travel(at("2026-03-04T09:00")):
        later = city.complain(address=again.address)
        assert "came after the visit" in send(city, again.filing.case, at="2026-03-03T23:30", close="on")
    assert {status(offence), status(again.filing.case)} == {"waiting"}
    assert later.updates.count() == 1


def test_it_follows_a_merge(city):
    kept, joined = city.complain().filing.case, city.complain().filing.case
    merging.merge(joined.site, kept.site, by=city.supervisor)
    assert services.nothing_heard(joined, by=city.inspector, at=timezone.now()).case == kept


def test_undoing_leaves_a_later_closing_alone_and_is_not_for_other_inspectors(city):
    case = city.complain().filing.case
    visit = services.nothing_heard(case, by=city.inspector, at=timezone.now(), close=True)
    with time_machine.travel(timezone.now() + timedelta(hours=1)):
        cases.reopen(case, by=city.supervisor)
        cases.close(case, "resolved", by=city.supervisor)
    city.staff["clerk"].roles = ["inspector"]
    with pytest.raises(PermissionDenied):
        services.undo(visit, by=city.staff["clerk"])
    services.undo(visit, by=city.supervisor)
    assert (status(case), bool(visit.undone_at)) == ("closed", True)


def test_it_leaves_the_case_open_unless_asked(city):
    case = own(city)
    assert services.nothing_heard(case, by=city.inspector, at=timezone.now()).closed_at is None
    assert (send(city, case), status(case)) == ("The case stays open.", "waiting")


def test_a_late_closing_spares_a_visit_that_was_begun_after_it(city):
    case = own(city)
    with time_machine.travel(at("2026-03-03T23:31")):
        visit = inspections.start(case, by=city.inspector)
        assert "an inspection is under way" in send(city, case, at="2026-03-03T23:30", close="on")
    visit.refresh_from_db()
    assert (visit.status, status(case)) == ("open", "inspecting")


def test_a_late_closing_spares_a_case_that_was_reopened_after_it(city):
    case = own(city)
    with time_machine.travel(at("2026-03-04T09:00")):
        cases.close(case, "resolved", by=city.supervisor)
        cases.reopen(case, by=city.supervisor)
        assert "reopened after the visit" in send(city, case, at="2026-03-03T23:30", close="on")
    assert status(case) == "waiting"


def test_a_late_record_closes_only_ones_own_case(city):
    kept, taken = own(city), own(city)
    cases.assign(taken, None, by=city.supervisor)
    with time_machine.travel(at("2026-03-04T09:00")):
        said = [send(city, each, at="2026-03-03T23:30", close="on") for each in (kept, taken)]
    assert said[0] == "The case is closed."
    assert "not assigned to you" in said[1]
    assert [status(kept), status(taken)] == ["closed", "waiting"]


def test_a_closing_for_nothing_heard_gives_way_to_a_measurement_of_the_same_shift(city):
    tonight, yesterday, by_the_office = own(city), own(city), own(city)
    send(city, yesterday, close="on")
    with time_machine.travel(at("2026-03-03T23:00")):
        send(city, tonight, close="on")
        send(city, by_the_office)
        cases.close(by_the_office, "resolved", by=city.supervisor)

        def reopened(case, **when):
            return services.reopen_to_measure(Case.objects.get(pk=case.pk), by=city.inspector, **when).closed_at is None

        assert [reopened(each) for each in (tonight, yesterday, by_the_office)] == [True, False, False]
        assert reopened(yesterday, at=at("2026-03-03T11:00"))
