import json

import pytest

from noiseapp.base.audit.models import Entry
from noiseapp.cases import services as cases
from noiseapp.registers.sites import duplicates, services
from noiseapp.registers.sites.models import Site
from tests.support import campaigns
from tests.support.phone import Screen

BUSINESS = {"activity": "Bar", "tax_id": "390.533.447-05", "licence": "77/2025", "small_business": "True"}


def test_a_cpf_is_whole_only_in_the_form_where_the_look_is_logged(city):
    visit, client = city.visit(), city.client()
    site = visit.case.site
    place = {"name": "Bar", "address": site.address, "lat": site.lat, "lon": site.lon}
    client.post(f"/staff/sites/{site.pk}/edit/", place | BUSINESS)
    Screen(city, inspection=visit).enter("site", **place).save()
    client.post(f"/staff/sites/{site.pk}/edit/", place)
    site.refresh_from_db()
    assert (site.tax_id, site.small_business, site.licence) == ("39053344705", True, "77/2025")
    assert "***.533.447-**" in client.get(f"/staff/sites/{site.pk}/").text
    assert "533.447" not in client.get("/staff/sites/").text
    assert not client.get("/staff/sites/", {"q": "39053344705"}).context["page"]
    assert "390.533.447-05" in client.get(f"/staff/sites/{site.pk}/edit/").text
    assert Entry.objects.filter(action="site.cpf_seen").count() == 1
    city.point(visit, 58.3, 45.0)
    stored = json.dumps([city.conclude(visit).public_copy.content, list(Entry.objects.values_list("details"))])
    assert not any(each in stored for each in ("39053344705", "533.447"))


def test_saving_a_form_unchanged_is_no_edit(city):
    site = services.save_site(Site(), by=city.inspector, address="Rua Um, 1", lat=-22.123456789, lon=-48.5)
    city.client().post(f"/staff/sites/{site.pk}/edit/", {"address": "Rua Um, 1", "lat": "-22,1234568", "lon": "-48,5"})
    assert Entry.objects.filter(action="site.saved").count() == 1


def test_the_form_refuses_a_wrong_number_and_a_cpf_in_the_name(city):
    typed = {"name": "João 39053344705", "address": "Rua Um, 1", "tax_id": "12.ABC.345/01DE-36"}
    assert set(city.client().post("/staff/sites/new/", typed).context["form"].errors) == {"name", "tax_id"}


def test_each_role_sees_its_part_of_the_history_and_nobody_the_complainant(city):
    case = city.complain(name="Zuleica", description="Zuleica cannot sleep").filing.case
    number = city.document(case=case).number
    campaigns.start(city, site=case.site_id)
    pages = {login: city.client(login).get(f"/staff/sites/{case.site_id}/") for login in city.staff}
    seen = {login: {str(each.what.words) for each in page.context["history"]} for login, page in pages.items()}
    assert seen["admin"] == {"Site confirmed"}
    assert seen["clerk"] == seen["admin"] | {f"Case {case.pk} opened", "Inspector's visit", f"Report {number}"}
    assert seen["supervisor"] == seen["clerk"] | {"Monitoring campaign"}
    assert "/staff/inspections/" not in pages["clerk"].text
    assert "/staff/cases/1" not in pages["admin"].text
    assert not any("Zuleica" in page.text for page in pages.values())


def test_a_case_that_was_closed_and_reopened_shows_both(city):
    case = city.complain().filing.case
    cases.close(case, "resolved", by=city.inspector)
    cases.reopen(case, by=city.inspector)
    history = city.client().get(f"/staff/sites/{case.site_id}/").context["history"]
    assert [each.what.words.split()[-1] for each in history] == ["reopened", "closed", "opened"]


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"address": "Av. Sete de Setembro 10, fundos"}, "Same street and number"),
        ({"address": "Rua Sete de Setenbro, 10"}, "Same number, in a street spelt alike"),
        ({"address": "Rua Sete de Setembro", "name": "BAR DO ZE"}, "Same name and street"),
        ({"address": "Rua Dois, 3", "name": "Bar do Zé", "lat": -22.2503, "lon": -48.55}, "Same name, close by"),
        ({"address": "Rua Dois, 3", "tax_id": "11222333000181"}, "Same CNPJ"),
        ({"address": "Rua Sete de Setembro, 10", "tax_id": "12ABC34501DE35"}, None),
        ({"address": "Rua Sete de Setembro, 10", "neighbourhood": "Vila"}, None),
        ({"address": "Rua Sete de Setembro, 100"}, None),
    ],
)
def test_likely_duplicates(city, other, reason):
    known = {"name": "Bar do Zé", "address": "Rua Sete de Setembro, 10", "neighbourhood": "Centro"}
    one = services.save_site(Site(), by=city.inspector, **known, lat=-22.25, lon=-48.55, tax_id="11222333000181")
    two = services.save_site(Site(), by=city.inspector, **other)
    assert duplicates.of_site(one) == ([(two, reason)] if reason else [])
    assert duplicates.all_pairs() == ([(one.pk, two.pk, reason)] if reason else [])
    city.client().post(f"/staff/sites/{one.pk}/merge/{two.pk}/", {"keep": "distinct"})
    assert duplicates.of_site(two) == duplicates.all_pairs() == []
