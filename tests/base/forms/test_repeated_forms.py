"""A form that is sent again makes no second record, unless its sender says that it is one."""

from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from threading import Barrier

import pytest
import time_machine
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import connection
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from complaints.models import Complaint
from noiseapp.base.accounts.models import ApiKey
from noiseapp.base.core.models import SavedForm
from noiseapp.base.forms import repeated_forms
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case, Note
from noiseapp.fieldwork.studies.models import Study
from noiseapp.monitoring.stations.models import Station
from tests.support import notices
from tests.support.city import SOURCE, log
from tests.support.forms import Tab
from tests.support.uploads import send

COMPLAINT = {"kind": "music", "address": "Rua das Flores, 10", "times": ["night"], "frequency": "daily"}
ASKS = "This form was already saved"


def complaint(city):
    return Client(headers={"Accept-Language": "en"}), "/", COMPLAINT, Complaint, "description"


def telephone_complaint(city):
    return city.client("clerk"), "/staff/complaints/telephone/", COMPLAINT, Complaint, "description"


def station(city):
    typed = {"name": "Praça Um", "area_type": "mixed_residential", **SOURCE._asdict()}
    typed |= {name: city.instruments[name].pk for name in ("meter", "calibrator")}
    return city.client("supervisor"), "/staff/stations/new/", typed, Station, "name"


def study(city):
    typed = {name: value for name, value in city.study_form("cetesb_room").items() if name != "nonce"}
    return city.client(), "/staff/studies/new/cetesb_room/", typed, Study, "place"


def api_key(city):
    return city.client("admin"), "/staff/api-keys/new/", {"name": "Fazenda", "scopes": ["payments"]}, ApiKey, "name"


def note(city):
    address = f"/staff/cases/{city.complain().filing.case_id}/note/"
    return city.client("clerk"), address, {"text": "Called the owner."}, Note, "text"


every_kind = pytest.mark.parametrize("kind", [complaint, telephone_complaint, station, study, api_key, note])


@every_kind
def test_a_reload_leads_where_the_form_led_before(city, kind):
    client, address, typed, model, _ = kind(city)
    tab = Tab(client, address)
    first, second = tab.save(**typed), tab.save(**typed)
    assert model.objects.count() == 1
    assert second.get("Location") == first.get("Location")
    assert first.status_code == 302 or ASKS in second.text


@every_kind
def test_back_and_save_with_no_script_asks_before_making_another(city, kind):
    client, address, typed, model, _ = kind(city)
    first = Tab(client, address).save(**typed)
    Note.objects.update(at=timezone.now() - timedelta(minutes=30))  # the service itself merges a fresh note's twin
    page = (again := Tab(client, address)).save(**typed)
    assert ASKS in page.text
    assert page.context["address"] == first.get("Location", "")
    assert model.objects.count() == 1
    again.show(page).save()
    again.save()
    assert model.objects.count() == 2


@every_kind
def test_back_and_a_correction_asks_and_keeps_what_was_typed(city, kind):
    client, address, typed, model, field = kind(city)
    Tab(client, address, "kept-in-history").save(**typed)
    page = (again := Tab(client, address, "kept-in-history")).save(**typed | {field: "Corrected"})
    assert "What you changed since is not saved" in page.text
    assert model.objects.count() == 1
    again.show(page).save()
    assert model.objects.filter(**{field: "Corrected"}).count() == 1


@every_kind
def test_another_record_in_a_new_form_meets_no_question(city, kind):
    client, address, typed, model, field = kind(city)
    Tab(client, address, "one").save(**typed)
    Tab(client, address, "two").save(**typed | {field: "Another"})
    assert model.objects.count() == 2


def test_two_neighbours_with_the_same_words_both_count(city):
    links = {Tab(Client(), "/").save(**COMPLAINT).url for _ in range(2)}
    assert len(links) == Complaint.objects.count() == 2


def test_the_same_answers_count_again_after_an_hour(city):
    client, address, typed, *_ = note(city)
    Tab(client, address).save(**typed)
    with time_machine.travel(timezone.now() + timedelta(minutes=61)):
        Tab(client, address).save(**typed)
    assert Note.objects.count() == 2


def test_what_was_removed_can_be_entered_again(city):
    client, address, typed, *_ = study(city)
    (tab := Tab(client, address, "one")).save(**typed)
    client.post(reverse("staff:remove_study", args=[Study.objects.get().pk]))
    assert not Study.objects.exists()
    assert tab.save(**typed).url == f"/staff/studies/{Study.objects.get().pk}/"


