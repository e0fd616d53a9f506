"""The keys in these tables are stored. A change to one needs a migration."""

import pytest
from hypothesis import given, strategies as st

from noiseapp.lib import addresses
from noiseapp.lib.addresses import Address

KEYS = {
    "avenida brasil, 1200": [
        *("Av. Brasil, 1.200", "AVENIDA BRASIL 1200", "av brasil nº1200", "Av.Brasil,n.º 01200", "Avn Brasil n° 1200"),
        *("Av. Brasil, número 1200", "Av. Brasil – 1200", "Av. Brasil #1200", "Av. Brasil, 1200, Centro, Curitiba"),
        *("Rua Av. Brasil, 1200", "Av. Brasil, １２００", "Av. Brasil 1200 centro curitiba pr"),
    ],
    "rua 7 setembro, 100b": ["R. Sete de Setembro 100-B", "rua 7 de set, 100 b", "Rua VII de Setembro, 100B"],
    "rua 15 novembro": [
        "Rua XV de Novembro, s/n",
        "R. Quinze de Novembro s/nº",
        "Rua 15 de Novembro, 0",
        "R. XV de Nov.",
    ],
    "rua 1 maio, 10": ["R. 1º de Maio 10", "Rua Primeiro de Maio, 10", "RUA 1O DE MAIO 10", "Rua 1° de Maio, 10"],
    "25 marco, 25": ["Vinte e Cinco de Março, 25", "25 de março 25"],
    "rua 7, 120": ["Rua 7, 120", "Rua 7 120", "Rua Sete, 120", "Rua 7,120", "Rua nº 7, 120", "Rua 07, nº 120"],
    "avenida bahia, 1200": [
        *("Av. Bahia, 1,200", "Av. Bahia, 1 200", "Av. Bahia, Centro, 1200", "Na Av. Bahia, 1200"),
        *("Endereço: Av. Bahia 1200", "Av. Bahia 1,200"),
    ],
    "rua professora maria lima junior": ["R. Profª Mª Lima Jr.", "Rua Prof.ª Maria Lima Júnior"],
    "rua engenheiro francisco lima filho": ["R. Engº Fco. Lima Fº", "Rua Eng° Francisco Lima F°", "r eng fco lima fo"],
    "rua nossa senhora luz": ["Rua Nª Srª da Luz", "Rua N.ª S.ª da Luz"],
    "rua santa rita": ["Rua Stª Rita"],
    "rua dona ana": ["Rua Dª Ana"],
    "rua projetada 3, 120": ["Rua Projetada 3,120"],
    "rua dom pedro 2, 120": ["Rua Dom Pedro 2,120"],
    "rua dom pedro 2": ["Rua Dom Pedro 2", "R. D. Pedro II"],
    "rua sao pedro, 2": ["Rua São Pedro 2"],
    "rua rio acima, 100": ["Rua Rio Acima 100"],
    "rodovia br 101": ["Rodovia BR - 101", "Rodovia B.R. 101", "Rodovia BR, 101", "Rod. BR nº 101"],
    "rodovia ers 122, 300": ["Rodovia ERS-122, 300", "Rod. ERS 122 300"],
    "rodovia sol, 300, km 12": ["Rodovia do Sol 300 km 12"],
    "rua bahia, 100, andar 3 apartamento 2": ["Rua Bahia 100 apê 2, 3º andar"],
    "80410201, 100, apartamento 2": ["80410-201 100 apto 2"],
    "rua 7": ["Rua 7"],
    "rua c": ["Rua C"],
    "rua r, 10": ["Rua R, 10", "R. R 10"],
    "rua n, 10": ["Rua N 10", "Rua N, nº 10"],
    "rua e, 10, bloco e": ["Rua E, 10 bloco E"],
    "rua v, 3": ["Rua V, 3"],
    "rua dom pedro 1, 5": ["Rua Dom Pedro I, 5", "R. D. Pedro Primeiro 5", "Rua Dom Pedro 1 5"],
    "rua pio 12": ["Rua Pio XII"],
    "rua davila, 10": ["Rua D'Ávila 10", "Rua D’Avila, 10", "RUA D AVILA, 10", "rua davila 10"],
    "rua di cavalcanti, 10": ["Rua Di Cavalcanti, 10"],
    "rua jose c p silva, 10": ["Rua José C. P. Silva, 10"],
    "rua visconde nacar, 1440": ["R. Visc. de Nácar, 1.440 - Centro, Curitiba - PR, 80410-201, Brasil"],
    "rua nossa senhora fatima, 12": ["Rua N. Sra. de Fátima, 12", "Rua N. S. Fatima 12"],
    "rua sao joao, 3": ["Rua S. João 3"],
    "rua santa casa, 100": ["R. Sta. Casa 100"],
    "rua casa verde, 10": ["Rua Casa Verde 10"],
    "praca se, 100": ["Praça da Sé 100", "Pça. da Sé, 100 - Sé"],
    "rua projetada 3, 10": ["Rua Projetada 3, 10", "Rua Projetada 3 10", "Rua Projetada Três, nº 10"],
    "rua bahia, 5-40": ["Rua Bahia, 5-40"],
    "rua bahia, 100, bloco b apartamento 101": ["Rua Bahia 100 ap101 bl. B", "Rua Bahia, 100, Bloco B, apto 101"],
    "rua bahia, 100, andar 2": ["Rua Bahia, 100, 2º andar", "Rua Bahia 100 2 andar"],
    "rua bahia, 100, casa 2": ["Rua Bahia, 100 cs 2", "Rua Bahia, 100 (casa 2)"],
    "rua bahia, 100, sala 3": ["Rua Bahia, 100 - Sl. 3 - Centro, Sete Lagoas - MG"],
    "rua bahia, 100, fundos": ["Rua Bahia, 100 fds", "rua bahia 100 fundos centro curitiba pr"],
    "rua bahia, 100, sobreloja": ["Rua Bahia, 100 - sobreloja"],
    "rua bahia, 100, bar ze": ["Bar do Zé - R. Bahia, 100 - Casa Verde, São Paulo - SP"],
    "rua bahia, , perto 100": ["Rua Bahia, perto do nº 100", "Rua Bahia perto do 100"],
    "rodovia br 116": ["Rodovia BR-116", "BR116", "Rod. BR 116"],
    "rodovia br 116, , km 102.5": ["Rodovia BR-116, km 102,5", "BR 116 KM102.5"],
    "rodovia sp 215, 1500": ["Rod. SP 215, 1500", "SP-215 1.500"],
    "sqs 308, bloco c, apartamento 201": ["SQS 308 Bloco C apto 201", "sqs308, bl. c, ap. 201"],
    "qnm 12, conjunto a casa 5": ["QNM 12 Conj. A Casa 5"],
    "avenida t 63, quadra 5 lote 3": ["Av. T-63, Qd. 5, Lt. 3, Setor Bueno", "Av T63 q5 l3", "Av. T 63 qd 5 lt 3"],
    "80410201, 100": ["CEP 80410-201, 100", "80.410-201 nº 100"],
    "": ["", "—", "???", "de"],
}


