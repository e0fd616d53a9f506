"""Finds where a number lies on a street, and what lies near a position."""

import math
import sqlite3
from itertools import product
from typing import NamedTuple

from noiseapp.base.core.geometry import METRES_PER_DEGREE, Position
from noiseapp.registers.streets.gazetteer.tables import MILLION, STRIP, position_at
from noiseapp.registers.streets.records import Precision

_NEIGHBOURS = 8
#: What it costs, in metres, to interpolate from a number on the other side of the street.
_OTHER_SIDE = 60
#: A number is interpolated between two that lie at most this far apart, or beside one that differs by this little.
_WIDEST_GAP_METRES, _FARTHEST_BEYOND = 1000, 40
#: Over a wider gap the street may bend away from the straight line.
_STRAIGHT_METRES = 120


class Spot(NamedTuple):
    position: Position
    part: int
    precision: Precision
    #: How far the typed number is from the closest that the street has, where it could not be placed.
    off_by: int = 0


class _House(NamedTuple):
    number: int
    part: int
    position: Position


class Near(NamedTuple):
    metres: float
    street: int
    #: 0 for a point of the street itself.
    number: int
    part: int
    position: Position


def spots_of(db: sqlite3.Connection, street: int, number: int) -> list[Spot]:
    """Return where the file has the number, or else where its neighbours put it. Empty if the street has no numbers."""
    known = db.execute("SELECT lat, lon, part FROM addresses WHERE street = ? AND number = ?", (street, number))
    if spots := [Spot(position_at(lat, lon), part, Precision.NUMBER) for lat, lon, part in known]:
        return spots
    below, above = (_neighbours(db, street, number, *way) for way in (("<", "DESC"), (">", "ASC")))
    if not (below or above):
        return []

    def remoteness(house: _House) -> float:
        return abs(house.number - number) + _OTHER_SIDE * ((house.number - number) % 2)

    if below and above:
        # A number that is out of order lies far from those on the other hand, so the shortest span leaves it out.
        spans = ((a.position.distance_to(b.position), a, b) for a, b in product(below, above))
        metres, low, high = min(spans, key=lambda span: span[0] + remoteness(span[1]) + remoteness(span[2]))
        if metres <= _WIDEST_GAP_METRES:
            share = (number - low.number) / (high.number - low.number)
            position = low.position.moved(*(share * each for each in low.position.offset_to(high.position)))
            if metres > _STRAIGHT_METRES and (line := near(db, "street_points", position, metres / 2, street)):
                position = line.position
            return [Spot(position, (low if share < 0.5 else high).part, Precision.INTERPOLATED)]
    closest = min(below + above, key=lambda house: remoteness(house) + _straying(house, below + above))
    if (off_by := abs(closest.number - number)) <= _FARTHEST_BEYOND:
        return [Spot(closest.position, closest.part, Precision.INTERPOLATED)]
    return [Spot(closest.position, closest.part, Precision.STREET, off_by)]


def _neighbours(db: sqlite3.Connection, street: int, number: int, side: str, order: str) -> list[_House]:
    rows = db.execute(
        f"SELECT number, part, lat, lon FROM addresses WHERE street = ? AND number {side} ? AND rank = 0 "
        f"ORDER BY number {order} LIMIT {_NEIGHBOURS}",
        (street, number),
    )
    return [_House(known, part, position_at(lat, lon)) for known, part, lat, lon in rows]


def _straying(house: _House, houses: list[_House]) -> float:
    """Return how much farther a house lies from the others than their numbers explain, in metres."""
    excess = (house.position.distance_to(each.position) - 2 * abs(house.number - each.number) for each in houses)
    return max(0, sorted(excess)[len(houses) // 2])


def near(db: sqlite3.Connection, table: str, position: Position, metres: float, street: int = 0) -> Near | None:
    """Return the nearest row of `addresses` or `street_points` within so many metres, of any street or of one."""
    lat, lon, east = position.lat * MILLION, position.lon * MILLION, position.metres_per_degree_east / METRES_PER_DEGREE
    reach = metres / METRES_PER_DEGREE * MILLION
    strips = range(int((lat - reach) / STRIP), int((lat + reach) / STRIP) + 1)
    row = db.execute(
        f"""SELECT street, {"number" if table == "addresses" else 0}, part, lat, lon FROM {table}
        WHERE lat / {STRIP} IN ({", ".join(map(str, strips))})
        AND lon BETWEEN :west AND :east AND :street IN (0, street)
        ORDER BY (lat - :lat) * (lat - :lat) + (lon - :lon) * (lon - :lon) * :scale LIMIT 1""",
        {
            "west": math.floor(lon - reach / east),
            "east": math.ceil(lon + reach / east),
            "street": street,
            "lat": lat,
            "lon": lon,
            "scale": east**2,
        },
    ).fetchone()
    if row and (distance := position.distance_to(found := position_at(*row[3:]))) <= metres:
        return Near(distance, row[0], row[1], row[2], found)
    return None
