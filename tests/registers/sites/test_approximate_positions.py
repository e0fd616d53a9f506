"""Pages show an approximate position as such and lead to it, and it decides nothing until it is confirmed."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from noiseapp.base.forms.looked_up import LookedUp
from noiseapp.cases import proposals
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.shifts import rounds
from noiseapp.integrations.open311.models import Request
from noiseapp.registers.sites import directions, services
from noiseapp.registers.sites.models import Site
from tests.support.city import SOURCE
from tests.support.forms import Tab
from tests.support.phone import Screen
from tests.support.placing import ADDRESS, ELSEWHERE, OTHER, THERE, is_near, load, stored

ANDROID, IPHONE = "Mozilla/5.0 (Linux; Android 14)", "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X)"


def test_a_telephone_complaint_reaches_the_round_with_a_position_a_zone_and_directions(city, streets):
    call = Tab(city.client("clerk"), "/staff/complaints/telephone/")
    call.save(kind="music", address=ADDRESS, times="night", frequency="daily")
    (stop,) = rounds.tonight(city.inspector, timezone.now()).unassigned
    assert stop.position.distance_to(THERE) < 3
    pages = {
        "tonight/": "Approximate position, probably in zone ZI",
        f"cases/{stop.case.pk}/": "Approximate position, probably in zone ZI",
        f"sites/{stop.case.site_id}/": "Probable zone",
    }
    for address, words in pages.items():
        page = city.client().get(f"/staff/{address}", headers={"User-Agent": ANDROID}).text
        assert words in page
        assert f'href="geo:{stop.position.lat:.6f},{stop.position.lon:.6f}?q=' in page


def test_the_round_orders_approximate_stops_and_names_their_zones_at_no_query_each(city, streets):
    client, counts = city.client(), []
    for addresses in ((ADDRESS, OTHER), ("Rua das Bigornas, 20", "Rua dos Sabiás, 60", "Rua das Bigornas, 40")):
        for each in addresses:
            city.complain(address=each, **SOURCE._asdict())
        client.get("/staff/tonight/")
        with CaptureQueriesContext(connection) as queries:
            page = client.get("/staff/tonight/")
        counts.append(len(queries))
    assert [str(*each["placement"].zones) for each in page.context["unassigned"]] == ["ZI", "ZI", "ZI", "ZR", "ZR"]
    assert counts[0] == counts[1]


def test_a_residents_pin_says_more_than_the_middle_of_a_street(city, streets):
    pin = THERE.moved(80, 0)
    city.complain(address="Rua das Bigornas", **pin._asdict())
    page = city.client().get("/staff/tonight/")
    (row,) = page.context["unassigned"]
    assert (row["stop"].position, row["placement"].approximate) == (pin, False)
    assert row["placement"].directions.endswith(f"{pin.lat:.3f},{pin.lon:.3f}")


def test_hot_spots_hold_a_site_at_its_approximate_position(city, streets):
    city.complain(address=OTHER)
    page = city.client("supervisor").get("/staff/dashboard/")
    assert page.context["spots"][0].drawn_at.distance_to(ELSEWHERE) < 3
    assert "(approximate position)" in " ".join(page.text.split()).replace("( ", "(").replace(" )", ")")


@pytest.mark.parametrize(
    ("agent", "start"),
    [
        (ANDROID, "geo:-25.431234,-49.271234?q="),
        (IPHONE, "https://maps.apple.com/?daddr="),
        ("", "https://www.openstreetmap.org/directions?route=%3B"),
    ],
)
def test_directions_suit_the_device_and_hold_only_the_position(agent, start):
    site = Site(name="Bar", address=ADDRESS, lat=-25.431234, lon=-49.271234)
    assert directions.link(site, agent, SOURCE) == f"{start}-25.431234,-49.271234"


def test_directions_never_hold_a_residents_words_or_exact_pin(city):
    site = Site(name="Bar", address="Rua Um & Dois, 1 #2")
    assert directions.link(site, IPHONE) == ""
    assert directions.link(site, IPHONE, SOURCE).endswith(f"={SOURCE.lat:.3f},{SOURCE.lon:.3f}")
    site.confirmed = True
    assert directions.link(site, ANDROID, SOURCE).startswith("geo:0,0?q=Rua%20Um%20%26%20Dois%2C%201%20%232%2C%20")


def test_an_approximate_position_proposes_no_join_and_reaches_no_public_row(city, streets):
    first = city.complain(address=ADDRESS).filing.case
    second = city.complain(address=OTHER).filing.case
    Site.objects.filter(pk=second.site_id).update(approximate_lat=THERE.lat, approximate_lon=THERE.lon)
    assert not proposals.for_case(first)
    services.save_site(first.site, by=city.inspector, address=ADDRESS)
    assert list(Request.objects.values_list("lat", flat=True)) == [None, None]


def test_a_visit_has_no_verdict_on_an_approximate_position(city, streets):
    inspection = city.visit()
    city.point(inspection, 58.3, 45.0)
    assert is_near(
        services.save_site(inspection.case.site, by=city.inspector, address=ADDRESS, lat=None, lon=None), THERE
    )
    judged = city.judge(inspection)
    assert (judged.assessment, [each.step for each in judged.gaps]) == (None, ["site"])


def test_verdict_and_signed_contents_are_the_same_with_a_looked_up_position_in_another_zone(city, streets):
    inspection = city.visit()
    city.point(inspection, 58.3, 45.0)
    before, seen = city.judged(inspection), city.read(inspection)["seen"]
    Site.objects.update(approximate_lat=THERE.lat, approximate_lon=THERE.lon, approximate_by="number")
    assert (city.judged(inspection), city.read(inspection)["seen"]) == (before, seen)
    document = city.conclude(inspection)
    assert (document.assessment.verdict, document.assessment.sha256) == ("exceeds", seen)
    assert f"{THERE.lat:.4f}"[:-1] not in repr(vars(document))


def offered(city, address):
    """The measuring screen, with the site's values as they were offered."""
    screen = Screen(city, inspection=inspections.start(city.complain(address=address).filing.case, by=city.inspector))
    return screen.enter("site", **screen.view()["stop"]["site_values"])


