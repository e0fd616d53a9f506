"""Which street a text means, and when that is only a guess."""

import pytest

from noiseapp.registers.streets.gazetteer.selectors import locate, lookup
from tests.registers.streets.gazetteer.town import extract, label, line, metres, register, street

NAMES = """
    RUA QUINZE DE NOVEMBRO; RUA VINTE E NOVE DE JULHO; RUA QUINZE; AVENIDA CINCO; RUA B; RUA PROJETADA 3; RUA MALTA;
    RUA MARECHAL DEODORO DA FONSECA; ALAMEDA DOUTOR CARLOS DE CARVALHO; RUA LUIZ DE SOUZA; RUA JOAO FERREIRA;
    RUA PEDRO PEREIRA LIMA; RUA MARIO ZANETTI; RUA ETTORE MUTINELLI BRAGA; RUA SAO SEBASTIAO; RUA PARNAIBA;
    RUA BARAO DE ANTONINA; RUA MONTE NEGRO; RUA RIACHUELO; RUA TIRADENTES; PRACA TIRADENTES; RUA 24 HORAS;
    RUA ALFREDO ANTONINI; RUA MAESTRO ALFREDO ANTONINI FILHO; RUA ANA LIMA TOFOLI; RUA ANA ROSA TOFOLI; RUA IPE;
    RUA ITUPAVA; TRAVESSA MONTEIRO LOBATO; RUA IGNACIO GERALDI JUNIOR; RUA LEONARDO ZANETTI; RUA DOMINGOS ZANETTI;
    LARGO BITTENCOURT; RUA PEDRO IVO; RUA DA PAZ; ESTRADA BREJAO KM 10; RUA BENEDITO B DE ANDRADE
"""
FORGIVEN = {
    "Rua Quinze de Novembro": [
        "R. XV de Novembro, 100",
        "15 de novembro 100",
        "rua qinze de novembro nº 100 apto 3",
        "Av. XV Novembro, 100 - Centro, Curitiba - PR, 13000-000",
        "rua 15 de novembro, centro, 100",
        "rua 15 de novembro centro 100",
        "rau 15 de novembro 100",
        "na rua 15 de novembro 100 em frente à igreja",
        "100 rua 15 de novembro",
        "rnua 15 novembro 100",
    ],
    "Rua Vinte e Nove de Julho": ["rua 29 de julho 100", "vimte e nove de julho 100"],
    "Rua Quinze": ["rua 15, 100", "rua xv 100"],
    "Rua B": ["rua b 100"],
    "Rua Projetada 3": ["rua projetada 3, 100", "projetada tres 100"],
    "Rua 24 Horas": ["rua 24 horas 100"],
    "Rua Marechal Deodoro da Fonseca": ["Mal. Deodoro 100", "deodoro da fonseca 100"],
    "Alameda Doutor Carlos de Carvalho": ["carlos de carvalho 100", "al. dr. carlos carvalho, 100"],
    "Rua Luiz de Souza": ["luís de sousa 100"],
    "Rua Ettore Mutinelli Braga": ["ettore m. braga 100", "ett. mutinelli braga 100"],
    "Rua Monte Negro": ["montenegro 100"],
    "Rua Riachuelo": ["riaxhuelo 100", "riahuelo 100", "riachuello 100", "riahcuelo 100", "riaxuelo 100"],
    "Rua Ignacio Geraldi Júnior": ["inacio jeraldi jr 100"],
    "Rua Itupava": ["ruaitupava 100", "rua itupava cem", "rua itupaba 100", "100 itupava"],
    "Estrada Brejão Km 10": ["estr brejao km 10, 100"],
    "Rua Benedito B de Andrade": ["benesito b de andrade 100", "benedito bento de andrade 100"],
    "Largo Bittencourt": ["larfo bittencourt 100"],
    "Rua São Sebastião": ["ria s. sebastiao 100"],
    "Praça Tiradentes": ["pça tiradentes 100"],
}
OTHER_STREETS = """
    Rua João Pereira; Rua Pedro Pereira; Rua Pedro Lima; Rua João Ferreira Lima; Rua João Ferreira Filho; Rua Ipu;
    Rua Maria Zanetti; Rua 16; Rua 5; Rua 16 de Novembro; Rua 9 de Julho; Rua 29 de Junho; Rua C; Rua Projetada 4;
    Rua Sebastião; Rua Paraíba; Rua Antonina; Travessa Riachuelo; Rua Luíza de Souza; Rua Maestro Alfredo Antonini;
    Rua Ana Tofoli; Rua Padre Carlos de Carvalho; Avenida Paulista; Rua Itupeva; Rua Monteiro Lobato;
    Prolongamento da Rua Riachuelo; Rua Leo Zanetti; Rua Dom Zanetti; Rua Ettore Braga;
    Rua Tenente Ettore Mutinelli Braga
"""


