"""Links to an open visit lead its inspector to the measuring screen, and anyone else to a page that only reads."""

from lxml import html

from noiseapp.fieldwork.inspections import corrections, services
from tests.fieldwork.inspections.test_rooms import room
from tests.support.city import log, run_jobs
from tests.support.uploads import send


def links(client, address):
    return html.fromstring(client.get(address).text).xpath("//main//a/@href")


def test_each_missing_item_leads_to_its_card(city):
    visit = services.start(city.complain().filing.case, by=city.inspector)
    screen = f"/visit/#inspection={visit.pk}"

    def addresses():
        return [gap.address(visit).removeprefix(screen) for gap in city.judge(visit).gaps]

    assert addresses() == [f"&open={each}" for each in ("site", "instruments", "weather", "source", "points", "check")]
    point = room(city, city.visit(visit.case, checked_at=None), [], positions="")
    assert addresses() == [f"&open=point-{point.pk}", f"&show=point-{point.pk}", "&open=check"]


def test_a_case_begins_a_visit_by_a_link_that_saves_nothing(city):
    case = city.complain().filing.case
    address = f"/visit/#case={case.pk}"
    assert address in links(city.client(), f"/staff/cases/{case.pk}/")
    assert address not in links(city.client("supervisor"), f"/staff/cases/{case.pk}/")
    assert (city.client().get(address).status_code, case.inspections.count()) == (200, 0)


def test_a_case_a_site_a_report_and_the_desk_lead_to_a_correction(city):
    report = city.document()
    run_jobs()
    visit = corrections.begin(report.inspection, "A slip.", by=city.supervisor)
    both = measuring, closing = f"/visit/#inspection={visit.pk}", f"/staff/inspections/{visit.pk}/"
    for page in (f"cases/{visit.case_id}", f"sites/{visit.case.site_id}", f"reports/{report.number}"):
        for login, expected in (("inspector", measuring), ("supervisor", closing)):
            assert set(links(city.client(login), f"/staff/{page}/")) & set(both) == {expected}, (page, login)
    assert measuring in links(city.client(), "/staff/reviews/")
    services.discard(visit, by=city.inspector)
    assert set(links(city.client(), f"/staff/cases/{visit.case_id}/")) & set(both) == {closing}


def test_a_files_pages_return_to_its_point(city):
    point, client = city.point(city.visit()), city.client()
    screen = f"/visit/#inspection={point.inspection_id}&show=point-{point.pk}"
    assert send(city, point, log("23:00", [60] * 10)).redirect_chain == [(screen, 302)]
    assert screen in links(client, f"/staff/points/{point.pk}/")
    assert screen not in links(city.client("supervisor"), f"/staff/points/{point.pk}/")
    assert client.post(f"/staff/tracks/{point.tracks.get().pk}/remove/").url == screen
    question = send(city, point, log("23:00", [60] * 10).replace(b"LAeq", b"Channel")).request["PATH_INFO"]
    assert screen in links(client, question)
    assert client.post(f"{question}settle/", {"action": "discard"}).url == screen
