"""Which complaints join one case, which are only proposed as one place, and which are left apart."""

import pytest
from django.urls import reverse

from complaints.models import Complaint
from noiseapp.cases import merging, proposals
from noiseapp.cases.models import Case
from noiseapp.registers.sites import duplicates, services as sites
from noiseapp.registers.sites.models import Site
from tests.support import residents
from tests.support.office import case_of
from tests.support.open311 import System
from tests.support.programs import Program

JOINED, PROPOSED, APART = "joined", "proposed", "apart"
HERE = "Rua das Amostras, 120"


def outcome(first, second):
    one, other = case_of(first), case_of(second)
    if one == other:
        return JOINED
    on_its_page = one.site in dict(proposals.for_case(other))
    assert on_its_page == ((one.site_id, other.site_id) in [each[:2] for each in proposals.all_pairs()])
    return PROPOSED if on_its_page else APART


@pytest.mark.parametrize(
    ("one", "other", "expected"),
    [
        ("Av. Brasil, 1.200", "Avenida Brasil 1200", JOINED),
        ("Av. Brasil, 1.200", "Av. Brasil, 1.850", APART),
        ("Rua Sete de Setembro, 10", "Rua 7 de Setembro, 10", JOINED),
        ("R. XV de Novembro, nº 100-B", "rua quinze de novembro 100b", JOINED),
        ("Rua 7 de Setembro, 10", "Rua 8 de Setembro, 10", APART),
        ("Rua 25 de Março, 10", "Rua 25 de Março, 12", APART),
        ("Rua Projetada A, 10", "Rua Projetada B, 10", APART),
        ("Rodovia BR-116", "Rodovia BR-116", PROPOSED),
        ("Rodovia BR-116, km 102", "BR 116 km 102", PROPOSED),
        ("Rodovia BR-116, km 102", "Rodovia BR-116, km 140", APART),
        ("Rodovia BR-116, 1500", "Rodovia BR-116, 9000", APART),
        ("Rodovia BR-116, 1500", "BR116, 1.500", JOINED),
        ("Rua das Flores, s/n", "Rua das Flores s/nº", PROPOSED),
        ("Rua das Flores, 0", "Rua das Flores, 0", PROPOSED),
        ("Rua das Flores, perto do 100", "Rua das Flores, 100", APART),
        ("Av. T-63, Qd. 5, Lt. 3", "Avenida T63 quadra 5 lote 3", JOINED),
        ("Av. T-63, Qd. 5, Lt. 3", "Av. T-63, Qd. 5, Lt. 4", APART),
        ("Av. Pres. Getúlio Vargas 10", "avenida presidente getulio vargas, nº 10", JOINED),
        ("R. N. Sra. Aparecida, 5", "Rua Nossa Senhora Aparecida 5", JOINED),
        ("Rua Brasil, 100", "Avenida Brasil, 100", PROPOSED),
        ("Rua Brasil, 100", "Brasil, 100", PROPOSED),
        ("Rua Marechal Deodoro, 100", "Rua Deodoro, 100", PROPOSED),
        ("Rua Visconde de Nácar, 100", "R. Visc. de Nakar, 100", PROPOSED),
        ("Rua Brasil, 100", "Rua Brasil, 100A", PROPOSED),
        ("Rua Brasil, 100A", "Rua Brasil, 100B", APART),
        ("Rua Brasil, 100", "Rua Brasil, 100, apto 2", PROPOSED),
        ("Rua Brasil, 100, ap 2 bl B", "Rua Brasil 100 - Bloco B, apto. 2", JOINED),
        ("Rua Brasil, 100, apto 101", "Rua Brasil, 100, apto 202", APART),
        ("Rua Brasil, 100", "R. Brasil, 100 - Centro, Curitiba - PR, 80020-310", JOINED),
        ("Rua 7, 120 - Centro", "Rua 7, 120 - Jd. América", PROPOSED),
        ("Rua 7, 120, 80020-310", "Rua 7, 120, 81500-000", PROPOSED),
        ("Av. Brasil, 1 200", "Av. Brasil, 1 850", APART),
        ("Rodovia BR - 116", "Rodovia BR - 116", PROPOSED),
        ("Rua Brasil, 100", "Rua Brasil, 100, segundo piso", PROPOSED),
        ("Rua Brasil, 100", "Rua Brasil, 100, kitnet", PROPOSED),
        ("Casa 2", "Casa 2", PROPOSED),
        ("Avenida T 63", "Avenida T 63", PROPOSED),
        ("Rua JC 15, Setor Bueno", "Rua JC 15, Setor Bueno", PROPOSED),
        ("Avenida T 63, 100", "Av. T-63 nº 100", JOINED),
        ("Rua B, 63", "Rua B nº 63", JOINED),
        ("Av. Brasil 1,200", "Av. Brasil, 1200", JOINED),
        ("Av. Brasil 1,200", "Av. Brasil 1,850", APART),
        ("Rua Bahia, 10", "Rua Bahia, 10, igreja", PROPOSED),
        ("Rua Bahia, 10, igreja, Curitiba - PR", "Rua Bahia, 10", PROPOSED),
        ("Rua Bahia, 10", "Rua Bahia, 10, república dos estudantes", PROPOSED),
        ("Rua Bahia, 10", "Rua Bahia, 10 - República, São Paulo - SP", JOINED),
    ],
)
def test_two_addresses(city, one, other, expected):
    assert outcome(city.complain(address=one), city.complain(address=other)) == expected


