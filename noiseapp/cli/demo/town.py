"""The fictional town's streets and addresses. Lengths are in metres, and `x` and `y` lie east and north of its centre.

The town is laid out on a square plan, which `position` then bends a little. As in most of Brazil, a house's number is
its distance from the start of its street, with the even numbers on the right.
"""

import math
from collections.abc import Iterator
from functools import cache
from random import Random
from typing import NamedTuple

from noiseapp.base.core.geometry import Position
from noiseapp.cli.demo.registers import CENTRE

#: From a street's middle to the front of its buildings.
SETBACK = 10
_FRONTAGE = 20


class Street(NamedTuple):
    name: str
    #: Its `y` if it runs east, or its `x` if it runs north.
    line: int
    start: int
    end: int
    runs_east: bool = True

    def at(self, along: float, right: float = 0) -> tuple[float, float]:
        """Return the `x` and `y` that lie `along` it from its start, and so far to the right of its middle."""
        distance = self.start + along
        return (distance, self.line - right) if self.runs_east else (self.line + right, distance)

    def crossings(self) -> list[int]:
        """Return how far along it each other street meets it."""
        across = (each for each in STREETS if each.runs_east != self.runs_east and each.start <= self.line <= each.end)
        return sorted({each.line - self.start for each in across if self.start <= each.line <= self.end})


_EASTWARD = (
    ("Rua da Fábrica de Sonhos", -980, -660, 700),
    ("Avenida das Indústrias Supostas", -770, -990, 1040),
    ("Avenida Beira-Rio Imaginário", -400, -1150, 530),
    ("Avenida Coronel Fictício", -400, 530, 1380),
    ("Rua Doutor Fulano de Tal", -290, -1320, 0),
    ("Rua da Hipótese", -290, 0, 1380),
    ("Rua do Ensaio", -180, -820, -160),
    ("Rua do Rascunho", -180, -160, 1380),
    ("Rua Sete de Setembro", -70, -1320, 530),
    ("Rua do Exemplo", -70, 530, 1380),
    ("Rua XV de Novembro", 42, -1320, 360),
    ("Rua das Amostras", 42, 360, 1380),
    ("Avenida Suposta", 165, -100, 1380),
    ("Rua da Maquete", 165, -1150, -100),
    ("Rua Nossa Senhora da Ficção", 280, -1320, 530),
    ("Rua do Protótipo", 280, 1040, 1380),
    ("Rua Beltrano d'Ávila", 390, -1150, 1210),
    ("Avenida dos Exemplos", 510, -1320, 530),
    ("Rua das Fábulas", 630, -1150, 530),
    ("Rua Professora Sicrana", 745, -1150, 360),
    ("Alameda do Modelo", 870, -490, 530),
    ("Rua dos Contos", 870, -1150, -660),
    ("Rua Primeiro de Abril", 985, -990, 360),
    ("Rua da Quimera", 1100, -990, 360),
    ("Rua do Faz de Conta", 1220, -660, 180),
)
_NORTHWARD = (
    ("Rua do Fim do Mapa", -1320, -290, 510),
    ("Rua da Miragem", -1150, -400, 870),
    ("Rua Marechal Inventado", -990, -400, 1100),
    ("Travessa Imaginária", -820, -290, 42),
    ("Rua da Utopia", -820, 165, 1100),
    ("Avenida da Imaginação", -660, -980, 1220),
    ("Rua Padre Figurado", -490, -400, 1220),
    ("Rua Dom Ninguém II", -330, -400, 1220),
    ("Rua Santa Fantasia", -160, -400, 1220),
    ("Avenida Brasil", 0, -980, 1220),
    ("Rua São Nunca", 180, -400, 1220),
    ("Rua do Esboço", 360, -400, 1100),
    ("Rua Engenheiro Simulado", 530, -400, 870),
    ("Avenida do Palpite", 700, -980, 390),
    ("Rua da Conjectura", 880, -400, 390),
    ("Rua do Devaneio", 1040, -400, 390),
    ("Estrada da Lenda", 1210, -400, 1300),
    ("Rua da Última Página", 1380, -400, 280),
)
STREETS = [*(Street(*each) for each in _EASTWARD), *(Street(*each, runs_east=False) for each in _NORTHWARD)]
INDUSTRIAL, RURAL = "Distrito Industrial", "Sítios da Lenda"
#: The middle of each neighbourhood. An address belongs to the nearest.
NEIGHBOURHOODS = {
    "Centro": (0, 0),
    "Bairro Modelo": (900, 0),
    "Jardim Imaginário": (-950, 0),
    "Vila Suposta": (100, 850),
    "Vila Fictícia": (-850, 850),
    INDUSTRIAL: (0, -900),
    RURAL: (1200, 950),
}
#: The west, south, east and north of each square's block.
SQUARES = {
    "Praça da Matriz": (0, -70, 180, 42),
    "Praça Imaginária": (1040, -180, 1210, -70),
    "Largo do Exemplo": (-820, 985, -660, 1100),
}
SCHOOL = "Rua do Faz de Conta, 562"
#: Nothing is built between these two values of `y`.
RIVERSIDE = (-730, -400)


