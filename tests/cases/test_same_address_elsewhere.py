"""Where a wider meaning of one address could let a check say yes when it should not."""

from collections import Counter

import pytest
from django.core.exceptions import ValidationError

from noiseapp.enforcement.notices import offenders
from noiseapp.oversight.statistics import releases
from noiseapp.portal.complaints import confirming
from noiseapp.registers.sites import importing, services as sites
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import addresses as saved
from noiseapp.registers.zoning.models import Address
from tests.support.office import case_of


@pytest.mark.parametrize(
    ("given", "right", "wrong"),
    [
        ("Av. Brasil, 1.200", ["avenida brasil 1200"], ["Av. Brasil, 1", "Av. Brasil, 1.850", "Av. Brazil, 1200"]),
        ("Rua Sete de Setembro, 10A", ["R. 7 de Setembro 10"], ["Rua 8 de Setembro, 10", "Rua 7 de Setembro"]),
        ("Rodovia BR-116, 1500", ["BR116 1500"], ["Rodovia BR-116", "116, 1500"]),
        ("Rodovia BR-116, km 102", ["BR 116 km 102"], ["Rodovia BR-116", "Rodovia BR-116, km 103"]),
        ("Rodovia BR-116", ["br116"], ["116", "BR-101"]),
        ("Rua Bahia, perto do 100", ["Rua Bahia, 100"], ["Rua Bahia"]),
        ("Rua 7, Qd. 5, Lt. 3", ["Rua Sete quadra 5 lote 3"], ["Rua 7", "Rua 7, 5", "Rua 7 qd 5 lt 4"]),
        ("Rua Bahia, 10 - Centro, Curitiba - PR, 80020-310", ["Bahia 10"], ["80020-310", "Centro, 10", "10"]),
        ("80020-310, 10", ["CEP 80020310 nº 10"], ["80020-310", "80020-310, 12", "80020-311, 10", "10"]),
        ("—", [], ["—", ""]),
    ],
)
def test_the_mailed_links_check(given, right, wrong):
    assert [typed for typed in right + wrong if confirming._same_place(typed, given)] == right


@pytest.mark.parametrize(
    ("address", "same"),
    [
        ("R. Sete, nº 1200 - Centro", True),
        ("Rua 7, 1.850 - Centro", False),
        ("Rua 7, 1.200 - Batel", False),
        ("Avenida 7, 1.200 - Centro", False),
        ("Rua 7, 1.200, loja 2 - Centro", False),
    ],
)
def test_a_correction_keeps_a_notice_only_at_the_same_address(address, same):
    named = {"name": "Bar", "address": "Rua 7, 1.200 - Centro"}
    assert offenders.same_words(named, named | {"address": address}) == same


@pytest.mark.parametrize(("name", "same"), [("BAR DOIS IRMAOS LTDA", True), ("Bar 2", False), ("Bar II", False)])
def test_a_numeral_does_not_make_two_businesses_one(city, name, same):
    site = sites.save_site(Site(), by=city.inspector, name="Bar Dois Irmãos", address="Rua Um, 1")
    place = offenders.recorded(site)
    assert offenders.same_business(place, place | {"name": name}, site) == same


def test_small_counts_of_different_neighbourhoods_are_not_added_up():
    few = Counter({"Vila Nova I": 2, "Vila Nova II": 2, "Vila Nova 3": 2, "Vila Nova": 2, "Jardim Nova": 2})
    assert releases._areas(few) == []
    assert [name for name, _count in releases._areas(Counter({"Jd. América": 9, "Jardim America": 11}))] == [
        "Jardim America"
    ]


def save(city, text, area_type="industrial", entry=None):
    return saved.save(entry or Address(), by=city.supervisor, address=text, area_type=area_type, reason="Law")


def test_a_saved_type_of_area_is_offered_only_at_its_own_address(city):
    entry = save(city, "Rua Sete, 1.200")
    others = ("Rua 7, 1.850", "Av. 7, 1200", "Rua 7, 1200, calçada oposta", "Rua 7, 1200 - Batel", "Rua 7, 1200A", "")
    assert [saved.saved_at(each, None) for each in ("R. 7 nº 1200", *others)] == [entry] + [None] * len(others)


def test_entries_that_an_upgrade_made_repeats_can_be_mended(city):
    first = save(city, "Rua Sete, 1.200")
    second = Address.objects.create(address="Rua 7, 1200", key=first.key, area_type="rural_residential", reason="Law")
    assert saved.saved_at("Rua 7, 1200", None) is None
    save(city, second.address, entry=second)
    assert saved.saved_at("Rua 7, 1200", None) == first
    with pytest.raises(ValidationError, match="saved already"):
        save(city, "Rua 7, 1200", entry=save(city, "Rua 8, 1"))


@pytest.mark.parametrize(
    ("said", "takes_over"),
    [
        ({}, True),
        ({"place_name": "o bar da esquina"}, True),
        ({"kind": "party"}, False),
        ({"place_name": "Vizinho de cima"}, False),
        ({"place_name": "Bar Sol"}, False),
    ],
)
def test_a_spreadsheets_bar_does_not_take_over_another_places_site(city, said, takes_over):
    site = case_of(city.complain(address="Av. Brasil, 1.200", **said)).site
    plan = importing.plan("Nome;Endereço\nBar Lua;Avenida Brasil 1200\n".encode())
    assert ([each.site.pk for each in plan.updated], len(plan.created)) == ([site.pk] * takes_over, 1 - takes_over)


def test_a_spreadsheet_does_not_repeat_a_number_that_it_writes_in_two_ways(city):
    plan = importing.plan("Endereço;Nº;Número do alvará\nAv. Brasil, 1.200;1200;7\nRua 7;7;8\n".encode())
    assert [(each.site.address, each.site.licence) for each in plan.created] == [
        *(("Av. Brasil, 1.200", "7"), ("Rua 7, 7", "8")),
    ]
