"""Who reaches which route. A new route fails here until it has its row."""

import pytest
from django.http import HttpResponse
from django.urls import path, reverse

from noiseapp import urls
from noiseapp.base.accounts.roles import Scope
from noiseapp.cases.merging import merge
from noiseapp.fieldwork.recordings.models import RememberedAnswer
from noiseapp.registers.instruments.models import Incident
from noiseapp.registers.zoning.models import Address, ZoningMap
from tests.staff.routes import SUBJECTS, named
from tests.support import campaigns
from tests.support.city import log
from tests.support.routes import everything, program

EVERYONE = "clerk inspector supervisor admin"
OPEN = "login logout login_code forgot reset_link reset"
#: For each set of logins, its routes. After a colon comes the kind of record that the route takes.
ROUTES = {
    EVERYONE: """
        home password sites add_site site:site edit_site:site zones instruments instrument:meter studies
        calculator:calculator certificate_file:certificate import_sites sites_template preview_sites""",
    "clerk inspector supervisor": """
        queue case:case close_case:case reopen_case:case open_case:site contact:complaint reports report:number
        public_copy:number countersigned_public:number duplicate_sites choose_duplicate:site merge_sites:pair
        undo_merge:merge""",
    "inspector supervisor": """
        inspection:visit discard:visit point:point reading_file:reading original:number study:study
        analysis:track listen:track recording_file:recording layouts forget_layout:layout
        campaigns campaign:campaign campaign_day:date days_csv:campaign hours_csv:campaign weather_file:weather
        countersign:number countersigned_original:number""",
    "inspector": """
        conclude:visit reading_clock:reading add_study:method
        edit_study:study conclude_study:study remove_study:study track_clock:track
        apply_range:track remove_track:track delivery:delivery settle_delivery:delivery read_again:recording
        add_campaign edit_campaign:campaign conclude_campaign:campaign remove_campaign:campaign add_log:campaign
        add_weather:campaign add_field_check:campaign add_exclusion:campaign log_clock:log remove_log:log
        remove_weather:weather edit_field_check:check remove_field_check:check remove_exclusion:exclusion""",
    "supervisor admin": """
        import_map classify:map map_shapes:map remove_map:map add_meter add_calibrator
        edit_instrument:meter add_certificate:meter
        add_incident:meter edit_certificate:certificate remove_certificate:certificate remove_incident:incident
        add_microphone add_filters add_fitting:part remove_fitting:fitting""",
    "supervisor": "area_addresses add_area_address edit_area_address:address remove_area_address:address",
    "admin": "people add_person edit_person:person city setup setup_zones setup_limits signing_key own_key",
}
ROWS = [
    (logins.split(), *route.partition(":")[::2])
    for table in (ROUTES, *(each.ROUTES for each in SUBJECTS))
    for logins, routes in table.items()
    for route in routes.split()
]

urlpatterns = [path("forgotten/", lambda request: HttpResponse("secret")), *urls.urlpatterns]


@pytest.fixture
def addresses(city):
    point, meter = city.point(city.visit()), city.instruments["meter"]
    case = point.inspection.case
    city.upload(point, "total", log("23:10", [50] * 5))
    track = point.tracks.get()
    campaign = campaigns.complete(city)
    records = {
        "address": Address.objects.create(address="Rua Um, 1", key="rua um 1", area_type="industrial", reason="Lei"),
        "part": city.instruments["microphone"],
        "fitting": city.instruments["microphone"].fittings.get(),
        "merge": merge(city.complain().filing.case.site, city.complain().filing.case.site, by=city.inspector),
        "campaign": campaign,
        "check": campaign.field_checks.get(),
        "exclusion": campaign.exclusions.get(),
        "log": campaign.logs.get(),
        "weather": campaign.weather_files.get(),
        "delivery": track.recording.delivery,
        "layout": RememberedAnswer.objects.create(choice="laeq_column", value=2, answered_by=city.inspector),
        "recording": track.recording,
        "track": track,
        "case": case,
        "certificate": meter.certificates.first(),
        "complaint": case.complaints.get(),
        "incident": Incident.objects.create(instrument=meter, kind="repair", happened_on="2020-01-01"),
        "map": ZoningMap.objects.get(),
        "meter": meter,
        "person": city.inspector,
        "point": point,
        "reading": point.readings.get(),
        "site": case.site,
        "study": city.study("cetesb_room"),
        "visit": point.inspection,
    }
    arguments = {kind: [record.pk] for kind, record in records.items()} | {"": [], "number": [city.document().number]}
    arguments |= {"calculator": ["decibels"], "method": ["relacre_facade"], "date": [campaign.pk, "2026-02-20"]}
    arguments["pair"] = [case.site.pk, city.complain().filing.case.site.pk]
    for subject in SUBJECTS:
        arguments |= subject.arguments(city)
    return {name: reverse(f"staff:{name}", args=arguments[kind]) for _, name, kind in ROWS}


def test_every_staff_route_has_a_row():
    staff_routes = {route.name for name, route in everything().items() if name.startswith("staff:")}
    assert staff_routes == {name for _, name, _ in ROWS} | set(OPEN.split())


@pytest.mark.parametrize("login", EVERYONE.split())
def test_each_role_reaches_its_routes_and_no_others(city, addresses, login):
    client = city.client(login)
    reached = {name for name, address in addresses.items() if client.get(address).status_code != 403}
    allowed = {name for logins, name, _ in ROWS if login in logins}
    assert reached == allowed
    assert {client.post(addresses[name]).status_code for name in addresses.keys() - allowed} == {403}


def test_a_stranger_is_sent_to_log_in_even_with_an_api_key(addresses, client):
    for send in (client.get, client.post, program(*Scope).get):
        assert {send(address).url.partition("?")[0] for address in addresses.values()} == {"/staff/login/"}


def test_an_empty_form_never_crashes(city, addresses):
    city.inspector.roles = ["inspector", "supervisor", "administrator"]
    city.inspector.save()
    client = city.client()
    assert {client.post(address).status_code for address in addresses.values()} <= {200, 302, 400, 404, 405}


def test_a_route_that_names_nobody_refuses_everybody(city, settings):
    settings.ROOT_URLCONF = __name__
    assert {city.client(login).get("/forgotten/").status_code for login in EVERYONE.split()} == {403}


def test_another_inspector_reads_an_inspection_but_cannot_write_in_it(city, addresses):
    city.staff["clerk"].roles = ["clerk", "inspector"]
    city.staff["clerk"].save()
    other = city.client("clerk")
    shared = {"add_study", "add_campaign", *named("SHARED")}
    writing = [name for logins, name, _ in ROWS if logins == ["inspector"] and name not in shared]
    assert {other.post(addresses[name]).status_code for name in [*writing, "discard", "analysis"]} == {403}
    assert other.get(addresses["inspection"]).status_code == 200


def test_a_clerk_sees_a_reports_verdict_but_not_where_it_was_measured(city):
    address = f"/staff/reports/{city.document().number}/"
    assert "Pavement" in city.client().get(address).text
    assert "Pavement" not in city.client("clerk").get(address).text
