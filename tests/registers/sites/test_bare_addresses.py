"""What is offered of a resident's words for a place."""

import pytest
from hypothesis import given, strategies as st

from noiseapp.registers.sites.bare_addresses import bare, business_name
from tests.support import placing

#: Each line is what a resident wrote and what is offered. A `!` means that the inspector is warned.
WRITTEN = """
Rua das Flores, 120 | Rua das Flores, 120
r. das flores 120 ao lado da minha casa | Rua das Flores, 120
RUA SAO JOAO 45 APTO 32 BLOCO B | Rua São João, 45
Av. Brasil, nº 1.200 - Centro, Jaú - SP, 17201-000 | Avenida Brasil, 1200
av brasil 1200a fundos | Avenida Brasil, 1200A
Av. Brasil 1,200 | Avenida Brasil, 1200
R Bahia n 45 | Rua Bahia, 45
bar do zé na rua XV de Novembro 300 | Rua XV de Novembro, 300
Bar do Zé, Rua 7 de Setembro, 88 | Rua 7 de Setembro, 88
Bar da Praça, Rua Bahia, 45 | Rua Bahia, 45
na praça da matriz | Praça da Matriz
Rua das Flores ao lado da minha casa | Rua das Flores
Rua das Flores, em frente ao 120 | Rua das Flores
Rua Bahia vizinho do 45 | Rua Bahia
Rua Bahia o barulho vem do 45 | Rua Bahia
Rua Bahia, casa do João, 45 | Rua Bahia
moro na Rua Bahia 45, o bar fica na Rua Ceará 120 | Rua Ceará, 120
moro na rua bahia 45 | Rua Bahia !
em frente a minha casa, Rua das Flores 121 | Rua das Flores !
ao lado da Rua Bahia, 45 | Rua Bahia !
Rua Bahia 45 (minha casa), o bar é em frente | Rua Bahia !
Rua Bahia, 45, em frente | Rua Bahia !
Rua Bahia 45 apto 32, vizinho de cima | Rua Bahia, 45 !
Rua Bahia 45, embaixo do meu apartamento | Rua Bahia, 45 !
Rua Bahia 45 sou a moradora do 47 | Rua Bahia, 45
Rua Bahia 45 falar com Maria Souza (14) 99876-5432 | Rua Bahia, 45
Rua Bahia falar com Maria 14 99876-5432 | Rua Bahia
Rua Bahia, 45, Maria Souza, maria@example.org | Rua Bahia, 45
Rua Bahia 3622-1234 | Rua Bahia
Rua Bahia esquina com Rua Ceará | Rua Bahia
Rua Bahia, 45, esquina com a Avenida Brasil | Rua Bahia, 45
Rua Bahia s/n | Rua Bahia
Rua Bahia 9999 | Rua Bahia
Rua Bahia 45 casa 2 | Rua Bahia, 45
Rua Projetada 3, 45 | Rua Projetada 3, 45
Rua 7, 120 | Rua 7, 120
Avenida T-63, 1200 | Avenida T-63, 1200
SQS 308 Bloco B apto 101 | SQS 308, Bloco B
Rua 12 Qd 5 Lt 3 | Rua 12, Quadra 5 Lote 3
BR-116 km 102 | BR-116, km 102
Rua Estrada Velha 20 | Estrada Velha, 20
Rua Casa Verde 10 | Rua Casa Verde, 10
Rua da Igreja 10 | Rua da Igreja, 10
Rua Rio Acima 100 | Rua Rio Acima, 100
Rua Nossa Senhora de Fátima 10 | Rua Nossa Senhora de Fátima, 10
Rua Dr. João D'Ávila, 10, Jd. América | Rua Dr. João D'Ávila, 10
Largo da Matriz, 5 | Largo da Matriz, 5
a casa amarela do lado da minha |
na rua da minha casa |
Maria Souza 45 |
perto do mercado |
-22.2512, -48.5 |
— |
"""


def test_only_the_street_and_the_number_are_offered(db):
    lines = WRITTEN.strip().splitlines()
    read = {text: bare(text) for text in (each.partition(" |")[0] for each in lines)}
    assert [f"{text} | {each.address}{' !' * each.may_be_theirs}".strip() for text, each in read.items()] == lines


@pytest.mark.parametrize(
    ("address", "written", "offered"),
    [
        ("Rua Um, 1", "centro, perto da minha casa", "Centro"),
        ("Rua Um, 1", "jardim america ao lado do meu predio", "Jardim América"),
        ("Rua Um, 1", "Vila Nova 14999990000", "Vila Nova"),
        ("Rua Um, 1", "Casa Verde", "Casa Verde"),
        ("Rua Um, 1", "não sei", ""),
        ("Rua Um, 1 - Vila Nova, Jaú - SP", "", "Vila Nova"),
        ("Rua Um, 1, Maria Souza", "", ""),
    ],
)
def test_only_the_neighbourhood_s_name_is_offered(db, address, written, offered):
    assert bare(address, written).neighbourhood == offered


def test_the_street_files_give_the_spelling_and_the_position_of_a_number(city):
    placing.load()
    offered = bare("bar na r. bigornas 100 ap 3, ao lado da minha casa")
    assert offered[:2] == (placing.ADDRESS, "Centro")
    assert offered.found.position.distance_to(placing.THERE) < 3
    assert bare("bigornas 100").address == placing.ADDRESS


def test_no_position_is_offered_for_a_street_a_landmark_or_a_pasted_pin(city):
    placing.load()
    pin = f"{placing.THERE.lat:.6f}, {placing.THERE.lon:.6f}"
    for written in ("Rua das Bigornas", "Rua das Bigornas, em frente ao 100", "moro na rua das bigornas 100", pin):
        assert (bare(written).address, bare(written).found) == ("Rua das Bigornas", None), written
    assert (bare("av comprida").address, bare("av comprida").found) == ("Avenida Comprida", None)


def test_any_text_can_be_read(db):
    pieces = [
        "Rua",
        "av",
        "na",
        "minha",
        "casa",
        "45",
        "km",
        ",",
        "-",
        "(",
        "º",
        "é",
        "_",
        "ß",
        "²",
        "s/n",
        "Bahia",
        "",
    ]

    @given(st.lists(st.sampled_from(pieces), max_size=8).map(" ".join) | st.text(max_size=30))
    def read(text):
        offered = bare(text, text)
        assert "minha" not in f"{offered.address} {offered.neighbourhood} {business_name(text)}".lower().split()

    read()


def test_only_a_business_s_own_name_is_offered():
    assert [business_name(each) for each in ("bar do zé", "Igreja Batista Central", "Zé's Bar")] == [
        *("Bar do Zé", "Igreja Batista Central", "Zé's Bar")
    ]
    remarks = "Bar;bar ao lado da minha casa;Bar do Vizinho;casa do João;Oficina do meu cunhado;Bar que toca funk"
    remarks += ";Padaria Sol 3622-1234;bar embaixo do prédio;bar da Rua Bahia 45;Bar Sol (falar com Ana)"
    assert [each for each in remarks.split(";") if business_name(each)] == []