@pytest.fixture
def _town(db):
    register(*(street(name.strip(), 500 * at) for at, name in enumerate(NAMES.split(";"))))


@pytest.mark.usefixtures("_town")
def test_the_ways_in_which_people_type_an_address_find_it():
    for name, texts in FORGIVEN.items():
        for text in texts:
            assert [(each.address, each.precision) for each in lookup(text, 1)] == [(f"{name}, 100", "number")], text
            assert locate(text) == lookup(text)[0], text


@pytest.mark.usefixtures("_town")
def test_a_street_that_the_town_lacks_is_at_most_a_guess():
    for name in OTHER_STREETS.split(";"):
        assert {each.precision for each in lookup(f"{name}, 100")} <= {"street"}, name
        assert locate(f"{name}, 100") is None, name
    guesses = [lookup(each)[0].address for each in ("Rua Maria Zanetti, 100", "r riach 100", "carl carv 100")]
    assert guesses == ["Rua Mário Zanetti, 100", "Rua Riachuelo, 100", "Alameda Doutor Carlos de Carvalho, 100"]


@pytest.mark.usefixtures("_town")
def test_a_guess_or_a_nearby_number_still_leads_to_the_house():
    house = lookup("Rua Malta, 250")[0].position
    for text, address in {
        "bar do zé rua malta 250": "Rua Malta, 250",
        "rua malta altura do 250": "Rua Malta",
        "Rua Malta, em frente ao nº 250": "Rua Malta",
    }.items():
        [found] = lookup(text, 1)
        assert (found.address, found.position, found.precision) == (address, house, "street"), text


@pytest.mark.usefixtures("_town")
def test_a_short_words_slip_a_missing_middle_name_or_an_added_title_leads_to_the_house_as_a_guess():
    for text, meant in {
        "pedro ibo": "pedro ivo",
        "ettore braga": "ettore mutinelli braga",
        "dr ettore mutinelli braga": "ettore mutinelli braga",
        "rua da pza": "rua da paz",
        "dao sebastiao": "sao sebastiao",
        "rua fa paz": "rua da paz",
        "nal deodoro": "mal deodoro",
        "inacio geraldi jt": "inacio geraldi jr",
    }.items():
        assert lookup(f"{text} 250")[0] == lookup(f"{meant} 250")[0]._replace(precision="street"), text


@pytest.mark.usefixtures("_town")
def test_a_half_typed_name_suggests_streets():
    for text, name in {
        "ria": "Rua Riachuelo",
        "rua malt": "Rua Malta",
        "rua vinte e n": "Rua Vinte e Nove de Julho",
        "rua 15 de nov": "Rua Quinze de Novembro",
        "rua luis d": "Rua Luiz de Souza",
        "marechal deid": "Rua Marechal Deodoro da Fonseca",
        "rua projetada 3": "Rua Projetada 3",
        "riachuelo centro": "Rua Riachuelo",
    }.items():
        assert [(each.address, each.precision) for each in lookup(text, 1)] == [(name, "street")], text
    assert {each.street for each in lookup("rua mal")} == {"Rua Malta", "Rua Marechal Deodoro da Fonseca"}
    assert len(lookup("a", 2)) == 2


@pytest.mark.usefixtures("_town")
def test_a_text_that_is_like_nothing_finds_nothing():
    hostile = [
        "rua zzz 5-40 5-40",
        '"',
        "* OR *",
        "NEAR(x y)",
        "%",
        "\0",
        "\ud800",
        "9" * 200,
        "x " * 140,
        "riachuelo " * 40,
    ]
    for text in ["", " ", "rua", "120", "Rua Inexistente, 100", "99999-999", *hostile]:
        assert (lookup(text), locate(text, text)) == ([], None), text


def test_nothing_is_found_where_no_file_is_loaded(db):
    assert (lookup("Rua Um, 10"), lookup("-23.00, -47.00"), locate("Rua Um, 10")) == ([], [], None)


