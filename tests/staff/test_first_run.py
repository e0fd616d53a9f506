"""The one-time link and the checklist."""

import logging
from importlib import import_module

import pytest
import time_machine
from django.apps import apps
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import timezone

from noiseapp.base.accounts import services as accounts, setup
from noiseapp.base.accounts.models import SetupLink, User
from noiseapp.base.core import canonical
from noiseapp.base.core.logs import HidePrivateLinks
from noiseapp.base.core.models import City
from noiseapp.base.jobs import services as jobs
from noiseapp.lib import timezones
from noiseapp.lib.storage import folders
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.zoning.models import Zone
from noiseapp.staff.setup.checklist import items
from tests.documents.reports.test_issuing import together
from tests.staff.test_crest_and_key import SETTINGS
from tests.support.city import at, run_jobs

ANA = {"name": "Ana Lima", "username": "Ana", "password": "uma senha longa", "again": "uma senha longa"}
REMINDER = "Go on with the set-up"


def undone():
    return [each.code for each in items() if each.required and not each.done]


@pytest.fixture
def admin(db, client):
    client.get(f"/setup/{setup.new_link()}/")
    assert client.post("/setup/", ANA).url == "/staff/setup/"
    return client


def test_the_link_is_stored_hashed_and_leaves_the_address_bar_at_once(db, client):
    token = setup.new_link()
    reply = client.get(f"/setup/{token}/")
    assert (reply.url, reply["Referrer-Policy"]) == ("/setup/", "no-referrer")
    assert SetupLink.objects.get().digest == canonical.digest(token) != token
    assert token not in client.get("/setup/").text + str(dict(client.session))
    record = logging.makeLogRecord({"msg": "Failed: %s", "args": (f"/setup/{token}/",)})
    HidePrivateLinks().filter(record)
    assert record.getMessage() == "Failed: /setup/…/"


def test_only_the_latest_link_works(db, client):
    assert client.post("/setup/", ANA).status_code == 404
    old = setup.new_link()
    client.get(f"/setup/{old}/")
    new = setup.new_link()
    assert client.post("/setup/", ANA).status_code == 404
    assert [client.get(f"/setup/{each}/", follow=True).status_code for each in (old, "x", new)] == [404, 404, 200]
    assert not User.objects.exists()


def test_a_refused_form_leaves_the_link_alive(db, client):
    client.get(f"/setup/{setup.new_link()}/")
    for field, value in (("username", "a b"), ("again", "another"), ("password", "short")):
        assert field in client.post("/setup/", ANA | {field: value}).context["form"].errors
    client.post("/setup/", ANA | {"roles": "inspector"})
    assert list(User.objects.values_list("username", "roles")) == [("ana", ["administrator"])]


def test_an_administrator_from_the_terminal_ends_the_link(db, client):
    accounts.save_user(User(), by=None, username="clerk", name="C", roles=["clerk"])
    client.get(f"/setup/{setup.new_link()}/")
    assert client.get("/setup/").status_code == 200
    accounts.save_user(User(), by=None, username="root", name="R", roles=["administrator"])
    assert "already has an administrator" in client.post("/setup/", ANA).text
    assert (setup.new_link(), SetupLink.objects.count(), User.objects.count()) == (None, 0, 2)


def test_of_several_uses_at_once_one_makes_an_administrator(transactional_db):
    digest = canonical.digest(setup.new_link())

    def use(login):
        try:
            return setup.create_administrator(digest, username=login, name=login, password="uma senha longa").username
        except ValidationError:
            return None

    made = together(*(lambda login=login: use(login) for login in "abcd"))
    assert [each for each in made if each] == [User.objects.get().username]


def test_a_new_city_is_led_back_to_its_checklist(admin):
    assert undone() == ["city", "zones", "limits", "instruments", "key", "staff", "retention"]
    assert admin.get("/staff/").url == "/staff/setup/"
    assert REMINDER in admin.get("/staff/people/").text
    clerk = Client(headers={"Accept-Language": "en"})
    clerk.force_login(accounts.save_user(User(), by=None, username="c", name="C", roles=["clerk"]))
    assert REMINDER not in clerk.get("/staff/cases/").text


