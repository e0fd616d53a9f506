"""When a visit may change its site, and when the site's position stays out of the public copy."""

import json

import pytest

from noiseapp.base.accounts.city import save_city
from noiseapp.base.core import canonical
from noiseapp.documents.assessments.models import Assessment
from noiseapp.fieldwork.inspections import approval, corrections, services
from noiseapp.fieldwork.inspections.report import public_content
from noiseapp.registers.sites.models import Site
from tests.fieldwork.inspections.test_doubtful_levels import copies
from tests.support.city import SOURCE, run_jobs
from tests.support.phone import Screen
from tests.support.routes import program

OTHER = {"name": "Other bar", "address": "Rua Nove, 9", "lat": f"{SOURCE.lat:.7f}", "lon": f"{SOURCE.lon:.7f}"}


def rename(city, inspection):
    return Screen(city, inspection=inspection).enter("site", **OTHER)


@pytest.mark.parametrize(
    ("ending", "words"), [("concluded", "was issued"), ("submitted", "sent for review"), ("discarded", "was discarded")]
)
def test_the_site_step_of_a_visit_that_is_not_open_saves_nothing(city, ending, words):
    inspection = city.point(city.visit(), 58.3, 45).inspection
    screen = rename(city, inspection)
    if ending == "concluded":
        city.conclude(inspection)
    elif ending == "submitted":
        approval.submit(inspection, by=city.inspector, **city.read(inspection))
    else:
        services.discard(inspection, by=city.inspector)
    assert words in screen.refused()[""]
    assert Site.objects.get().name == "Bar"


@pytest.mark.parametrize(("ending", "name"), [("discarded", "Bar"), ("issued", "Other bar"), ("approved", "Other bar")])
def test_a_correction_changes_the_site_only_with_its_report(city, ending, name):
    first = city.document().inspection
    run_jobs()
    correction = corrections.begin(first, "The wrong bar.", by=city.inspector)
    rename(city, correction).save()
    assert (Site.objects.get().name, city.judged(correction)["site"]["name"]) == ("Bar", "Other bar")
    assert Screen(city, inspection=correction).known["site"]["values"]["name"] == "Other bar"
    if ending == "discarded":
        services.discard(correction, by=city.inspector)
    elif ending == "issued":
        assert city.conclude(correction).subject == "Other bar"
    else:
        save_city(by=None, review_rule="all")
        approval.submit(correction, by=city.inspector, **city.read(correction))
        approval.approve(correction, by=city.supervisor, check_url=str, **city.read(correction))
    assert Site.objects.get().name == name


def places_the_source(city, inspection):
    content = public_content(city.judge(inspection).assessment)
    everything = json.dumps(content) + copies(city, inspection)[1]
    signs = {
        f"{-SOURCE.lon:.5f}"[:-1] in everything,
        "source_distance" in everything,
        content["plan"]["source"] is not None,
        any(place != [0, 0] for _, *place in content["plan"]["points"]),  # its frame
        any(each["request"].get("u_weather") == 1 + 500 / 400 for each in content["calculations"]),
    }
    assert len(signs) == 1
    return signs.pop()


def with_a_street_point(city, case=None):
    return city.point(city.visit(case), 58.3, 45, east=500).inspection


def test_a_site_far_from_every_home_is_on_the_public_plan(city):
    assert places_the_source(city, with_a_street_point(city))


@pytest.mark.parametrize("east", [0, 200])
def test_with_a_withheld_point_near_or_far_nothing_public_places_the_site(city, east):
    inspection = with_a_street_point(city)
    city.point(inspection, 58.3, 45, east=east, setting="home")
    assert not places_the_source(city, inspection)
    assert f"{-SOURCE.lon:.6f}" in copies(city, inspection)[0]


def test_a_home_of_an_earlier_visit_withholds_the_site_and_the_points_beside_it(city):
    first = city.point(city.visit(), 58.3, 45, east=3, setting="home").inspection
    services.discard(first, by=city.inspector)
    second = with_a_street_point(city, first.case)
    assert not places_the_source(city, second)
    city.point(second, 58.3, 45, east=10)
    assert [each["withheld"] for each in city.judged(second)["points"]] == [False, True]


def test_a_site_at_the_residents_pin_is_not_placed(city):
    case = city.complain(**SOURCE.moved(4, 4)._asdict()).filing.case
    assert not places_the_source(city, with_a_street_point(city, case))


@pytest.mark.parametrize(("rule", "terms"), [("direct", [2, 2]), ("beyond_uncertainty", [0.5, 2])])
def test_the_weather_term_shows_that_a_home_is_next_door_only_where_the_verdict_rests_on_it(city, rule, terms):
    save_city(by=None, decision_rule=rule)
    inspection = city.visit()
    for east in (10, 300):
        city.point(inspection, 58.3, 45, east=east, setting="home")
    asked = public_content(city.judge(inspection).assessment)["calculations"][-1]["request"]["points"]
    assert [each["uncertainty"]["u_weather"] for each in asked] == terms
    assert ["how near this point is" in each for each in copies(city, inspection)] == [rule == "direct"] * 2


def as_first_released(report):
    content = json.loads(report.assessment.text)
    del content["facts"]["source_withheld"]
    Assessment.objects.filter(pk=report.assessment_id).update(text=canonical.text(content))


@pytest.mark.parametrize("home_first", [True, False])
def test_a_stored_report_is_kept_back_if_its_site_was_placed_at_an_earlier_visits_home(city, client, home_first):
    case = city.complain().filing.case
    if not home_first:
        report = city.conclude(with_a_street_point(city, case))
    services.discard(city.point(city.visit(case), 58.3, 45, east=3, setting="home").inspection, by=city.inspector)
    if home_first:
        report = city.conclude(with_a_street_point(city, case))
    run_jobs()
    as_first_released(report)
    assert client.get(f"/check/{report.public_copy.code}/pdf/").status_code == (404 if home_first else 200)


@pytest.mark.parametrize(("east", "leaks"), [(3, True), (200, False)])
def test_a_stored_report_that_printed_a_position_at_a_home_is_not_handed_out(city, client, east, leaks):
    inspection = with_a_street_point(city)
    city.point(inspection, 58.3, 45, east=east, setting="home")
    report = city.conclude(inspection)
    run_jobs()
    address = f"/check/{report.public_copy.code}/pdf/"
    assert client.get(address).status_code == 200
    as_first_released(report)
    assert client.get(address).status_code == (404 if leaks else 200)
    through_api = f"/api/v1/reports/{report.number}/public-pdf/"
    assert program("reports").get(through_api).status_code == (403 if leaks else 200)
    assert program("reports", "personal_data").get(through_api).status_code == 200
    assert ("Do not hand it out" in city.client("clerk").get(f"/staff/reports/{report.number}/").text) == leaks
