"""Positions in WGS 84, and metres between them at the scale of a neighbourhood."""

import math
from typing import NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.models import City

METRES_PER_DEGREE = 111_195
#: The degrees that Brazil spans, with its islands.
BRAZIL = {"lat": (-34, 6), "lon": (-75, -28)}
#: How far north each state that passes the equator reaches, islets included. Near it, a lost sign stays in Brazil.
_NORTHERN_EDGES = {"RR": 5.5, "AP": 4.6, "PA": 2.8, "AM": 2.4, "PE": 1}
OUTSIDE_BRAZIL = _("This position lies outside Brazil. Check the minus signs, and that the latitude comes first.")
TOO_FAR_NORTH = _("This position lies north of the city's state. South of the equator, a latitude has a minus sign.")


class Position(NamedTuple):
    lat: float
    lon: float

    @property
    def metres_per_degree_east(self) -> float:
        return METRES_PER_DEGREE * math.cos(math.radians(self.lat))

    def offset_to(self, other: "Position") -> tuple[float, float]:
        """Return how many metres east and north the other position lies."""
        return (other.lon - self.lon) * self.metres_per_degree_east, (other.lat - self.lat) * METRES_PER_DEGREE

    def distance_to(self, other: "Position") -> float:
        return math.hypot(*self.offset_to(other))

    def moved(self, east: float, north: float) -> "Position":
        return Position(self.lat + north / METRES_PER_DEGREE, self.lon + east / self.metres_per_degree_east)


def position_of(lat: float | None, lon: float | None) -> Position | None:
    return None if lat is None or lon is None else Position(lat, lon)


def check_position(lat: float | None, lon: float | None) -> None:
    """Refuse, under `lat` or `lon`, a position that cannot be this city's because it lost a sign or is swapped."""
    if lat is None or lon is None:
        return
    for axis, degrees in (("lat", lat), ("lon", lon)):
        if not BRAZIL[axis][0] <= degrees <= BRAZIL[axis][1]:
            raise ValidationError({axis: OUTSIDE_BRAZIL})
    if lat > 0 and lat > northern_edge(City.current()):
        raise ValidationError({"lat": TOO_FAR_NORTH})


def northern_edge(city: City) -> float:
    """Return the highest latitude that a place in the city's state can have."""
    return _NORTHERN_EDGES.get(city.state, 0) if city.state else BRAZIL["lat"][1]