def test_limits_count_only_once_confirmed(admin):
    assert "/staff/rulebook/" in admin.get("/staff/setup/limits/").text
    rule = {"decision_rule": "beyond_uncertainty"}
    admin.post("/staff/setup/limits/", rule)
    assert ("limits" in undone(), City.current().decision_rule) == (True, "direct")
    admin.post("/staff/setup/limits/", rule | {"confirmed": "on"})
    assert ("limits" in undone(), City.current().decision_rule) == (False, "beyond_uncertainty")


def test_items_follow_the_data(city):
    admin = city.client("admin")
    assert undone() == ["limits", "key", "retention"]
    admin.post("/staff/privacy/", {"retention_months": "60"})
    admin.post("/staff/setup/limits/", {"decision_rule": "direct", "confirmed": "on"})
    admin.post("/staff/signing-key/own/")
    admin.post("/staff/setup/zones/")
    assert undone() == []
    with time_machine.travel(at("2030-01-01T10:00")):
        assert undone() == ["instruments"]
    Zone.objects.filter(code="ZC").update(area_type="")
    Instrument.objects.filter(kind="calibrator").update(in_service=False)
    User.objects.filter(username="inspector").update(is_active=False)
    City.objects.update(state="AM")
    assert undone() == ["city", "zones", "instruments", "staff"]


@pytest.mark.parametrize(
    ("meter", "calibrator", "lacking"),
    [("type2", "1", "no type 2 meter"), ("1", "2", "Add a class 1 calibrator"), ("2", "2", ""), ("type1", "1", "")],
)
def test_the_instruments_are_ready_only_in_classes_that_may_be_used_together(city, meter, calibrator, lacking):
    Instrument.objects.filter(kind="meter").update(grade=meter)
    Instrument.objects.filter(kind="calibrator").update(grade=calibrator)
    listed = city.client("admin").get("/staff/setup/").context["items"]
    item = next(each for each in listed if each.code == "instruments")
    assert (item.done, lacking in item.note) == (not lacking, True)


def test_a_required_review_needs_a_supervisor_other_than_the_inspector(city):
    City.objects.update(review_rule="excesses")
    assert "staff" not in undone()
    User.objects.exclude(username="inspector").update(is_active=False)
    User.objects.filter(username="inspector").update(roles=["inspector", "supervisor"])
    assert "staff" in undone()
    City.objects.update(review_rule="none")
    assert "staff" not in undone()


def test_a_city_from_before_the_checklist_is_not_reminded(city):
    City.objects.update(is_demo=False)
    admin = city.client("admin")
    assert REMINDER in admin.get("/staff/people/").text
    import_module("noiseapp.base.accounts.migrations.0003_cities_already_set_up").settle(apps, None)
    assert REMINDER not in admin.get("/staff/people/").text
    assert (undone(), admin.get("/staff/").url) == (["retention"], "/staff/city/")


@pytest.fixture
def _forget_zone():
    yield
    (folders.data_dir() / "time-zone").unlink(missing_ok=True)


@pytest.mark.usefixtures("_forget_zone")
@pytest.mark.parametrize(
    ("state", "choice", "zone"),
    [
        ("MT", "", "America/Manaus"),
        ("AC", "", "America/Rio_Branco"),
        ("AM", "America/Rio_Branco", "America/Rio_Branco"),
    ],
)
def test_pages_and_jobs_take_the_states_time_with_no_restart(admin, monkeypatch, state, choice, zone):
    assert "No part of that state" in admin.post("/staff/city/", SETTINGS | {"time_zone": "America/Noronha"}).text
    admin.post("/staff/city/", SETTINGS | {"state": state, "time_zone": choice})
    assert admin.get("/staff/setup/").context["items"][1].done
    assert (admin.get("/staff/city/").context["form"]["time_zone"].value() or "") == choice
    seen = []
    monkeypatch.setattr(jobs, "_perform", lambda job: seen.append(timezone.get_current_timezone_name()))
    jobs.enqueue("reports.sign", document=0)
    run_jobs()
    assert seen == [timezones.city_zone().key] == [zone]


@pytest.mark.usefixtures("_forget_zone")
def test_the_page_never_moves_the_times_of_a_visit(city):
    city.visit()
    city.client("admin").post("/staff/city/", SETTINGS | {"state": "AC", "time_zone": "America/Rio_Branco"})
    assert (City.current().state, timezones.city_zone().key) == ("AC", "America/Sao_Paulo")
