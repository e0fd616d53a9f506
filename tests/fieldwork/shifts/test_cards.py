"""What a stop's card says: what stands against its site, what is left after measuring, and what the pack may hold."""

from datetime import date, time, timedelta

import pytest
import time_machine
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from noiseapp.cases import services as cases
from noiseapp.enforcement.notices import offenders, reviews, services as serving, suspensions
from noiseapp.fieldwork.inspections import guidance, services as inspections
from noiseapp.registers.sites.models import Site
from noiseapp.staff.shifts import standing
from tests.fieldwork.shifts.test_rounds import assigned
from tests.support import laws, notices
from tests.support.city import SOURCE, at, run_jobs


def badges(site_id, now=None):
    site = Site.objects.get(pk=site_id)
    return [each.badge for each in standing.against([site], now or timezone.now())[site.pk]]


def tonight(city):
    return city.client().get("/staff/tonight/")


def test_notices_in_force_stand_with_their_orders(city):
    closure = notices.notice(city, kind="closure")
    fine = notices.issue(city, notices.after_hours(closure.case), served=False, instructions="Shut the <b>doors.")
    assert badges(fine.site_id) == ["Closure", "Order, not served", "Fine, not served"]
    page = tonight(city).text
    assert "Shut the &lt;b&gt;doors." in page
    assert fine.code not in page
    suspensions.cancel(closure, "A mistake.", by=city.supervisor)
    serving.serve(fine, how="in_person", on=timezone.localdate(), by=city.inspector)
    assert badges(fine.site_id) == ["Order", "Fine"]
    type(fine).objects.update(suspended_at=timezone.now())
    assert badges(fine.site_id) == []


def test_nothing_stands_against_the_next_business_at_a_place(city):
    site = notices.notice(city).site_id
    Site.objects.filter(pk=site).update(name="Padaria Nova")
    assert badges(site) == []


@pytest.mark.parametrize(
    ("now", "shown"),
    [("06T09:00", False), ("06T10:30", True), ("06T23:00", True), ("07T01:59", True), ("07T02:30", False)],
)
def test_a_permit_shows_from_a_shift_before_its_hours_until_they_end(city, now, shown):
    site, day = city.visit().case.site, date(2026, 3, 6)
    laws.permit(site, "margin_db", 5, valid_from=day, valid_until=day, starts=time(22), ends=time(2))
    assert badges(site.pk, at(f"2026-03-{now}")) == ["Permit"] * shown


@pytest.mark.parametrize("how", ["visit", "notice"])
def test_guidance_is_owed_for_as_long_as_a_fine_would_be_void(city, how):
    report = city.document()
    Site.objects.update(small_business=True)
    site, today = Site.objects.get(), timezone.localdate()

    def seen(days):
        owed = reviews.owes_guidance(site, offenders.recorded(site), today + timedelta(days))
        return *badges(site.pk, timezone.now() + timedelta(days)), owed

    assert seen(0) == ("Guidance owed", True)
    if how == "visit":
        guidance.record(site, visited_on=today, given_by=city.inspector, by=city.inspector)
    else:
        given = notices.notice(city, report, kind="guidance")
    assert [seen(0), seen(1)] == [("Guidance given today", True), ("Guidance given", False)]
    if how == "notice":
        suspensions.cancel(given, "A mistake.", by=city.supervisor)
        assert seen(1) == ("Guidance owed", True)


def test_what_stands_and_what_waits_cost_no_query_a_stop(city):
    client, counts = city.client(), []
    for more in (1, 2):
        for _ in range(more):
            laws.permit(notices.notice(city, served=False).site, "exempt")
        client.get("/staff/tonight/")
        with CaptureQueriesContext(connection) as queries:
            page = client.get("/staff/tonight/")
        counts.append(sum("zoning_" not in each["sql"] for each in queries))  # their index is cached apart
    assert page.text.count("Serve the notice") == 3
    assert counts[0] == counts[1]


def test_a_measured_stop_gives_way_and_says_what_still_waits(city):
    visit, following = city.visit(assigned(city), checked_at=None), assigned(city)

    def seen():
        page = tonight(city).context
        return (
            [each["stop"].case for each in page["own"]],
            [each["task"].button for each in page["measured"]],
            page["unfinished"],
        )

    city.point(visit, 58.3, 45.0)
    assert seen() == ([visit.case, following], [], 0)
    visit = inspections.record(visit, by=city.inspector, checked_at=at("23:50"))
    assert seen() == ([following], ["See the verdict and sign"], 1)
    report = city.conclude(visit)
    assert seen() == ([following], ["Issue a notice"], 1)
    notice = notices.notice(city, report, served=False)
    assert seen() == ([following], ["Serve the notice"], 1)
    assert f"/staff/notices/{notice.pk}/door/" in city.client().get("/staff/tonight/").text
    serving.serve(notice, how="in_person", on=timezone.localdate(), by=city.inspector)
    assert seen() == ([following], ["Open the visit"], 0)
    inspections.start(visit.case, by=city.inspector)
    assert seen() == ([visit.case, following], [], 0)


def test_a_stop_that_proved_nothing_comes_back_at_the_next_shift(city):
    visit = city.visit(assigned(city), read_after=96.0)
    city.point(visit, 58.3, 45.0)
    city.conclude(visit)
    run_jobs()
    page = tonight(city)
    assert (page.context["own"], "Measure again" in page.text) == ([], True)
    with time_machine.travel(timezone.now() + timedelta(hours=13)):
        page = tonight(city)
    assert [each["stop"].case for each in page.context["own"]] == [visit.case]
    assert f'href="/visit/#case={visit.case_id}&amp;repeat"' in page.text


def test_a_stop_under_way_has_only_go_on(city):
    case = city.document().inspection.case
    run_jobs()
    inspections.start(case, by=city.inspector)
    page = tonight(city).text
    assert f'data-measure href="/visit/#case={case.pk}">Go on<' in page
    assert "data-repeat" not in page


def test_the_pack_has_the_cards_in_the_rounds_order_and_nothing_of_a_resident(city):
    pin = SOURCE.moved(123, 45)
    later = assigned(city, 0, frequency="weekends")
    first = assigned(city, place_name="Next door to Maria", times=["morning"], **pin._asdict())
    reply = city.client().get("/staff/offline/pack/2/")
    stops = reply.json()["visits"]
    assert [each["case"] for each in stops] == [first.pk, later.pk]
    assert all(each in stops[0]["card"] for each in ("Usually heard now", first.site.address, f"#quiet={first.pk}"))
    assert [each for each in ("Maria", f"{pin.lat:.7f}"[:-3], "csrf", "from the stop") if each in reply.text] == []
    assert stops[0]["quiet"]["usual"][1] == ["2026-03-04T06:00:00", "2026-03-04T12:00:00"]


def test_a_stop_says_why_nothing_heard_cannot_close_it(city):
    measured, closed = city.point(city.visit(), 60).inspection.case, assigned(city)
    cases.close(closed, "resolved", by=city.supervisor)
    stops = [city.client().get(f"/staff/offline/stops/{each.pk}/").json()["stop"] for each in (measured, closed)]
    reasons = [each["quiet"]["stays_open"] for each in stops]
    assert reasons == ["The case stays open, as an inspection is under way.", "The case is closed."]