def test_namesakes_are_told_apart_by_neighbourhood_or_cep(db):
    register(street("RUA UM", 0, "JARDIM AZUL", "13000100"), street("RUA UM", 250, "JARDIM VERDE", "13000200"))
    assert {each.neighbourhood for each in lookup("rua 1, 100")} == {"Jardim Azul", "Jardim Verde"}
    for north, places in {0: ["jd azul", "13000-100"], 250: ["Jardim Verde", "verde", "jardim ve", "13000200"]}.items():
        assert {metres(lookup(f"rua 1, 100, {each}")[0]) for each in places} == {(100, north)}
    assert lookup("rua um jardim verde")[0].neighbourhood == "Jardim Verde"
    assert (locate("Rua Um, 100"), locate("Rua Um, 100", "Jardim Roxo")) == (None, None)
    assert metres(locate("Rua Um, 100", "Jd. Verde")) == (100, 250)


def test_the_typed_neighbourhood_is_found_among_hundreds_of_namesakes(db):
    others = (
        street("RUA A", 2000 * (at % 15), f"VILA {at}", numbers=[10, 20], east=2000 * (at // 15)) for at in range(150)
    )
    register(*others, street("RUA A", -5000, "VILA ESQUECIDA", numbers=[10]))
    assert metres(lookup("rua a, 10, vila esquecida")[0]) == (10, -5000)


def test_an_avenue_that_crosses_neighbourhoods_and_a_park_is_one_street(db):
    parts = {"CENTRO": range(10, 900, 10), "VILA NOVA": range(900, 2000, 10), "ALTO": range(2800, 3500, 10)}
    register(*(street("AVENIDA BRASIL", 0, place, numbers=numbers) for place, numbers in parts.items()))
    assert len(lookup("av brasil")) == 1
    assert [(each.neighbourhood, metres(each)) for each in lookup("av brasil 3000")] == [("Alto", (3000, 0))]
    assert metres(lookup("av brasil, alto")[0])[0] > 2800
    assert locate("Avenida Brasil") is None


def test_a_cep_finds_its_street_unless_it_is_the_whole_towns(db):
    register(street("RUA AZUL", 0, cep="13000100"), street("RUA VERDE", 500), street("RUA ROXA", 1000))
    assert [each.address for each in lookup("13000-100")] == ["Rua Azul"]
    for text in ("13000100 120", "CEP 13.000-100, nº 120", "13000 100, 120", "13000-100 120 apto 2"):
        assert [(each.address, each.precision) for each in lookup(text)] == [("Rua Azul, 120", "number")], text
    assert [each.precision for each in lookup("13000-000, 120")] == ["street", "street"]
    assert locate("13000-000, 120") is None


def test_two_packs_give_a_street_once_with_its_accents_and_the_better_number(db):
    register(street("RUA ATILIO BORIO", 0, "CRISTO REI"), street("RUA MARECHAL DEODORO DA FONSECA", 500))
    extract(
        line("Rua Atílio Bório", (0, 10), (300, 10)),
        *street("Rua Atílio Bório", 0, "", "", numbers=[104]),
        line("Rua Marechal Deodoro", (0, 510), (300, 510)),
    )
    for number in ("100", "104"):
        found = [(*each[:3], each.precision) for each in lookup(f"atilio borio {number}")]
        assert found == [("Rua Atílio Bório", number, "Cristo Rei", "number")]
    assert [each.street for each in lookup("ati")] == ["Rua Atílio Bório"]
    assert [(each.street, each.precision) for each in lookup("mal deodoro 100")] == [("Rua Marechal Deodoro", "number")]


def test_a_numbered_street_is_not_the_avenue_of_that_number_which_crosses_it(db):
    register(street("RUA CINCO", 0))
    extract(line("Avenida 5", (150, -200), (150, 200)))
    assert lookup("av 5, 100")[0].street == "Avenida 5"
    assert "number" not in {each.precision for each in lookup("av 5, 100")}


def test_a_few_addresses_under_the_wrong_kind_belong_to_their_street(db):
    register(street("AVENIDA ITARARE", 0), street("RUA ITARARE", 0, numbers=[104]))
    assert [(each.address, each.precision) for each in lookup("itarare 104")] == [("Avenida Itarare, 104", "number")]


def test_mapped_namesakes_take_the_nearest_neighbourhoods_name(db):
    lines = (line("Rua das Flores", (0, north), (200, north)) for north in (0, 3000))
    extract(*lines, label("Batel", 0, 300), label("Ahú", 0, 3300))
    assert [each.neighbourhood for each in lookup("rua das flores, ahu")] == ["Ahú", "Batel"]
