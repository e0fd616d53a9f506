"""A fictional grid of streets round the usual source, in metres east and north of it."""

import math

import shapely

from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind, FileKind
from tests.support.city import SOURCE


def _degrees(corners):
    return [SOURCE.moved(*each)[::-1] for each in corners]


def line(name, *corners, kind=FeatureKind.STREET):
    return Feature(kind, name, shapely.LineString(_degrees(corners)))


def building(east, north, side=10):
    corners = shapely.box(east, north, east + side, north + side).exterior.coords
    return Feature(FeatureKind.BUILDING, "", shapely.Polygon(_degrees(corners)))


def streets(block=100, reach=900, turn=0, word="Fictícia"):
    """Streets from west to east and avenues across them, turned by `turn` degrees. Number 0 passes the source."""
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    for index in range(-reach // block, reach // block + 1):
        at, number = index * block + 15, 2 * abs(index) - (index < 0)
        for name, ends in (("Rua", [(-reach, at), (reach, at)]), ("Avenida", [(at + 25, -reach), (at + 25, reach)])):
            yield line(f"{name} {word} {number}", *((x * cos - y * sin, x * sin + y * cos) for x, y in ends))


def _plots():
    """Each plot's street, number and corner, on both sides of the streets that are nearest to the source."""
    for index in (-1, 0, 1):
        for place, east in enumerate(each for each in range(-200, 200, 14) if not 22 < each % 100 < 48):
            for side, north in enumerate((24, -4)):
                yield f"Rua Fictícia {2 * abs(index) - (index < 0)}", 20 * place + side + 1, east, index * 100 + north


def houses():
    for street, number, east, north in _plots():
        yield AddressPoint(street, number, "Centro", "", *SOURCE.moved(east + 5, north + 5))


def load_grid(word="Fictícia"):
    return loading.install(FileKind.OSM, [*streets(word=word), *(building(*each[2:]) for each in _plots())])
