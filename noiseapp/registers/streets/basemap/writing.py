"""Writes a pack's tiles."""

import sqlite3
from contextlib import closing
from typing import Any

import numpy as np
import shapely

from noiseapp.registers.streets.basemap import cutting, merging
from noiseapp.registers.streets.basemap.encoding import KINDS, LINES, ROADS, Drawing, among, encode
from noiseapp.registers.streets.basemap.grid import (
    DETAIL,
    LEVELS,
    UNITS_PER_METRE,
    Tile,
    tiles_over,
    to_degrees,
    to_world,
)
from noiseapp.registers.streets.basemap.houses import Addresses, Houses
from noiseapp.registers.streets.basemap.waiting import Waiting
from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind as Kind, FileKind, Item

_BATCH = 10_000
#: A city with more than 1,500 km of streets shows only its main roads from afar, and not a patchwork of those that fit.
_LARGE_CITY = 1_500_000 * UNITS_PER_METRE
_TABLES = (
    "CREATE TABLE map_tile (level INTEGER, x INTEGER, y INTEGER, drawing BLOB, PRIMARY KEY (level, x, y))",
    # Where a map opens.
    "CREATE TABLE map_extent (west REAL, south REAL, east REAL, north REAL)",
)


class Writer:
    def __init__(self, db: sqlite3.Connection, kind: FileKind) -> None:
        self._db = db
        self._addresses = Addresses()
        self._batch: list[Feature] = []
        self._waiting = Waiting()
        for table in _TABLES:
            db.execute(table)

    def add(self, item: Item) -> None:
        if isinstance(item, AddressPoint):
            self._addresses.add(item)
        elif isinstance(item, Feature):
            self._batch.append(item)
            if len(self._batch) == _BATCH:
                self._flush()

    def finish(self) -> None:
        self._flush()
        town, mapped = self._addresses.town(), self._waiting.kinds()
        if not among(mapped, *ROADS).any():
            self._waiting.add(town.streets)
        if not among(mapped, Kind.NEIGHBOURHOOD).any():
            self._waiting.add(town.neighbourhoods)
        with closing(self._waiting):
            _Cutter(self._db, self._waiting, town.houses).write()

    def _flush(self) -> None:
        features, self._batch = self._batch, []
        shapes = shapely.transform(np.array([each.shape for each in features], object), to_world)
        broken = ~shapely.is_valid(shapes)
        shapes[broken] = shapely.make_valid(shapes[broken], method="structure", keep_collapsed=False)
        names = ["" if each.kind == Kind.BUILDING else each.name for each in features]
        kinds = np.array([KINDS.index(each.kind) for each in features], np.uint8)
        self._waiting.add(Drawing.of(Kind.STREET, shapes, names)._replace(kinds=kinds).redrawn(shapes))


class _Cutter:
    """Goes down from the coarsest tiles, handing each the numbers of the shapes and the houses that touch it."""

    def __init__(self, db: sqlite3.Connection, waiting: Waiting, houses: Houses) -> None:
        self._db, self._load, self._houses = db, waiting.load, houses
        self._boxes, self._kinds = waiting.sealed(), waiting.kinds()
        self._sizes = (self._boxes[:, 2:] - self._boxes[:, :2]).max(axis=1)
        self._is_large = self._sizes[among(self._kinds, Kind.STREET)].sum() > _LARGE_CITY

    def write(self) -> None:
        corners = [each for each in (self._boxes.reshape(-1, 2), self._houses.xy) if len(each)]
        if not corners:
            return
        box = [*np.min([each.min(axis=0) for each in corners], 0), *np.max([each.max(axis=0) for each in corners], 0)]
        everything = np.arange(len(self._kinds), dtype=np.int32), np.arange(len(self._houses.xy), dtype=np.int32)
        self._descend(list(tiles_over(box, LEVELS[0])), *everything)
        self._write_extent()

    def _write_extent(self) -> None:
        """Store the box of the built-up area, which leaves out the farms that would make the town a speck."""
        built = self._boxes[among(self._kinds, Kind.BUILDING, Kind.STREET, Kind.MAIN_ROAD)]
        points = np.concatenate([each[:: len(each) // 50_000 + 1] for each in (built.reshape(-1, 2), self._houses.xy)])
        if len(points):
            (west, north), (east, south) = to_degrees(np.percentile(points, [3, 97], axis=0))
            self._db.execute("INSERT INTO map_extent VALUES (?, ?, ?, ?)", (west, south, east, north))

    def _descend(self, tiles: list[Tile], shapes: Any, houses: Any) -> None:
        (west, north, east, south), (x, y) = self._boxes[shapes].T, self._houses.xy[houses].T
        for tile in tiles:
            left, top, right, bottom = tile.box
            touching = shapes[(west < right) & (east >= left) & (north < bottom) & (south >= top)]
            inside = houses[(x >= left) & (x < right) & (y >= top) & (y < bottom)]
            touching = self._without_passing_lines(tile, touching)
            # Open country gets no close tiles, or a forest would need millions. They are cut from coarser ones.
            empty = tile.level >= DETAIL - 2 and among(self._kinds[touching], Kind.GREEN, Kind.WATER).all()
            if len(inside) or (len(touching) and not empty):
                self._write_tile(tile, touching, inside)
                if tile.level < DETAIL:
                    self._descend(tile.children(), touching, inside)

    def _without_passing_lines(self, tile: Tile, shapes: Any) -> Any:
        """Leave out the long lines whose box touches the tile though they do not."""
        long = shapes[among(self._kinds[shapes], *LINES) & (self._sizes[shapes] > 2 * (tile.box[2] - tile.box[0]))]
        if not len(long):
            return shapes
        return np.setdiff1d(shapes, long[~shapely.intersects(self._load(long).shapes, shapely.box(*tile.box))])

    def _write_tile(self, tile: Tile, shapes: Any, houses: Any) -> None:
        parts = [self._load(shapes if tile.level == DETAIL else self._largest(tile, shapes))]
        if tile.level >= cutting.SHOWN[Kind.HOUSE][0]:
            parts.append(self._houses.drawn(tile, houses))
        drawing = cutting.fitted(tile, merging.housed(tile, cutting.cut(tile, Drawing.joined(parts))))
        self._db.execute("INSERT INTO map_tile VALUES (?, ?, ?, ?)", (*tile, encode(drawing)))

    def _largest(self, tile: Tile, shapes: Any) -> Any:
        """Return the shapes that a coarse tile considers, in their file's order."""
        chosen, kinds = [], self._kinds[shapes]
        for kind, (first_level, most) in cutting.SHOWN.items():
            if tile.level >= first_level + (2 if kind == Kind.STREET and self._is_large else 0):
                alike = shapes[kinds == KINDS.index(kind)]
                chosen.append(alike[np.argsort(-self._sizes[alike], kind="stable")[:most]])
        return np.sort(np.concatenate(chosen))
