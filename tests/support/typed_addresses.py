"""Types real addresses as people do, and makes up streets that a town lacks. It shares no code with the lookup."""

import random
import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets import files
from noiseapp.registers.streets.records import AddressPoint, Feature, FileKind, Found, Item, Precision, Remark, Town

NEAR_METRES = 60
_SAMPLES = Path(__file__).resolve().parents[3] / "shared" / "samples" / "streets"
TOWNS = {
    "Porto Ferreira - SP": _SAMPLES / "cnefe-porto-ferreira.json.zip",
    "Curitiba - PR": _SAMPLES / "curitiba-centre.osm.pbf",
}
Lookup = Callable[[str], list[Found]]
KINDS = {
    "rua": ["r.", "r"], "avenida": ["av.", "av", "avda"], "travessa": ["tv.", "trav."], "alameda": ["al."],
    "praca": ["pca", "pç."], "estrada": ["estr.", "est."], "rodovia": ["rod."], "largo": ["lgo."],
}  # fmt: skip
TITLES = {
    "doutor": "dr.", "professor": "prof.", "professora": "profa.", "coronel": "cel.", "marechal": "mal.",
    "general": "gen.", "padre": "pe.", "engenheiro": "eng.", "comendador": "com.", "desembargador": "des.",
    "presidente": "pres.", "senador": "sen.", "visconde": "visc.", "conselheiro": "cons.", "capitao": "cap.",
    "almirante": "alm.", "brigadeiro": "brig.", "tenente": "ten.", "deputado": "dep.", "monsenhor": "mons.",
}  # fmt: skip
NUMERALS = [
    ("vinte e nove", "29"), ("vinte e quatro", "24"), ("vinte e um", "21"), ("dezenove", "19", "xix"),
    ("quinze", "15", "xv"), ("treze", "13"), ("onze", "11"), ("sete", "7"),
]  # fmt: skip
SPELLINGS = [("luiz", "luis"), ("souza", "sousa"), ("manoel", "manuel"), ("izabel", "isabel"), ("th", "t"), ("ll", "l")]
PARTICLES = {"de", "da", "do", "das", "dos", "e"}
#: Streets that many towns have.
ELSEWHERE = [
    "Paulista", "Augusta", "Oscar Freire", "Santos Dumont", "Castro Alves", "Dom Pedro II", "Duque de Caxias",
    "Bahia", "Paraíba", "Paraná", "Pará", "Goiás", "Amazonas", "Minas Gerais", "São José", "São João", "Santa Rita",
    "Santo Antônio", "São Paulo", "das Flores", "das Palmeiras", "Boa Esperança", "Bela Vista", "da Paz",
    "Rui Barbosa", "Machado de Assis", "Olavo Bilac", "José de Alencar", "Gonçalves Dias", "Primeiro de Maio",
    "9 de Julho", "16 de Novembro", "18 de Outubro", "25 de Março", "12", "16", "20", "Vinte e Oito de Julho", "F",
    "Padre Cícero", "Padre Antônio Vieira", "João Pessoa", "Afonso Pena", "Campos Sales", "Barata Ribeiro",
    "Voluntários", "Ipiranga",
]  # fmt: skip
GIVEN = [
    "joao", "jose", "maria", "mario", "antonio", "antonia", "paulo", "paula", "pedro", "carlos", "luiz", "luiza",
    "francisco", "julio", "julia", "marcos",
]  # fmt: skip
FAMILY = [
    "pereira", "ferreira", "silva", "silveira", "lima", "costa", "rocha", "moraes", "moreira", "gomes", "lopes",
    "ramos", "matos", "santos", "prado",
]  # fmt: skip


class Real(NamedTuple):
    street: str
    number: int
    neighbourhood: str
    cep: str
    #: Those of all the file's rows with this street and number, in this neighbourhood.
    positions: list[Position]


def plain(text: str) -> str:
    return unicodedata.normalize("NFKD", text).encode("ascii", "ignore").decode().lower()


def sample(city: str) -> tuple[FileKind, list[Item | Remark]]:
    return files.kind_of(TOWNS[city]), list(files.read(TOWNS[city], Town(*city.split(" - "))))


def street_names(items: list[Item | Remark]) -> set[str]:
    addressed = {each.street for each in items if isinstance(each, AddressPoint)}
    return addressed | {each.name for each in items if isinstance(each, Feature)}


def real_addresses(items: Iterable[Item | Remark]) -> list[Real]:
    """Return each numbered address of a file once, except those whose street has no name or two."""
    found: dict[tuple[str, int, str], Real] = {}
    for row in items:
        if isinstance(row, AddressPoint) and row.number and row.at_the_address and len(row.street.split()) > 1:
            real = Real(row.street, row.number, row.neighbourhood, row.cep, [])
            found.setdefault(real[:3], real).positions.append(Position(row.lat, row.lon))
    return [each for each in found.values() if not re.search("denomi|;", plain(each.street))]


def slip(word: str, draw: random.Random) -> str:
    """Return a word with one letter wrong, missing, doubled or swapped."""
    at = draw.randrange(len(word) - 1)
    before, letter, after = word[:at], word[at], word[at + 1 :]
    wrong = draw.choice("abcdefghijlmnopqrstuvxz")
    return before + draw.choice([wrong + after, after, letter * 2 + after, after[0] + letter + after[1:]])