def position(x: float, y: float) -> Position:
    """Return where a point of the plan lies on the ground."""
    return CENTRE.moved(x + 34 * math.sin(y / 430) * math.cos(x / 800), y + 38 * math.sin(x / 460) * (x - 480) / 1500)


class Lot(NamedTuple):
    """A building and its address."""

    street: Street
    number: int

    @property
    def address(self) -> str:
        return f"{self.street.name}, {self.number}"

    @property
    def neighbourhood(self) -> str:
        x, y = self.at()
        if y < RIVERSIDE[0]:
            return INDUSTRIAL
        others = (each for each in NEIGHBOURHOODS if each != INDUSTRIAL)
        return min(others, key=lambda name: math.dist(NEIGHBOURHOODS[name], (x, y)))

    @property
    def cep(self) -> str:
        """A CEP of a range that the post office does not use."""
        return f"99999{100 + 10 * STREETS.index(self.street)}"

    def at(self, along: float = 0, back: float = 4) -> tuple[float, float]:
        """Return the `x` and `y` so far up the street from its door, and so far `back` from its front."""
        return self.street.at(self.number + along, (SETBACK + back) * (-1 if self.number % 2 else 1))

    def position(self, along: float = 0, back: float = 4) -> Position:
        """Return where it stands, or a point beside it. The pavement opposite is 18 m before its front."""
        return position(*self.at(along, back))

    def as_site(self) -> dict[str, str | float]:
        return {"address": self.address, "neighbourhood": self.neighbourhood, **self.position()._asdict()}


def _lots_on(street: Street) -> Iterator[Lot]:
    """Yield a street's lots. They thin out towards the town's edge, and corners belong to the eastward streets."""
    random, crossings = Random(street.name), street.crossings()
    for step in range((street.end - street.start) // _FRONTAGE):
        even = _FRONTAGE * step + (0, 2, -2)[step % 3]
        for lot in (Lot(street, even), Lot(street, even + 7)):
            x, y = lot.at()
            corner = (17 if street.runs_east else 42) * (2.3 if y < RIVERSIDE[0] else 1)  # sheds are large
            in_a_square = any(west < x < east and south < y < north for west, south, east, north in SQUARES.values())
            if in_a_square or RIVERSIDE[0] < y < RIVERSIDE[1] or min(abs(lot.number - at) for at in crossings) < corner:
                continue
            if y < RIVERSIDE[0] or (x > 600 and y > 430):
                built = step % 4 == 1 and random.random() < 0.7
            else:
                built = random.random() < 1.25 - math.hypot(x - 100, y - 150) / 2600
            if lot.number and built:
                yield lot


@cache
def lots() -> dict[str, Lot]:
    """Return every lot by its address."""
    return {lot.address: lot for street in STREETS for lot in _lots_on(street)}
