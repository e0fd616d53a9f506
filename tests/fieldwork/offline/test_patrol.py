"""Inspect here: a place found on patrol gets its site and its case."""

import pytest

from noiseapp.base.audit.models import Entry
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.offline import tickets
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from tests.support import placing
from tests.support.city import SOURCE
from tests.support.phone import Screen, position

BAR = {"name": "Bar Sol", "address": "Rua Dois, 2"}


def known(city, at=SOURCE, **values):
    return sites.save_site(Site(), by=city.inspector, **BAR | (at._asdict() if at else {}) | values)


def found(city, site=None, **values):
    return Screen(city, site=site).enter("site", **BAR | position() | values)


def nearby(city, here):
    return city.client().post("/staff/offline/nearby/", here._asdict()).json()


def test_a_new_place_gets_one_site_and_one_case_even_if_the_reply_is_lost(city):
    pack = city.client().get("/staff/offline/pack/2/").json()
    assert tickets.read(pack["patrol_ticket"]) == (city.inspector, None)
    assert (pack["patrol"]["case"], pack["patrol"]["source"]["objective"]) == (None, "routine")
    screen = found(city)
    screen.post()
    screen.save()
    case = Case.objects.get()
    assert (case.site, case.site.confirmed, case.assignee) == (Site.objects.get(), True, city.inspector)
    assert (case.status, screen.inspection.case) == ("inspecting", case)
    actions = ["site.saved", "case.opened", "case.assigned", "inspection.started"]
    assert list(Entry.objects.filter(action__in=actions).order_by("pk").values_list("action", flat=True)) == actions


def test_a_stop_on_patrol_has_every_key_of_another(city):
    cases.assign(cases.open_case(known(city), by=None), city.inspector, by=city.inspector)
    pack = city.client().get("/staff/offline/pack/2/").json()
    assert pack["visits"][0].keys() - pack["patrol"].keys() == {"card", "quiet"}


@pytest.mark.parametrize(
    ("values", "joins"),
    [
        ({"name": "BAR SOL", "address": "r. dois 2"}, True),
        ({"name": "Bar Lua"}, False),
        ({"name": ""}, False),
        ({"address": "Rua Dois, 4"}, False),
        (position(900), False),
    ],
)
def test_a_known_site_is_joined_only_by_its_name_at_its_address(city, values, joins):
    site = known(city)
    assert (found(city, **values).save().inspection.case.site == site) == joins


@pytest.mark.parametrize("values", [{"name": ""}, {"address": "Rua Dois"}])
def test_no_name_or_no_number_is_never_certain(city, values):
    site = known(city, **values)
    assert found(city, **values).save().inspection.case.site != site


def test_a_resident_s_site_is_neither_joined_nor_offered(city):
    placing.load()
    site = city.complain(address=placing.ADDRESS, place_name="Bar Sol").filing.case.site
    assert nearby(city, placing.THERE)["sites"] == []
    there = {"address": placing.ADDRESS, **placing.THERE._asdict()}
    assert "not at this position" in found(city, site.pk, **there).refused()[""]
    assert found(city, **there).save().inspection.case.site != site


def test_a_chosen_site_s_open_case_is_joined_and_stays_with_its_inspector(city):
    site = known(city)
    city.supervisor.roles = [*city.supervisor.roles, "inspector"]
    city.supervisor.save()
    cases.assign(case := cases.open_case(site, by=None), city.supervisor, by=city.supervisor)
    [offer] = nearby(city, SOURCE.moved(30, 0))["sites"]
    assert (offer["site"], offer["name"], offer["metres"], offer["case"]) == (site.pk, "Bar Sol", 30, case.pk)
    screen = Screen(city, site=site.pk, site_version=offer["site_version"]).enter("site", **offer["values"]).save()
    assert (screen.inspection.case, Case.objects.get().assignee) == (case, city.supervisor)


def test_a_chosen_site_that_is_far_away_or_unknown_is_refused_and_nothing_is_saved(city):
    for chosen in (known(city, SOURCE.moved(2000, 0)).pk, 99999):
        assert "not at this position" in found(city, chosen).refused()[""]
    assert (Site.objects.count(), Case.objects.count()) == (1, 0)


def test_the_nearest_sites_come_first_with_the_nearest_address(city):
    placing.load()
    for name, east in (("Far", 200), ("Second", 90), ("First", -20)):
        known(city, placing.THERE.moved(east, 0), name=name)
    known(city, None, name="Unplaced", address=placing.ADDRESS)
    reply = nearby(city, placing.THERE)
    assert [each["name"] for each in reply["sites"]] == ["Unplaced", "First", "Second"]
    assert ["looked_up" in each["values"] for each in reply["sites"]] == [True, False, False]
    assert reply["address"] == {"address": placing.ADDRESS, "neighbourhood": "Centro"}


@pytest.mark.parametrize("sent", [{}, {"lat": "nan", "lon": "1"}, {"lat": "95", "lon": "-48"}])
def test_a_bad_position_is_named(city, sent):
    reply = city.client().post("/staff/offline/nearby/", sent)
    assert (reply.status_code, "lat" in reply.json()["errors"]) == (400, True)
