"""A form that was opened earlier undoes no newer work."""

from datetime import timedelta

import pytest
import time_machine
from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.base.core.models import City
from noiseapp.registers.zoning.models import ZoningMap
from tests.staff.test_access import addresses as addresses
from tests.support.forms import Tab, fields_of, form_of


@pytest.fixture
def two_tabs(city):
    address = f"/staff/people/{city.staff['clerk'].pk}/"
    return Tab(city.client("admin"), address), Tab(city.client("admin"), address)


def clerk():
    return User.objects.get(username="clerk")


def test_an_old_tab_does_not_reactivate_a_person(two_tabs):
    old, new = two_tabs
    assert new.save(is_active=None).status_code == 302
    page = old.save(job_title="Atendente")
    assert list(page.context["form"].errors) == ["is_active"]
    assert not clerk().is_active
    assert old.show(page).save().status_code == 302
    assert (clerk().is_active, clerk().job_title) == (False, "Atendente")


def test_an_old_tab_does_not_give_back_a_role(two_tabs):
    old, new = two_tabs
    new.save(roles=["supervisor"])
    old.show(old.save(job_title="Atendente")).save()
    assert clerk().roles == ["supervisor"]


@pytest.mark.parametrize(
    ("theirs", "ours", "shown"),
    [
        ({"name": "Ana <b>"}, {"name": "Bia"}, "“Ana &lt;b&gt;”"),
        ({"roles": "supervisor"}, {"roles": []}, "“Supervisor”"),
    ],
)
def test_two_changes_to_one_field_are_both_shown(two_tabs, theirs, ours, shown):
    old, new = two_tabs
    new.save(**theirs)
    assert f"this was changed to {shown}" in old.save(**ours).text


def test_saving_again_replaces_the_other_change_unless_there_is_a_third(two_tabs):
    old, new = two_tabs
    new.save(name="Ana")
    old.show(old.save(name="Bia"))
    Tab(new.client, new.address).save(name="Cris")
    assert old.show(old.save()).fields["name"] == ["Bia"]
    assert clerk().name == "Cris"
    assert old.save().status_code == 302
    assert clerk().name == "Bia"


def test_the_same_change_twice_is_no_conflict(two_tabs):
    assert [each.save(name="Ana").status_code for each in two_tabs] == [302, 302]


def test_a_refused_form_still_notices_later_work(two_tabs):
    old, new = two_tabs
    old.show(old.save(name=""))
    new.save(is_active=None)
    assert old.save(name="Ana").status_code == 200
    assert not clerk().is_active


def test_an_old_tab_does_not_reset_types_of_area(city):
    zoning = ZoningMap.objects.get()
    one, other = zoning.zones.all()[:2]
    old, new = (Tab(city.client("supervisor"), f"/staff/zones/{zoning.pk}/") for _ in range(2))
    new.save(**{f"zone_{one.pk}": "rural_residential"})
    assert old.show(old.save(**{f"zone_{other.pk}": "mixed_leisure"})).save().status_code == 302
    types = dict(zoning.zones.values_list("pk", "area_type"))
    assert (types[one.pk], types[other.pk]) == ("rural_residential", "mixed_leisure")


def test_a_change_of_language_is_no_change_of_value(city):
    tab = Tab(city.client("admin"), "/staff/city/")
    tab.client.cookies["django_language"] = "pt-br"
    assert tab.save(u_source="2").status_code == 302


@pytest.mark.parametrize("digests", ["", "[", "7", '{"name": []}', "[" * 100_000])
def test_damaged_digests_bring_the_form_back(two_tabs, digests):
    assert two_tabs[0].save(name="Ana", opened_as=digests).status_code == 200


@pytest.mark.parametrize("name", ["report_days", "min_coverage", "evening_starts", "review_rule"])
def test_emptying_a_setting_that_the_city_needs_is_refused(city, name):
    page = Tab(city.client("admin"), "/staff/city/").save(**{name: ""}, name="Outra")
    assert list(page.context["form"].errors) == [name]
    assert City.current().name != "Outra"


#: They change nothing that is stored, or their only choice is the act itself.
UNGUARDED = {"calculator", "limit_here", "case", "analysis"}


@pytest.mark.one_engine
def test_every_filled_form_carries_what_it_opened_with_and_time_alone_changes_none(city, addresses):
    city.inspector.roles = ["inspector", "supervisor", "administrator"]
    city.inspector.save()
    client = city.client()
    pages = {name: page for name, address in addresses.items() if (page := client.get(address)).context}
    pages = {name: page for name, page in pages.items() if page.status_code == 200 and "html" in page["Content-Type"]}
    forms = {name: form for name, page in pages.items() if (form := form_of(page)) is not None}
    filled = {
        name
        for name, form in forms.items()
        if form.xpath(".//input[@type!='hidden' and @type!='radio' and @type!='checkbox' and @value or @checked]")
    }
    guarded = {name: fields["opened_as"] for name in forms if "opened_as" in (fields := fields_of(pages[name]))}
    assert len(guarded) > 80
    assert filled - guarded.keys() - UNGUARDED == set()
    with time_machine.travel(timezone.now() + timedelta(minutes=70)):
        later = {name: fields_of(client.get(addresses[name]))["opened_as"] for name in guarded}
    assert later == guarded