def _typed_street(real: Real, draw: random.Random) -> str:
    kind, *words = (real.street.lower() if draw.random() < 0.3 else plain(real.street)).split()
    if short := KINDS.get(plain(kind)):
        kind = draw.choices([kind, draw.choice(short), "", "av." if kind == "rua" else "rua"], [40, 30, 23, 7])[0]
    if plain(words[0]) in TITLES and len(words) > 1:
        words[0] = draw.choices([words[0], TITLES[plain(words[0])], ""], [40, 40, 20 * (len(words) > 2)])[0]
    names = [at for at, word in enumerate(words) if word and word not in PARTICLES and not word.endswith(".")]
    if len(names) > 2 and plain(words[0]) not in TITLES and not any(map(" ".join(words).count, ("vinte", "24"))):
        at = draw.choice(names[1:-1])
        words[at] = draw.choices([words[at], "", f"{words[at][0]}."], [80, 14, 6])[0]
    if draw.random() < 0.15:
        words = [word for word in words if word not in PARTICLES - {"e"}]
    name = " ".join(filter(None, words))
    for forms in NUMERALS:
        name, count = re.subn(rf"\b({'|'.join(forms)})\b", draw.choice(forms), name)
        if count:
            break
    if draw.random() < 0.3:
        for one, other in SPELLINGS:
            name = name.replace(one, other) if one in name else re.sub(rf"\b{other}\b", one, name)
    if draw.random() < 0.3 and (long := re.findall(r"[^\W\d]{5,}", name)):
        name = name.replace(word := draw.choice(long), slip(word, draw), 1)
    return f"{kind} {name}"


def typed(real: Real, city: str, draw: random.Random) -> str:
    """Return an address with a random few of the liberties that people take."""
    street = _typed_street(real, draw)
    number = f"{real.number:,}".replace(",", ".") if draw.random() < 0.2 else real.number
    text = f"{street}{draw.choice([', ', ', ', ' ', ' ', ',', ', nº ', ' n. ', ' - '])}{number}".strip()
    for share, tail in (
        (0.15, draw.choice(["apto 32", "ap. 101 bloco B", "casa 2", "fundos", "sala 4"])),
        (0.25, real.neighbourhood),
        (0.1, draw.choice([city, city.partition(" - ")[0]])),
        (0.07, real.cep and draw.choice([real.cep, f"CEP {real.cep[:5]}-{real.cep[5:]}"])),
    ):
        if tail and draw.random() < share:
            text += draw.choice([", ", " - ", " "]) + tail
    return draw.choice([str.lower, str.lower, str.title, str.upper])(text)


def accuracy(lookup: Lookup, reals: list[Real], city: str, seed: int, count: int) -> tuple[Counter[str], list[str]]:
    """Count the typed addresses that come `first` and near, and those of them given as `exact`. List the misses."""
    draw, tally, misses = random.Random(seed), Counter[str](), []
    for real in draw.sample(reals, count):
        found = lookup(text := typed(real, city, draw))
        if found and min(map(found[0].position.distance_to, real.positions)) <= NEAR_METRES:
            tally.update(first=1, exact=found[0].precision == Precision.NUMBER)
        else:
            misses.append(f"{text} ({real.street}): {found[:1]}")
    return tally, misses


def invented(reals: list[Real], streets: Iterable[str], seed: int, count: int) -> Iterator[str]:
    """Yield addresses on plausible streets that the town lacks, most with a number of the street that they resemble."""

    def name_of(street: str) -> list[str]:
        name = plain(street).replace("z", "s").replace("manoel", "manuel")
        return [word for word in name.split()[1:] if word not in PARTICLES and word not in TITLES]

    draw, known = random.Random(seed), {" ".join(name_of(each)) for each in streets}
    by_street = defaultdict(list)
    for real in reals:
        by_street[real.street].append(real.number)
    choices = sorted(by_street)
    while count:
        street = draw.choice(choices)
        words, other = name_of(street), name_of(draw.choice(choices))
        if not (words and other):
            continue
        made = draw.choice([
            [draw.choice(GIVEN), *words[1:]],
            [*words[:-1], draw.choice(FAMILY)],
            [*words[:-1], other[-1]],
            [*words, draw.choice([*FAMILY, "filho", "neto"])],
            words[:-1] if len(words) > 2 else [],
            [words[0], words[-1]] if len(words) > 2 and len(words[1]) > 1 else [],
            [re.sub("o$", "a", words[0]), *words[1:]] if words[0] in GIVEN else [],
            [draw.choice(ELSEWHERE)],
        ])  # fmt: skip
        if made and " ".join(name_of(" ".join(["rua", *made]))) not in known:
            count -= 1
            yield f"Rua {' '.join(made)}, {draw.choice(by_street[street])}"


def given_as_exact(lookup: Lookup, texts: Iterable[str]) -> list[str]:
    return [f"{text}: {one.address}" for text in texts for one in lookup(text) if one.precision == Precision.NUMBER]