@pytest.fixture
def site_step(city, streets):
    return offered(city, ADDRESS)


def test_the_inspector_confirms_the_position_with_one_tick(site_step):
    assert (list(site_step.refused()), Site.objects.get().position) == (["position_confirmed"], None)
    site_step.edit("site", position_confirmed="on").save()
    site = Site.objects.get()
    assert (site.position.distance_to(THERE) < 3, site.approximate_lat) == (True, None)


def test_an_old_tab_does_not_pass_a_newer_lookup_off_as_the_inspectors(site_step):
    load(north=40)
    assert Site.objects.get().approximate_position.distance_to(THERE.moved(0, 40)) < 3
    assert (list(site_step.refused()), Site.objects.get().position) == (["position_confirmed"], None)
    site_step.edit("site", position_confirmed="on").save()
    assert Site.objects.get().position.distance_to(THERE) < 3


def test_the_inspector_moves_the_position_with_no_tick(site_step):
    site_step.edit("site", **SOURCE._asdict()).save()
    assert Site.objects.get().position == pytest.approx(SOURCE)


def test_the_middle_of_a_street_is_not_offered_as_the_source(city, streets):
    screen = offered(city, "Rua das Bigornas")
    assert Site.objects.get().approximate_position
    assert set(screen.refused()) == {"lat", "lon"}


def test_editing_a_site_does_not_confirm_its_position(city, streets):
    site = services.save_site(Site(), by=city.supervisor, address=ADDRESS)
    assert Tab(city.client("clerk"), f"/staff/sites/{site.pk}/edit/").save(name="Bar").status_code == 302
    assert (stored(site).name, is_near(site, THERE)) == ("Bar", True)


def test_a_suggestion_chosen_in_the_office_stays_approximate(city, streets):
    chosen = {"looked_up": LookedUp(*THERE, ADDRESS, "number").as_text(), "position_confirmed": "on"}
    Tab(city.client("clerk"), "/staff/sites/new/").save(address=ADDRESS, **THERE._asdict(), **chosen)
    assert is_near(Site.objects.get(), THERE)