def test_a_refused_form_is_not_spent(city):
    client, address, typed, *_ = station(city)
    tab = Tab(client, address, "one")
    assert tab.save(**typed | {"lat": "north"}).status_code == 200
    assert tab.save(**typed).status_code == 302


def test_the_second_click_on_a_telephone_complaint_still_shows_the_private_link(city):
    client, address, typed, *_ = telephone_complaint(city)
    (tab := Tab(client, address)).save(**typed)
    del client.cookies["telephone_link"]
    assert "/track/" in client.get(tab.save(**typed).url).text


def test_no_link_word_or_password_is_kept_or_shown_again(city):
    link = Tab(Client(), "/", "one").save(**COMPLAINT).url
    person = {"name": "Ana Lima", "username": "ana", "roles": ["clerk"], "password": "a long made-up phrase"}
    Tab(city.client("admin"), "/staff/people/new/", "two").save(**person)
    page = Tab(city.client("admin"), "/staff/people/new/", "two").save(**person | {"username": "ana2"})
    assert ASKS in page.text
    assert person["password"] not in page.text
    kept = str(list(SavedForm.objects.values()))
    assert [each for each in (link.split("/")[2], "Flores", "Ana Lima") if each in kept] == []


def test_old_rows_are_pruned(city):
    Tab(Client(), "/").save(**COMPLAINT)
    repeated_forms.prune()
    assert SavedForm.objects.count() == 2
    with time_machine.travel(timezone.now() + timedelta(days=8)):
        repeated_forms.prune()
    assert not SavedForm.objects.exists()


def test_four_clicks_at_once_make_one_record(transactional_db, city):
    _, address, typed, *_ = station(city)
    tabs, ready = [Tab(city.client("supervisor"), address, "one") for _ in range(4)], Barrier(4)

    def click(tab):
        ready.wait()
        try:
            return tab.save(**typed).get("Location")
        finally:
            connection.close()

    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(click, tabs)) == {f"/staff/stations/{Station.objects.get().pk}/"}


@pytest.mark.parametrize("token", ["after Back", "in a new form"])
def test_a_service_that_was_undone_can_be_recorded_again(city, token):
    notice, client = notices.notice(city, served=False), city.client("supervisor")
    address = f"/staff/notices/{notice.pk}/service/"
    Tab(client, address, "after Back").save(how="in_person")
    Tab(client, f"{address}undo/", "undo").save(reason="A slip.")
    Tab(client, address, token).save(how="in_person")
    assert notices.fresh(notice).served_on == timezone.localdate()


@pytest.mark.parametrize("token", ["after Back", "in a new form"])
def test_a_payment_that_was_undone_can_be_recorded_again(city, token):
    notice, client = notices.notice(city), city.client("supervisor")
    address = f"/staff/notices/{notice.pk}/payment/"
    Tab(client, address, "after Back").save(amount="100", reference="A")
    Tab(client, f"/staff/payments/{notice.payments.get().pk}/undo/", "undo").save(reason="A slip.")
    Tab(client, address, token).save(amount="100", reference="A")
    assert notices.fresh(notice).paid == 100


def test_each_night_that_a_resident_presses_the_button_counts(city):
    client, start = Client(), timezone.now()
    address = Tab(client, "/").save(**COMPLAINT).url + "again/"
    for minutes, token in ((5, "one"), (45, "two"), (24 * 60, "two")):  # a phone may keep the page, and its token
        with time_machine.travel(start + timedelta(minutes=minutes)):
            client.post(address, {"form_token": token})
    assert Complaint.objects.get().diary.count() == 3


def test_a_button_on_a_new_page_reopens_a_case_again_with_no_question(city):
    case, client = city.complain().filing.case, city.client("clerk")
    for token in ("one", "two"):
        cases.close(case, "resolved", by=city.supervisor)
        client.post(reverse("staff:reopen_case", args=[case.pk]), {"form_token": token})
        assert Case.objects.get(pk=case.pk).status != "closed"


def test_another_file_of_the_same_name_and_size_is_not_taken_for_the_first(city):
    tab = Tab(city.client("supervisor"), "/staff/zones/import/", "one")
    pages = [tab.save(name="Lei 1", file=SimpleUploadedFile("map.json", data)) for data in (b"[1]", b"[2]")]
    assert "What you changed since is not saved" in pages[1].text


def test_a_meters_file_counts_once_and_can_be_sent_again_after_it_is_removed(city):
    point, client = city.point(city.visit()), city.client()

    def sent():
        send(city, point, log("23:10", [50] * 5), part="recording")
        return point.tracks.get()

    track = sent()
    assert sent() == track
    client.post(f"/staff/tracks/{track.pk}/remove/")
    assert sent() != track
