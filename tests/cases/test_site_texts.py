"""A site's name and address are printed in public, so they may not point to a complainant."""

import pytest
from django.core.exceptions import ValidationError

from noiseapp.cases import site_texts
from noiseapp.oversight.privacy import access_log
from noiseapp.registers.sites import services as sites

RESIDENT = {"name": "Maria Aparecida Souza", "phone": "(14) 99876-5432", "email": "cida@example.org"}


@pytest.fixture
def complaint(city):
    return city.complain(**RESIDENT)


def refusal(complaint, by, **values):
    try:
        site_texts.check(complaint.filing.case.site, {"address": "Rua Um, 1"} | values, by=by)
    except ValidationError as refused:
        return refused.message_dict
    return {}


@pytest.mark.parametrize(
    ("field", "text"),
    [
        ("name", "Bar ao lado de Maria Souza"),
        ("name", "Vizinho da Maria"),
        ("name", "Bar em frente à minha casa"),
        ("address", "Rua Um, 1, ao lado da dona Maria"),
        ("address", "Rua Um, 1, Maria Souza"),
        ("address", "Rua Um, 1 (vizinho do reclamante)"),
        ("address", "Rua Um, 1, 99876-5432"),
        ("neighbourhood", "Centro, cida@example.org"),
    ],
)
def test_what_points_to_a_complainant_is_refused_by_its_field(city, complaint, field, text):
    assert list(refusal(complaint, city.inspector, **{field: text})) == [field]


def test_streets_neighbourhoods_and_businesses_may_share_a_complainant_s_name(city, complaint):
    for values in (
        {
            "name": "Bar da Maria",
            "address": "Rua Maria Souza, 10 - Vila Maria, 17201-000",
            "neighbourhood": "Santa Maria",
        },
        {"name": "Obra do Minha Casa Minha Vida", "address": "Avenida Brasil, 1200, loja 3"},
    ):
        assert refusal(complaint, city.inspector, **values) == {}
    assert not access_log.entries(complaint).exists()


def test_a_refusal_tells_nothing_that_is_not_logged(city, complaint):
    theirs, other = (refusal(complaint, city.inspector, name=f"Bar {each}") for each in ("99876-5432", "99111-2222"))
    assert theirs == other != {}
    assert refusal(complaint, city.staff["admin"], name="Bar de Maria Souza") == {}
    assert not access_log.entries(complaint).exists()
    assert refusal(complaint, city.inspector, name="Bar de Maria Souza") == theirs
    [look] = access_log.described(access_log.entries(complaint))
    assert (look.what, look.reader) == ("Name and contact", city.inspector)


def test_a_text_that_is_already_confirmed_does_not_stop_another_change(city, complaint):
    sites.save_site(complaint.filing.case.site, by=city.inspector, name="Disk Gás 3622-1234", address="Rua Um, 1")
    assert refusal(complaint, city.inspector, name="Disk Gás 3622-1234", address="Rua Dois, 2") == {}


def test_the_register_s_form_refuses_it_too_and_keeps_what_was_typed(city, complaint):
    site = complaint.filing.case.site
    page = city.client().post(f"/staff/sites/{site.pk}/edit/", {"name": "Casa de Maria Souza", "address": "Rua Um, 1"})
    site.refresh_from_db()
    assert (list(page.context["form"].errors), site.confirmed) == (["name"], False)
    assert 'value="Casa de Maria Souza"' in page.text
    assert "Name and contact" in [each.what for each in access_log.described(access_log.entries(complaint))]
