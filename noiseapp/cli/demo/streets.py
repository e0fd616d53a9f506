"""Draws the fictional town, and loads it as a city would load its street file."""

import math
from collections.abc import Iterable, Iterator
from random import Random

from shapely import LineString, Point, Polygon

from noiseapp.base.accounts.models import User
from noiseapp.cli.demo import town
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, FileKind, Item

CREDIT = "Mapa fictício"
#: Each one's kind and name, by its address.
_AMENITIES = {
    town.SCHOOL: ("school", "Escola Municipal Inventada"),
    "Rua Doutor Fulano de Tal, 247": ("school", "Colégio Era Uma Vez"),
    "Avenida dos Exemplos, 1027": ("hospital", "Hospital Santa Fantasia"),
}
_STEP = 60


def add_streets(by: User) -> None:
    loading.install(FileKind.OSM, items(), name="Vila Serena (cidade fictícia)", credit=CREDIT, by=by)


def items() -> Iterator[Item]:
    yield from _landscape()
    for street in town.STREETS:
        length = street.end - street.start
        bends = sorted({*range(0, length, _STEP), *street.crossings(), length})
        kind = FeatureKind.MAIN_ROAD if street.name.startswith("Avenida") else FeatureKind.STREET
        yield Feature(kind, street.name, LineString(_on_the_ground(map(street.at, bends))))
    random = Random(1)
    for lot in town.lots().values():
        yield AddressPoint(lot.street.name, lot.number, lot.neighbourhood, lot.cep, *lot.position())
        yield Feature(FeatureKind.BUILDING, "", _building(lot, random))
    for address, (use, name) in _AMENITIES.items():
        yield Amenity(use, name, address, *town.lots()[address].position())


def _on_the_ground(points: Iterable[tuple[float, float]]) -> list[tuple[float, float]]:
    """Return the longitude and latitude of each point of the plan."""
    return [(each.lon, each.lat) for each in (town.position(*point) for point in points)]


def _building(lot: town.Lot, random: Random) -> Polygon:
    half, front, back = random.uniform(5, 8), random.uniform(0, 3), random.uniform(13, 24)
    if lot.neighbourhood == town.INDUSTRIAL:
        half, back = 3.5 * half, 2.2 * back
    elif lot.address in _AMENITIES:
        half, back = 8.5, 42
    corners = [(-half, front), (half, front), (half, back), (-half, back)]
    if random.random() < 0.3:  # a wing at the back
        corners[2:] = [(half, back - 5), (0, back - 5), (0, back + 2), (-half, back + 2)]
    return Polygon(_on_the_ground(lot.at(*each) for each in corners))


def _landscape() -> Iterator[Item]:
    """Yield the river with its banks, the squares, and the neighbourhoods' names."""
    river = [(x, -565 + 55 * math.sin(x / 210) + 25 * math.sin(x / 95)) for x in range(-1700, 1700, 25)]
    for kind, name, width in ((FeatureKind.GREEN, "", 60), (FeatureKind.WATER, "", 13)):
        yield Feature(kind, name, Polygon(_on_the_ground(LineString(river).buffer(width).exterior.coords)))
    yield Feature(FeatureKind.RIVER, "Rio Imaginário", LineString(_on_the_ground(river)))
    for name, (west, south, east, north) in town.SQUARES.items():
        corners = [(west + 9, south + 9), (east - 9, south + 9), (east - 9, north - 9), (west + 9, north - 9)]
        yield Feature(FeatureKind.GREEN, name, Polygon(_on_the_ground(corners)))
        for path in (corners[::2], corners[1::2]):
            yield Feature(FeatureKind.PATH, "", LineString(_on_the_ground(path)))
        yield AddressPoint(name, None, "", "", *town.position((west + east) / 2, (south + north) / 2))
    for name, middle in town.NEIGHBOURHOODS.items():
        yield Feature(FeatureKind.NEIGHBOURHOOD, name, Point(_on_the_ground([middle])[0]))
