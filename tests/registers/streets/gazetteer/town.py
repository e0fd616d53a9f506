"""Fictional streets, laid out in metres from one corner."""

from shapely import LineString, Point

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind, FileKind

CORNER = Position(-23.0, -47.0)
NUMBERS = [*range(10, 301, 10), *range(15, 301, 10)]


def house(name, number, east, north, neighbourhood="CENTRO", cep="13000000", **more):
    return AddressPoint(name, number, neighbourhood, cep, *CORNER.moved(east, north), **more)


def street(name, north, neighbourhood="CENTRO", cep="13000000", numbers=NUMBERS, east=0):
    """A street that runs east. A number is so many metres along it, and the odd ones are 20 m to the north."""
    return [house(name, each, east + each, north + each % 2 * 20, neighbourhood, cep) for each in numbers]


def line(name, *corners):
    return Feature(FeatureKind.STREET, name, LineString([CORNER.moved(*each)[::-1] for each in corners]))


def label(name, east, north):
    return Feature(FeatureKind.NEIGHBOURHOOD, name, Point(CORNER.moved(east, north)[::-1]))


def register(*streets):
    loading.install(FileKind.CNEFE, [each for rows in streets for each in rows])


def extract(*items):
    loading.install(FileKind.OSM, items)


def metres(found):
    return tuple(round(each) for each in CORNER.offset_to(found.position))
