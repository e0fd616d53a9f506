"""Makes up an address register with the shape of São Paulo's, for addresses.py. Every street in it is fictional."""

import io
import itertools
import math
import random
import zipfile
from collections.abc import Iterator
from pathlib import Path

HEADINGS = (
    "COD_UNICO_ENDERECO;COD_UF;COD_MUNICIPIO;COD_DISTRITO;COD_SUBDISTRITO;COD_SETOR;NUM_QUADRA;NUM_FACE;CEP;"
    "DSC_LOCALIDADE;NOM_TIPO_SEGLOGR;NOM_TITULO_SEGLOGR;NOM_SEGLOGR;NUM_ENDERECO;DSC_MODIFICADOR;NOM_COMP_ELEM1;"
    "VAL_COMP_ELEM1;NOM_COMP_ELEM2;VAL_COMP_ELEM2;NOM_COMP_ELEM3;VAL_COMP_ELEM3;NOM_COMP_ELEM4;VAL_COMP_ELEM4;"
    "NOM_COMP_ELEM5;VAL_COMP_ELEM5;LATITUDE;LONGITUDE;NV_GEO_COORD;COD_ESPECIE;DSC_ESTABELECIMENTO;"
    "COD_INDICADOR_ESTAB_ENDERECO;COD_INDICADOR_CONST_ENDERECO;COD_INDICADOR_FINALIDADE_CONST;COD_TIPO_ESPECI"
)
GIVEN = """JOSE MARIA JOAO ANTONIO FRANCISCO MANOEL PEDRO LUIZ CARLOS PAULO ANA JOAQUIM BENEDITO SEBASTIAO MARIO MIGUEL
    ALBERTO JORGE DOMINGOS AUGUSTO HENRIQUE ALFREDO EDUARDO FERNANDO ROSA VICENTE ANGELO JULIO ALVARO HELENA"""
FAMILY = """SILVA SANTOS OLIVEIRA SOUZA PEREIRA FERREIRA ALVES RODRIGUES LIMA GOMES COSTA RIBEIRO MARTINS CARVALHO
    ALMEIDA LOPES FERNANDES VIEIRA BARBOSA ROCHA DIAS MORAES CAMARGO MACHADO CAMPOS TEIXEIRA PINTO CASTRO BARROS"""
TITLES = "DOUTOR DOUTOR PROFESSOR PROFESSORA PADRE CORONEL CAPITAO ENGENHEIRO DONA GENERAL"
NUMBERED = "UM DOIS TRES QUATRO CINCO SEIS SETE OITO NOVE DEZ ONZE DOZE QUINZE A B C D PROJETADA PARTICULAR"
SYLLABLES = [a + b for a in [*"BCDFGJLMNPRSTV", "BR", "CH", "TR", "GU"] for b in ["A", "E", "I", "O", "U", "AN", "AR"]]
#: The city has a square kilometre, and a neighbourhood, for so many addresses.
PER_SQUARE = 4000
METRES = 111_195


class Words:
    """Common words and then made-up ones, drawn by Zipf's law."""

    def __init__(self, common: str, count: int, draw: random.Random) -> None:
        made = ("".join(draw.choices(SYLLABLES, k=draw.choice((2, 3, 3, 4)))) for _ in range(count))
        self.words, self.draw = [*common.split(), *made], draw
        self.weights = list(itertools.accumulate(1 / (rank + 2) for rank in range(len(self.words))))

    def __call__(self) -> str:
        return self.draw.choices(self.words, cum_weights=self.weights)[0]


def street_names(draw: random.Random) -> Iterator[tuple[str, str]]:
    """Yield titles and names without end. Saints and numbers repeat all over town."""
    given, family, numbered = Words(GIVEN, 2000, draw), Words(FAMILY, 60_000, draw), Words(NUMBERED, 0, draw)
    while True:
        title = draw.choice(TITLES.split()) if draw.random() < 0.15 else ""
        yield draw.choices(
            [
                (title, f"{given()} {family()}"),
                (title, f"{given()} {draw.choice((given, family))()} {draw.choice(('', 'DE ', 'DA '))}{family()}"),
                ("", draw.choice(family.words)),
                (draw.choice(("SAO", "SAO", "SANTA")), given()),
                ("", numbered()),
            ],
            [36, 32, 21, 5, 6],
        )[0]


def rows(count: int, draw: random.Random) -> Iterator[str]:
    side = max(2, round(math.sqrt(count / PER_SQUARE)))
    place = Words(GIVEN, 5000, draw)
    districts = [f"{draw.choice(('JARDIM', 'VILA', 'PARQUE'))} {place()} {place()}" for _ in range(side * side)]
    for street, (title, name) in enumerate(street_names(draw)):
        avenue = draw.random() < 0.02
        kind = "AVENIDA" if avenue else draw.choices(("RUA", "TRAVESSA", "VIELA", "PRACA"), (84, 10, 4, 2))[0]
        length = draw.randint(1000, 6000) if avenue else draw.randint(60, 600)
        x, y, heading = draw.uniform(0, side * 1000), draw.uniform(0, side * 1000), draw.uniform(0, math.tau)
        number = 0
        while (number := number + draw.randint(1, 21)) < length:
            across = 12 if number % 2 else -12
            east = x + number * math.cos(heading) - across * math.sin(heading)
            north = y + number * math.sin(heading) + across * math.cos(heading)
            district = int(east // 1000 % side * side + north // 1000 % side)
            cep = f"0{1000 + street // 12 % 8000}{street % 12 * 80 + number // 1000:03}"
            shown = "0;SN" if draw.random() < 0.04 else f"{number};"
            for flat in range(draw.randint(10, 120) if draw.random() < 0.012 else draw.choice((1, 1, 1, 2))):
                stray = draw.uniform(-2000, 2000) if draw.random() < 0.001 else draw.uniform(-2, 2)
                lat, lon = -23.75 + (north + stray) / METRES, -46.8 + east / METRES / 0.917
                yield (
                    f"{count};35;3550308;355030801;35503080100;355030801{district:06}P;1;1;{cep};{districts[district]};"
                    f"{kind};{title};{name};{shown};{f'APARTAMENTO;{flat}' if flat else ';'};;;;;;;;;"
                    f"{lat:.6f};{lon:.6f};1;1;;;;;101\n"
                )
                if not (count := count - 1):
                    return


def write(path: Path, count: int) -> None:
    """Write a zipped register, shuffled in runs of 200,000 rows so that no street's rows come together."""
    made, shuffling = rows(count, random.Random(1)), random.Random(2)
    with (
        zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        io.TextIOWrapper(archive.open("3550308_SAO_PAULO.csv", "w", force_zip64=True), "ascii") as file,
    ):
        file.write(HEADINGS + "\n")
        while run := list(itertools.islice(made, 200_000)):
            shuffling.shuffle(run)
            file.write("".join(run))
