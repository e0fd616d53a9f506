"""Gathers a file's addresses in compact arrays, and makes houses, streets and neighbourhoods' names of them."""

import math
import re
from array import array
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
import shapely

from noiseapp.lib.addresses import spelt
from noiseapp.registers.streets.basemap import inferring
from noiseapp.registers.streets.basemap.encoding import TURNS, Drawing
from noiseapp.registers.streets.basemap.grid import DETAIL, UNITS_PER_METRE, Tile, to_world
from noiseapp.registers.streets.records import AddressPoint, FeatureKind as Kind

_STEPS_PER_DEGREE = 10**7
_BATCH = 100_000
#: A locality with fewer addresses is a farm, or a slip of the pen.
_LEAST_NEIGHBOURHOOD = 40
_NAMELESS = re.compile(r"\bSEM (DENOMINA|NOME|IDENTIFICA)", re.IGNORECASE)
_MAIN = re.compile(r"(AVENIDA|RODOVIA)\b", re.IGNORECASE)


class Houses(NamedTuple):
    """Arrays of one length: positions in the world, numbers with 0 for none, and turns."""

    xy: Any
    numbers: Any
    turns: Any

    def drawn(self, tile: Tile, chosen: Any) -> Drawing:
        """Return some of the houses. Above the detail level they are dots, of which each small square has one."""
        if tile.level == DETAIL:
            numbers = [str(each or "") for each in self.numbers[chosen].tolist()]
            return Drawing.of(Kind.HOUSE, shapely.points(self.xy[chosen]), numbers, self.turns[chosen])
        xy = self.xy[chosen]
        firsts = np.sort(_one_to_a_square(xy, 10))
        return Drawing.of(Kind.HOUSE, shapely.points(xy[firsts] // (2 * tile.unit) * (2 * tile.unit)))


class Town(NamedTuple):
    houses: Houses
    streets: Drawing
    neighbourhoods: Drawing


class Addresses:
    """Takes 16 bytes for each address."""

    def __init__(self) -> None:
        self._rows = array("i")
        self._places: dict[tuple[str, str], int] = {}

    def add(self, address: AddressPoint) -> None:
        if address.at_the_address:
            place = self._places.setdefault((address.street, address.neighbourhood), len(self._places))
            number = address.number if address.number and 0 < address.number < 10**6 else 0
            lon, lat = int(address.lon * _STEPS_PER_DEGREE), int(address.lat * _STEPS_PER_DEGREE)
            self._rows.extend((lon, lat, place, number))

    def town(self) -> Town:
        """Return what the addresses show, in the world's units. Call it once, as it reuses their memory."""
        rows, self._rows = np.frombuffer(self._rows, np.int32).reshape(-1, 4), array("i")
        for start in range(0, len(rows), _BATCH):
            batch = rows[start : start + _BATCH, :2]
            batch[:] = to_world(batch / _STEPS_PER_DEGREE)
        street_names, street_of = np.unique(np.array([each[0] for each in self._places], object), return_inverse=True)
        local_names, local_of = np.unique(np.array([each[1] for each in self._places], object), return_inverse=True)
        neighbourhoods = _neighbourhoods(rows[:, :2], local_of.astype(np.int32)[rows[:, 2]], local_names)
        rows[:, 2] = street_of.astype(np.int32)[rows[:, 2]]
        return Town(*_houses_and_streets(rows, street_names), neighbourhoods)


def _one_to_a_square(xy: Any, metres: float) -> Any:
    """Return the place of the first point in each square of that side."""
    cells = (xy // (metres * UNITS_PER_METRE)).astype(np.int64)
    return np.unique(cells[:, 1] << 32 | cells[:, 0], return_index=True)[1]


def _houses_and_streets(rows: Any, names: Any) -> tuple[Houses, Drawing]:
    order = rows[:, 2].argsort(kind="stable")
    starts = np.bincount(rows[:, 2]).cumsum()
    cuts = starts[np.flatnonzero(np.diff(starts // _BATCH, prepend=0))]  # a batch holds whole streets, if they fit
    houses = [Houses(np.empty((0, 2), np.int32), np.empty(0, np.int32), np.empty(0, np.uint8))]
    lines, streets = [np.empty(0, object)], [np.empty(0, int)]
    batches = (np.array_split(each, len(each) // (2 * _BATCH) + 1) for each in np.split(order, cuts))
    for chosen in filter(len, chain.from_iterable(batches)):
        batch = rows[chosen]
        found = inferring.infer(batch[:, :2] / UNITS_PER_METRE, batch[:, 2])
        xy = (found.houses * UNITS_PER_METRE).astype(np.int32)
        turns = (np.rint(found.angles / (math.pi / 2) * TURNS) % TURNS).astype(np.uint8)
        kept = np.sort(_one_to_a_square(xy, 6))  # flats share a house
        houses.append(Houses(xy[kept], batch[kept, 3], turns[kept]))
        lines.append(found.lines)
        streets.append(found.streets)
    drawn = _streets(np.concatenate(lines), np.concatenate(streets), names)
    return Houses(*map(np.concatenate, zip(*houses, strict=True))), drawn


def _streets(lines: Any, streets: Any, names: Any) -> Drawing:
    if not len(lines):
        return Drawing.joined([])
    lines = shapely.transform(inferring.to_the_corners(lines), lambda xy: xy * UNITS_PER_METRE)
    shown = np.array(["" if _NAMELESS.search(each) else spelt(each) for each in names], object)[streets]
    main = np.array([bool(_MAIN.match(each)) for each in names])[streets]
    kinds = ((Kind.MAIN_ROAD, main), (Kind.STREET, ~main))
    return Drawing.joined(Drawing.of(kind, lines[chosen], shown[chosen]) for kind, chosen in kinds)


def _neighbourhoods(xy: Any, localities: Any, names: Any) -> Drawing:
    """Return each neighbourhood's name at the middle of its addresses, the largest first."""
    counts, order = np.bincount(localities), localities.argsort(kind="stable")
    members = np.split(order, counts.cumsum())
    largest = [each for each in np.argsort(-counts) if counts[each] >= _LEAST_NEIGHBOURHOOD and names[each]]
    middles = [shapely.Point(np.median(xy[members[each]], axis=0)) for each in largest]
    return Drawing.of(Kind.NEIGHBOURHOOD, middles, [spelt(names[each]) for each in largest])
