import base64

import pytest

from noiseapp.accounts import services as accounts
from noiseapp.accounts.models import ApiKey
from noiseapp.api.paging import NewestFirst
from noiseapp.audit.models import Entry
from tests.support.city import run_jobs


def bearer(*scopes):
    return {"headers": {"Authorization": f"Bearer {accounts.create_key('test', scopes)}", "Accept": "application/pdf"}}


@pytest.mark.parametrize("route", ["reports/", "reports/REL-1/pdf/", "nothing/", ""])
@pytest.mark.parametrize("header", ["", "Bearer", "Bearer nak_wrong", "Basic é"])
def test_without_a_key_every_route_answers_401(city, route, header):
    reply = city.client().get(f"/api/v1/{route}", headers={"Authorization": header})
    assert (reply.status_code, reply["WWW-Authenticate"]) == (401, "Bearer")
    assert (reply["Content-Type"], reply.json()["title"]) == ("application/problem+json", "Unauthorized")


def test_addresses_are_null_until_signed_and_the_original_needs_its_own_scope(city, client):
    city.document()
    narrow, wide = bearer("reports"), bearer("all")
    [pending] = client.get("/api/v1/reports/", **narrow).json()["results"]
    assert (
        pending.items() >= {"kind": "inspection", "status": "pending", "pdf_url": None, "public_pdf_url": None}.items()
    )
    assert client.get(f"/api/v1/reports/{pending['number']}/pdf/", **wide).status_code == 404
    run_jobs()
    [signed] = client.get("/api/v1/reports/", **narrow).json()["results"]
    assert signed["status"] == "signed"
    assert client.get(signed["public_pdf_url"], **narrow).content.startswith(b"%PDF")
    assert client.get(signed["pdf_url"], **narrow).json()["detail"] == "This key lacks the scope personal_data."
    assert client.get(signed["pdf_url"], **wide)["Content-Type"] == "application/pdf"
    assert Entry.objects.get(action="report.downloaded").actor.startswith("accounts.apikey:")


def test_the_list_pages_newest_first_in_two_queries(city, client, monkeypatch, django_assert_num_queries):
    monkeypatch.setattr(NewestFirst, "page_size", 2)
    numbers, key = [city.document().number for _ in range(3)], bearer("reports")
    with django_assert_num_queries(2):
        first = client.get("/api/v1/reports/", **key).json()
    second = client.get(first["next"], **key).json()
    assert [each["number"] for each in first["results"] + second["results"]] == numbers[::-1]
    assert (list(first), second["next"]) == (["next", "previous", "results"], None)


@pytest.mark.parametrize("cursor", ["a", base64.b64encode(b"p=x").decode()])
def test_a_made_up_cursor_is_a_problem_not_a_crash(city, client, cursor):
    assert client.get("/api/v1/reports/", {"cursor": cursor}, **bearer("all")).json()["status"] == 404


def test_a_key_is_stored_hashed_and_stops_working_when_revoked(city, client):
    key = bearer("all")
    assert key["headers"]["Authorization"][11:] not in str(vars(ApiKey.objects.get()))
    accounts.revoke_key(ApiKey.objects.get())
    assert client.get("/api/v1/reports/", **key).status_code == 401