@pytest.mark.parametrize(("district", "expected"), [("Jardim América", JOINED), ("Centro", PROPOSED), ("", JOINED)])
def test_a_neighbourhood_counts_in_its_field_and_in_the_address(city, district, expected):
    first = city.complain(address="Rua 7, 120", neighbourhood=district)
    assert outcome(first, city.complain(address="Rua 7, 120 - Jd. America")) == expected


@pytest.mark.parametrize(("typed", "expected"), [("Porto Belo", PROPOSED), ("Parque Residencial Azul", APART)])
def test_a_neighbourhoods_short_name_is_proposed_with_its_official_one(city, typed, expected):
    both = (city.complain(address=HERE, neighbourhood=each) for each in ("Parque Residencial Porto Bello", typed))
    assert outcome(*both) == expected


def test_the_towns_name_does_not_make_two_neighbourhoods_one(city):
    both = (city.complain(address="Rua 7, 120, Curitiba", neighbourhood=each) for each in ("Centro", "Batel"))
    assert outcome(*both) == APART


@pytest.mark.parametrize("confirmed", [False, True])
@pytest.mark.parametrize(
    ("kind", "name", "expected"),
    [
        ("party", "", PROPOSED),
        ("party", "Festa no apto 201", PROPOSED),
        ("music", "Vizinho de cima", PROPOSED),
        ("worship", "", PROPOSED),
        ("works", "", PROPOSED),
        ("music", "Bar Sol Fingido", PROPOSED),
        ("music", "", JOINED),
        ("machine", "", JOINED),
        ("other", "", JOINED),
        ("music", "o bar da esquina", JOINED),
        ("music", "Boteco Lua", JOINED),
        ("party", "bar lua inventada", JOINED),
        ("party", "Bar do vizinho", JOINED),
    ],
)
def test_another_place_in_the_bars_building(city, confirmed, kind, name, expected):
    bar = city.complain(address=HERE, place_name="Bar Lua Inventada")
    if confirmed:
        sites.save_site(case_of(bar).site, by=city.inspector)
    assert outcome(bar, city.complain(address=HERE, kind=kind, place_name=name)) == expected


def test_a_party_is_not_filed_against_a_registered_bar_that_nobody_complained_of(city):
    bar = sites.save_site(Site(), by=city.inspector, name="Lua Inventada", address=HERE)
    party, again = (case_of(city.complain(address=HERE, kind="party")) for _ in range(2))
    assert party == again
    assert (party.site != bar, bar.cases.count(), list(dict(proposals.for_case(party)))) == (True, 0, [bar])
    assert case_of(city.complain(address=HERE)).site == bar


def test_a_bar_is_not_filed_against_the_home_that_came_first(city):
    assert outcome(city.complain(address=HERE, kind="party"), city.complain(address=HERE)) == PROPOSED


def test_once_staff_tell_them_apart_each_noise_finds_its_own_site(city):
    kinds = ("music", "party")
    first = [case_of(city.complain(address=HERE, kind=each)) for each in kinds]
    sites.tell_apart(first[0].site, first[1].site, by=city.inspector)
    assert [case_of(city.complain(address=HERE, kind=each)) for each in kinds] == first


def test_one_party_that_named_the_bar_does_not_draw_the_next_one_to_it(city):
    bar = sites.save_site(Site(), by=city.inspector, name="Lua Inventada", address=HERE)
    assert case_of(city.complain(address=HERE, kind="party", place_name="Lua Inventada")).site == bar
    assert case_of(city.complain(address=HERE, kind="party")).site != bar


def test_a_name_that_staff_merged_leads_to_the_kept_site(city):
    bar, other = (case_of(city.complain(address=HERE, place_name=each)) for each in ("Bar Lua", "Bar do Tião"))
    merging.merge(other.site, bar.site, by=city.inspector)
    assert case_of(city.complain(address=HERE, place_name="Boteco do Tião")) == bar


@pytest.mark.parametrize(
    ("spellings", "cases"),
    [
        (("Av. Brasil, 1.200", "Avenida Brasil 1200", "av brasil nº 1200", "Av. Brasil, 1200 - Curitiba/PR"), 1),
        (("Rua Sete de Setembro, 9", "R. 7 de Setembro 9", "rua VII de set, n 9", "Na Rua 7 de Setembro, 09"), 1),
        (("Rodovia BR - 116",) * 4, 4),
    ],
)
def test_every_channel_reads_an_address_alike(city, client, spellings, cases):
    web, call, api, open311 = ({"address": each} for each in spellings)
    client.post(reverse("portal:complain"), residents.FORM | web)
    city.client("clerk").post("/staff/complaints/telephone/", residents.FORM | call | {"nonce": "call"})
    Program("complaints_write").post("complaints/", api | {"kind": "music"}, expect=201)
    System().file(address_string=open311["address"])
    assert (Complaint.objects.count(), Case.objects.count()) == (4, cases)


@pytest.mark.parametrize(("number", "pointed_out"), [("1.210", True), ("1.850", False)])
def test_one_name_in_one_street_is_pointed_out_only_at_a_nearby_number(city, number, pointed_out):
    for each in ("1.200", number):
        sites.save_site(Site(), by=city.inspector, name="Bar Lua", address=f"Av. Brasil, {each}")
    assert [each.reason for each in duplicates.all_pairs()] == ["Same name and street"] * pointed_out
