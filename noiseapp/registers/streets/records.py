"""The plain values that a street file is read into, and that lookups and maps give back. Degrees are WGS 84."""

from collections.abc import Callable, Mapping
from enum import StrEnum
from typing import Any, NamedTuple

from django.utils.translation import gettext

from noiseapp.base.core.geometry import Position

#: Is told how much of a file has been read, from 0 to 1.
Progress = Callable[[float], object]


class FileKind(StrEnum):
    OSM = "osm"
    #: IBGE's address register.
    CNEFE = "cnefe"


class Town(NamedTuple):
    """What is known of the city, by which a larger file is cut to it."""

    name: str
    state: str
    #: Shapely boxes round the city's zoning map and round its other street file, where it has them.
    known_extents: tuple[Any, ...] = ()


class AddressPoint(NamedTuple):
    """One address, as its file spells it."""

    street: str
    #: None where the address has no number.
    number: int | None
    neighbourhood: str
    #: Eight digits, or empty.
    cep: str
    lat: float
    lon: float
    #: False where the file places the address only by its block, locality or census sector.
    at_the_address: bool = True


class FeatureKind(StrEnum):
    """What a map draws, from the bottom to the top."""

    GREEN = "green"
    WATER = "water"
    RIVER = "river"
    BUILDING = "building"
    #: A point that stands for a building whose outline is unknown. Its name is its number.
    HOUSE = "house"
    RAILWAY = "railway"
    PATH = "path"
    SERVICE_ROAD = "service_road"
    STREET = "street"
    MAIN_ROAD = "main_road"
    HIGHWAY = "highway"
    #: A point that carries a neighbourhood's or a village's name.
    NEIGHBOURHOOD = "neighbourhood"


class Feature(NamedTuple):
    kind: FeatureKind
    #: Empty for a building, since it may be an establishment's.
    name: str
    #: One Shapely point, line or polygon, in longitude and latitude.
    shape: Any


class Amenity(NamedTuple):
    """A school or a hospital, which the city may want to protect."""

    #: "school" or "hospital".
    kind: str
    #: Empty where the file gives none.
    name: str
    address: str
    lat: float
    lon: float


class Remark(NamedTuple):
    """A sentence that says what a reader cut or passed over. It is stored untranslated, as others will read it."""

    template: str
    values: Mapping[str, object]
    #: Whether the wrong file, or too much of it, may have been loaded.
    warns: bool = False

    @property
    def text(self) -> str:
        return gettext(self.template) % self.values


Item = AddressPoint | Feature | Amenity


class Precision(StrEnum):
    """How a found position was arrived at."""

    NUMBER = "number"
    INTERPOLATED = "interpolated"
    STREET = "street"


class Found(NamedTuple):
    """An address that a lookup gives, spelt for people."""

    street: str
    #: Empty where only the street is meant.
    number: str
    neighbourhood: str
    lat: float
    lon: float
    precision: Precision

    @property
    def position(self) -> Position:
        return Position(self.lat, self.lon)

    @property
    def address(self) -> str:
        return f"{self.street}, {self.number}" if self.number else self.street
