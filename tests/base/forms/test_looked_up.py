"""A looked-up position chooses no limit until a person confirms it."""

import pytest
from django.test import Client

from complaints.models import Complaint
from noiseapp.base.core.geometry import Position
from noiseapp.base.forms.looked_up import LookedUp
from noiseapp.fieldwork.inspections.forms.points import FORMS, ElsewhereForm
from noiseapp.registers.rulebook.models import Receiver
from noiseapp.staff.campaigns.forms import CampaignForm
from noiseapp.staff.rulebook.forms import ReceiverForm
from noiseapp.staff.stations.forms import StationForm
from noiseapp.staff.zoning.forms import AddressForm
from tests.support.address_register import house, load_register
from tests.support.forms import Tab
from tests.support.phone import Screen

ADDRESS = "Rua das Acácias, 120"
LAT, LON = (round(each, 6) for each in house(120))
CHOSEN = {"lat": LAT, "lon": LON, "looked_up": LookedUp(LAT, LON, ADDRESS, "number").as_text()}
POINT = {"setting": "public", "description": ADDRESS, "height": "1.3", "wall_distance": "3"}
COMPLAINT = {"kind": "music", "address": ADDRESS, "times": "night", "frequency": "daily"}
LIMIT, RECEIVER = "/staff/limit/", "/staff/rulebook/places/new/"


@pytest.mark.parametrize("form", [*FORMS.values(), ElsewhereForm, CampaignForm, StationForm, ReceiverForm, AddressForm])
def test_every_position_that_chooses_a_limit_must_be_confirmed_or_moved(city, form):
    load_register()

    def is_refused(**change):
        return "position_confirmed" in form(CHOSEN | {form.address_box: ADDRESS} | change).errors

    assert is_refused()
    assert is_refused(lat=str(LAT).replace(".", ","))
    assert is_refused(**{form.address_box: f"{ADDRESS}, apto 32"})
    assert not is_refused(position_confirmed="on")
    assert not is_refused(lat=LAT + 0.00002)
    assert not is_refused(looked_up="")


def test_the_question_outlasts_another_error_and_the_answer_saves_the_point(city):
    visit = city.visit()
    screen = Screen(city, inspection=visit).enter("ground", "p", **POINT | CHOSEN | {"height": ""})
    assert "height" in screen.refused()
    assert list(screen.edit("p", height="1.3").refused()) == ["position_confirmed"]
    assert not visit.points.exists()
    screen.edit("p", position_confirmed="on").save()
    assert visit.points.get().position == (LAT, LON)


def test_a_page_shows_the_question_only_for_a_looked_up_position(city):
    tab = Tab(city.client("supervisor"), "/staff/stations/new/")
    assert "data-confirm hidden>" in tab.client.get(tab.address).text
    tab.show(tab.save(**CHOSEN | {StationForm.address_box: ADDRESS}))
    refused = tab.save()
    assert "position_confirmed" in refused.context["form"].errors
    assert "data-confirm>" in refused.text


@pytest.mark.parametrize("other", ["Rua das Acácias, 1200", "Rua das Acácias, 120.5", "Rua Dois, 120"])
def test_a_looked_up_position_does_not_stay_with_another_address(city, other):
    assert set(FORMS["ground"](POINT | CHOSEN | {"description": other}).errors) == {"lat", "lon"}


@pytest.mark.parametrize("text", ["{", "[]", "null", '{"lat": NaN}', '{"lat": []}', "[" * 9999])
def test_an_unreadable_lookup_is_not_handed_back(city, text):
    form = FORMS["ground"](POINT | CHOSEN | {"looked_up": text})
    assert form.is_valid()
    assert form["looked_up"].value() == ""


def test_a_complaint_keeps_a_persons_pin_and_never_a_looked_up_one(city):
    Tab(Client(), "/").save(**COMPLAINT | CHOSEN)
    Tab(Client(), "/").save(**COMPLAINT | CHOSEN | {"lat": LAT + 0.0001})
    assert list(Complaint.objects.order_by("pk").values_list("lon", flat=True)) == [None, LON]


def test_the_limit_page_finds_a_typed_address_and_says_so(city):
    load_register()
    tab = Tab(city.client(), LIMIT)
    answer = tab.save(address="acasias 130")
    assert answer.context["place"].position.distance_to(house(130)) < 15
    assert "looked up from “Rua das Acácias, 130”" in answer.text
    assert "Position estimated from the nearby numbers." in answer.text

    answer = tab.show(answer).save(address="xv de novembro 40")
    assert answer.context["place"].position.distance_to(house(40, 100)) < 1

    answer = tab.show(answer).save(lat=LAT, lon=LON)
    assert "looked up from “" not in answer.text
    assert "This answer is for the coordinates below." in answer.text

    answer = Tab(city.client(), LIMIT).save(address=f"{LAT}, {LON}")
    assert answer.context["place"].position == (LAT, LON)
    assert "This answer " not in answer.text

    answer = Tab(city.client(), LIMIT).save(address="Rua Inexistente, 5", area_type="industrial")
    assert list(answer.context["form"].errors) == ["address"]


def test_a_protected_place_is_found_without_a_script_and_a_tick_confirms_only_what_was_shown(city):
    load_register()
    tab = Tab(city.client("supervisor"), RECEIVER)
    school = {"name": "Escola Fictícia", "kind": "school", "valid_from": "2026-01-01"}
    tab.show(tab.save(**school, address="acacias 120", position_confirmed="on"))
    tab.show(tab.save(address="acacias 200", position_confirmed="on"))
    assert not Receiver.objects.filter(name=school["name"]).exists()
    assert tab.save(position_confirmed="on").status_code == 302
    saved = Receiver.objects.get(name=school["name"])
    assert house(200).distance_to(Position(saved.lat, saved.lon)) < 1

    tab = Tab(tab.client, RECEIVER.replace("new", str(saved.pk)))
    assert list(tab.save(address="Rua Inexistente, 5").context["form"].errors) == ["address"]
    assert tab.show(tab.save(address="acacias 40")).save(position_confirmed="on").status_code == 302
    saved.refresh_from_db()
    assert house(40).distance_to(Position(saved.lat, saved.lon)) < 1