@pytest.mark.parametrize(("text", "key"), [(text, key) for key, texts in KEYS.items() for text in texts])
def test_keys(text, key):
    assert addresses.key(text) == key


def test_an_address_copied_from_a_map_has_all_its_parts():
    found = addresses.read("R. XV de Novembro, 1.200-B ap 3 - Alto da XV, Curitiba - PR, 80020-310")
    assert found == Address("rua", "15 novembro", "1200b", "apartamento 3", "alto 15", "80020310")
    assert (found.house, addresses.from_key(found.key)) == (1200, found._replace(neighbourhood="", cep=""))


@pytest.mark.parametrize(
    "text",
    [
        *("Rodovia BR-116", "BR-116 km 12", "Rua 7", "Rua 25 de Março", "Rua Um, s/n", "Rua Um, lote 3", "Ponto 1"),
        *("Rodovia SP - 330", "Rodovia MGC 120", "Rodovia SPA 110/330", "Estrada Municipal PFR-010", "Rodovia 116"),
        *("Rodovia Federal 116", "Rua Marginal SP 330", "Rodovia do Sol, 228 km", "Rodovia do Sol klm 228"),
        *("Rua Projetada 3", "Avenida João 23", "Rua Bahia, 9999", "Rua Bahia altura 100", "Rua Bahia prox 100"),
        *("Rua Bahia, 100 metros depois da ponte", "Rua Bahia com Rua 7", "Rua 5 com a 7", "Rua Bahia esquina Rua 7"),
    ],
)
def test_what_names_no_building(text):
    assert not addresses.read(text).names_one_building


