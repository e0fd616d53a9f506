import pytest

from noiseapp.cases.merging import merge
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site
from tests.support.defences import plea
from tests.support.notices import notice


def ask(city, text, login="clerk"):
    return city.client(login).get("/staff/search/", {"q": text})


def listed(city, text, login="clerk"):
    return [each.name for each in ask(city, text, login).context["found"].sites]


def register(city, name, address, **values):
    return sites.save_site(Site(), by=city.supervisor, name=name, address=address, **values)


def test_one_exact_hit_goes_straight_there(city):
    made = notice(city)
    case = made.case
    site = register(city, "Açaí do Dr. José", "Av. São João, 12", tax_id="12ABC34501DE35")
    expected = {
        f"/staff/cases/{case.pk}/": ["2026-000001", "2026000001", "protocolo nº 2026-000001", f"caso {case.pk}"],
        "/staff/reports/REL-2026-00001/": ["REL-2026-00001", "rel 2026 1", "REL 1/2026"],
        f"/staff/pleas/{plea(made).pk}/": ["def-2026-00001"],
        f"/staff/notices/{made.pk}/": [made.number.lower()],
        f"/staff/sites/{site.pk}/": [
            *("12.ABC.345/01DE-35", "12abc34501de35", "CNPJ: 12.ABC.345/01DE-35"),
            *("avenida sao joao nº 12", "ACAI DO DOUTOR JOSE"),
        ],
    }
    for address, texts in expected.items():
        assert {text: ask(city, text).get("Location") for text in texts} == dict.fromkeys(texts, address)
    assert len(ask(city, "1/2026").context["found"].exact) >= 2


def test_words_match_whatever_their_accents_order_or_abbreviations(city):
    register(city, "ÓTICA Prof. Conceição", "R. Três Irmãos, 12", neighbourhood="São José")
    register(city, "Bar Rústico D'Ávila", "Avenida Tres Irmaos, 120")
    register(city, "Padaria", "R. Cel. Santa Rosa, 5", neighbourhood="Jd. N. Sra. da Paz")
    assert listed(city, "coronel sta rosa") == listed(city, "jardim nossa senhora") == ["Padaria"]
    optician, bar = ["ÓTICA Prof. Conceição"], ["Bar Rústico D'Ávila"]
    assert listed(city, "tres irm") == bar + optician
    for text in ("otica", "professor conceicao", "irmãos 12", "rua tres", "sao jose ótica"):
        assert listed(city, text) == optician, text
    for text in ("av. três", "rustico", "davila", "d'avila"):
        assert listed(city, text) == bar, text


def test_two_branches_of_one_name_or_cnpj_are_listed(city):
    for number in (1, 2):
        register(city, "Bar", f"Rua Dois, {number}", tax_id="12ABC34501DE35")
    assert listed(city, "bar") == listed(city, "12ABC34501DE35") == ["Bar", "Bar"]


def test_an_administrator_finds_no_case_document_or_residents_words(city):
    report = city.document()
    kept = register(city, "Oficina", "Rua Dois, 1")
    merge(city.complain(place_name="Zuleica de cima").filing.case.site, kept, by=city.supervisor)
    city.complain(place_name="Zuleica do lado")
    assert listed(city, "zuleica") == ["Oficina", "Zuleica do lado"]
    for text in ("zuleica", "2026-000001", f"#{report.inspection.case_id}", report.number):
        found = ask(city, text, "admin").context["found"]
        assert found.complaints + found.cases + found.documents == [], text
    assert listed(city, "zuleica", "admin") == []
    assert listed(city, "ofic", "admin") == ["Oficina"]
    assert "/staff/cases/" not in ask(city, "ofic", "admin").text


@pytest.mark.parametrize("text", ["", "529.982.247-25", "9" * 200, "\x00", "²", "(.*", "%", "<b>x", "a b " * 50])
def test_what_names_nothing_finds_nothing(city, text):
    register(city, "Oficina", "Rua Torta, 1", tax_id="52998224725")
    reply = ask(city, text)
    assert reply.context["found"].sites == []
    assert "<b>" not in reply.text


def test_a_site_is_found_by_its_present_words_alone(city):
    site = register(city, "Oficina", "Rua Dois, 1")
    site.name = "Padaria"
    site.save(update_fields=["name"])
    Site.objects.bulk_create([Site(name="Padoca", address="Rua Três, 1")])
    assert (listed(city, "ofic"), listed(city, "pad")) == ([], ["Padaria", "Padoca"])
