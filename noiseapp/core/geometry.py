"""Positions in WGS 84, and metres between them at the scale of a neighbourhood."""

import math
from typing import NamedTuple

METRES_PER_DEGREE = 111_195


class Position(NamedTuple):
    lat: float
    lon: float

    @property
    def metres_per_degree_east(self) -> float:
        return METRES_PER_DEGREE * math.cos(math.radians(self.lat))

    def offset_to(self, other: "Position") -> tuple[float, float]:
        """Metres east and north."""
        return (other.lon - self.lon) * self.metres_per_degree_east, (other.lat - self.lat) * METRES_PER_DEGREE

    def distance_to(self, other: "Position") -> float:
        return math.hypot(*self.offset_to(other))

    def moved(self, east: float, north: float) -> "Position":
        return Position(self.lat + north / METRES_PER_DEGREE, self.lon + east / self.metres_per_degree_east)


def position_of(lat: float | None, lon: float | None) -> Position | None:
    return None if lat is None or lon is None else Position(lat, lon)