def test_only_a_number_with_no_comma_may_be_part_of_the_name():
    assert [each[1:3] for each in addresses.readings("Rua Projetada 3")] == [("projetada", "3"), ("projetada 3", "")]
    assert [each[1:3] for each in addresses.readings("Rua Projetada, 3")] == [("projetada", "3")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("XV, 15, Quinze, 15º", "15 15 15 15"),
        ("Jd. N. Sra. da Paz", "jardim nossa senhora paz"),
        ("Cento e Vinte e Um", "121"),
        ("Bar e Lanchonete Dois Irmãos Ltda.", "bar lanchonete 2 irmaos limitada"),
        ("1111", "1111"),
    ],
)
def test_words(text, expected):
    assert addresses.words(text) == expected.split()


def test_a_half_typed_word_is_left_as_typed():
    assert [addresses.unfinished(each) for each in ("Rua Mal", "Rua D'Áv", "Rua 1º", "Rua ")] == [
        *(("Rua ", "mal"), ("Rua ", "dav"), ("Rua 1º", ""), ("Rua ", "")),
    ]
    assert (addresses.numbers_beginning("quinz"), addresses.in_full("25")) == (["15"], "vinte cinco")


@pytest.mark.parametrize(
    ("one", "other", "alike"),
    [
        ("15 novembro", "qinze novembro", True),
        ("coronel souza", "coronel sousa", True),
        ("7 setembro", "8 setembro", False),
        ("projetada a", "projetada b", False),
        ("bahia", "bauru", False),
    ],
)
def test_misspellings(one, other, alike):
    assert addresses.spelt_alike(one, other) == alike


@pytest.mark.parametrize(
    "written", ["Rua São João XXIII", "Praça da Conceição", "Rodovia SP 215 Km 8", "Rua Vinte e Um", "Rua E", "SQS 308"]
)
def test_capitals_are_spelt_as_people_write_them(written):
    assert addresses.spelt(" ".join(addresses.plain(written)).upper()) == written == addresses.spelt(written)


def test_long_addresses_that_differ_at_the_end_have_different_keys():
    one, other = (addresses.key(f"Rua {'Dr. ' * 40}Um, 1, apto {flat}") for flat in (1, 2))
    assert (len(one), one == other) == (200, False)


PIECES = "rua r. av br - , / nº n s/n 0 7 100 1.200 1º a e de xv i vinte km qd lt casa ap andar pr se brasil 80020-310"


@given(st.text() | st.lists(st.sampled_from([*PIECES.split(), "\ud800", "\0", "9" * 5000])).map(" ".join))
def test_any_text_can_be_read(text):
    for found in addresses.readings(text):
        assert found.key.isascii()
        assert found.house is None or found.house < 10**6
    assert all(word.isalnum() and word.isascii() for word in addresses.words(text))
    assert text.startswith(addresses.unfinished(text)[0]) or not text.isascii()
