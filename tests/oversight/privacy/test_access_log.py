import json
import logging
from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from noiseapp.base.accounts.services import create_key
from noiseapp.base.audit.models import Entry
from noiseapp.base.core.logs import HidePrivateLinks
from noiseapp.cases import merging, services as cases
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.oversight.privacy import access_log
from tests.staff.test_crest_and_key import picture
from tests.support.city import log, run_jobs
from tests.support.privacy import TRACES, complainant
from tests.support.uploads import send


def logged(client, address, complaint):
    """What one request adds to an empty log."""
    access_log.entries().delete()
    reply = client.get(address)
    assert reply.status_code == 200, address
    reply.getvalue()
    return {json.loads(each.details).get("what", "contact") for each in access_log.entries(complaint)}


def test_each_place_that_shows_a_residents_words_or_pin_logs_it(city):
    complaint, inspector = complainant(city), city.client()
    case = complaint.filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    assert logged(inspector, f"/staff/cases/{case.pk}/", complaint) == {"words", "messages", "place"}
    assert "contact" in logged(inspector, f"/staff/complaints/{complaint.pk}/contact/", complaint)
    inspector.defaults["HTTP_ACCEPT_ENCODING"] = "gzip"
    visit = inspections.start(case, by=city.inspector)
    on_phone = ("offline/pack/2/", f"offline/stops/{case.pk}/", f"offline/visits/{visit.pk}/")
    for address in ("cases/", "tonight/", "sites/", f"sites/{case.site_id}/", *on_phone):
        assert logged(inspector, f"/staff/{address}", complaint) == {"place"}, address
    assert logged(inspector, "/staff/instruments/", complaint) == set()


def test_a_merged_sites_words_are_a_look_at_whoever_gave_them(city):
    kept, complaint = city.visit().case.site, complainant(city)
    ended = complaint.filing.case
    merging.merge(ended.site, kept, by=city.inspector)
    for address in (f"sites/{kept.pk}/", f"cases/{ended.pk}/"):
        assert logged(city.client(), f"/staff/{address}", complaint) == {"place"}, address


def test_a_confirmed_site_is_no_look_until_a_pin_stands_in_for_its_position(city):
    complaint, inspector = complainant(city), city.client()
    site = city.visit(complaint.filing.case).case.site
    assert logged(inspector, "/staff/cases/", complaint) == logged(inspector, "/staff/tonight/", complaint) == set()
    site.lat = site.lon = None
    site.save()
    assert logged(inspector, "/staff/tonight/", complaint) == {"place"}


def test_a_measurement_at_a_home_and_its_originals_are_logged(city, client):
    complaint, inspector = complainant(city), city.client()
    visit = city.visit(complaint.filing.case)
    city.point(visit, 58.3, 45)
    screens = (f"inspections/{visit.pk}", f"offline/visits/{visit.pk}")
    assert [logged(inspector, f"/staff/{each}/", complaint) for each in screens] == [set(), set()]
    home = city.point(visit, residual=45, east=60, setting="home")
    city.upload(home, "total", log("23:00", [60] * 300))
    photo = photos.add_photo(visit, by=city.inspector, data=picture())
    reading = home.readings.get(sound="total")
    parts = (*screens, f"points/{home.pk}", f"photos/{photo.pk}", f"readings/{reading.pk}/file")
    for address in (*parts, f"readings/{reading.pk}/clock", f"recordings/{reading.recording_id}/file"):
        assert logged(inspector, f"/staff/{address}/", complaint) == {"home"}, address
    draft = f"/staff/inspections/{visit.pk}/draft-pdf/?seen={city.judge(visit).assessment.sha256}"
    assert logged(inspector, draft, complaint) == {"original"}
    number = city.conclude(visit).number
    run_jobs()
    assert logged(inspector, f"/staff/reports/{number}/", complaint) == {"home"}
    assert logged(inspector, f"/staff/inspections/{visit.pk}/?signed", complaint) == {"home"}
    assert logged(inspector, f"/staff/offline/stops/{visit.case_id}/?repeat", complaint) == {"home"}
    assert logged(city.client("clerk"), f"/staff/reports/{number}/", complaint) == set()
    assert logged(inspector, f"/staff/reports/{number}/public-pdf/", complaint) == set()
    assert logged(inspector, f"/staff/reports/{number}/pdf/", complaint) == {"original"}
    client.defaults["HTTP_AUTHORIZATION"] = f"Bearer {create_key('Court', ['all'])}"
    assert logged(client, f"/api/v1/reports/{number}/pdf/", complaint) == {"original"}
    assert "Court" in city.client("admin").get("/staff/looks/").text


@pytest.mark.parametrize(("setting", "expected"), [("home", {"home"}), ("public", set())])
def test_the_page_of_an_unfinished_upload_is_logged_at_a_home(city, setting, expected):
    complaint, inspector = complainant(city), city.client()
    point = city.point(city.visit(complaint.filing.case), residual=45, east=60, setting=setting)
    unclear = log("23:00", [60] * 300).replace(b"LAeq", b"Channel")
    page = send(city, point, unclear, part="recording", name="Ypsilon.csv").request["PATH_INFO"]
    assert "Ypsilon.csv" in inspector.get(page).text
    assert logged(inspector, page, complaint) == expected


def test_a_repeated_look_is_one_entry_until_time_passes(city):
    complaint, clerk = complainant(city), city.client("clerk")
    address, words = f"/staff/cases/{complaint.filing.case_id}/", Entry.objects.filter(details__contains="words")
    for each in (clerk, clerk, city.client(), city.client("admin")):
        each.get(address)
    assert words.count() == 2
    with time_machine.travel(timezone.now() + timedelta(minutes=31)):
        clerk.get(address)
    assert words.count() == 3


def test_the_log_filters_and_shows_no_complainants_data(city, client):
    other, complaint, admin = city.complain(), complainant(city), city.client("admin")
    clerk = city.staff["clerk"]
    city.client("clerk").get(f"/staff/cases/{complaint.filing.case_id}/")
    city.client().get(f"/staff/complaints/{other.pk}/contact/")
    clerk.roles = ["supervisor"]
    clerk.save()

    def shown(**query):
        page = admin.get("/staff/looks/", query)
        assert not any(each in page.text for each in TRACES)
        return {(each.reader, each.protocol, *each.roles) for each in page.context["looks"]}

    assert len(shown()) == 2
    assert shown(protocol=complaint.protocol) == {(clerk, complaint.protocol, "Clerk")}
    assert shown(person=city.inspector.pk) == {(city.inspector, other.protocol, "Inspector")}
    assert shown(protocol="none") == shown(person="x") == shown(protocol="\0") == set()
    own = client.get(f"/track/{city.token}/data/").text
    assert "Clerk" in own
    assert clerk.name not in own


def test_a_traceback_keeps_no_private_link():
    error = ValueError("at /defesa/ABCD-EFGH/ and /stop/a:b/")
    record = logging.LogRecord(
        "noiseapp", logging.ERROR, "", 0, "/track/%s/data/", ("f00d",), (ValueError, error, None)
    )
    HidePrivateLinks().filter(record)
    assert logging.Formatter().format(record) == "/track/…/data/\nTraceback (most recent call last):\nValueError"
