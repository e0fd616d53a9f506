"""What a tile holds, and its stored form. Packs keep that form, so a later release must go on reading it.

A tile is gzipped JSON, with a layer for each kind that it has. `static/js/map/tiles.js` reads it too. In a layer:

- `xy` has every vertex as its step from the one before, in the tile's units. A ring does not repeat its first vertex.
- `sizes` counts the vertices of each line or ring, and is negative for a hole. Points have none.
- `names` has one name for each point, line or ring, and is left out where all are empty.
- `turns` says how each house is turned, in sixteenths of a right angle.
"""

import gzip
import json
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import shapely

from noiseapp.registers.streets.records import FeatureKind as Kind

#: A house's number with no house, since a building's outline stands there.
NUMBER = "number"
ZONE = "zone"
#: Part of a coarse picture of zones that are too many to outline.
PATCH = "patch"
KINDS = (*map(str, Kind), NUMBER, ZONE, PATCH)
AREAS = (Kind.GREEN, Kind.WATER, Kind.BUILDING, ZONE, PATCH)
POINTS = (Kind.HOUSE, Kind.NEIGHBOURHOOD, NUMBER)
LINES = tuple(each for each in KINDS if each not in (*AREAS, *POINTS))
ROADS = (Kind.PATH, Kind.SERVICE_ROAD, Kind.STREET, Kind.MAIN_ROAD, Kind.HIGHWAY)
TURNS = 16


def among(codes: Any, *kinds: str) -> Any:
    """Return which of the places in `KINDS` are those of these kinds."""
    return np.array([each in kinds for each in KINDS])[codes]


class Drawing(NamedTuple):
    """Shapes, as arrays of one length."""

    #: Places in `KINDS`.
    kinds: Any
    names: Any
    shapes: Any
    turns: Any

    @classmethod
    def of(cls, kind: str, shapes: Any, names: Any = "", turns: Any = 0) -> "Drawing":
        count = len(shapes)
        columns = np.full(count, names, object), np.asarray(shapes, object), np.full(count, turns, np.uint8)
        return cls(np.full(count, KINDS.index(kind), np.uint8), *columns)

    @classmethod
    def joined(cls, drawings: Iterable["Drawing"]) -> "Drawing":
        return cls(*map(np.concatenate, zip(cls.of(ZONE, []), *drawings, strict=True)))

    def are(self, *kinds: str) -> Any:
        return among(self.kinds, *kinds)

    def take(self, chosen: Any) -> "Drawing":
        return Drawing(*(column[chosen] for column in self))

    def only(self, *kinds: str) -> "Drawing":
        return self.take(self.are(*kinds))

    def redrawn(self, shapes: Any) -> "Drawing":
        """Return the drawing with other shapes, split into their parts. A part of the wrong dimension is left out."""
        parts, owners = shapely.get_parts(shapes, return_index=True)
        split = self.take(owners)._replace(shapes=parts)
        types = 3 * split.are(*AREAS) + split.are(*LINES)  # Shapely's numbers for a polygon, a line and a point
        return split.take((shapely.get_type_id(parts) == types) & ~shapely.is_empty(parts))


def encode(drawing: Drawing) -> bytes:
    layers = {
        KINDS[code]: _layer(KINDS[code], drawing.take(drawing.kinds == code)) for code in np.unique(drawing.kinds)
    }
    return gzip.compress(json.dumps(layers, separators=(",", ":"), ensure_ascii=False).encode(), 6, mtime=0)


def _layer(kind: str, drawing: Drawing) -> dict[str, list[Any]]:
    shapes, names, layer = drawing.shapes, drawing.names, {}
    if kind in AREAS:
        shapes, owners = shapely.get_rings(shapely.orient_polygons(shapes), return_index=True)
        names, counts = names[owners], shapely.get_num_coordinates(shapes)
        xy = np.delete(shapely.get_coordinates(shapes), counts.cumsum() - 1, axis=0)
        layer["sizes"] = np.where(np.diff(owners, prepend=-1), counts - 1, 1 - counts).tolist()
    else:
        xy = shapely.get_coordinates(shapes)
    if kind in LINES:
        layer["sizes"] = shapely.get_num_coordinates(shapes).tolist()
    if any(names):
        layer["names"] = names.tolist()
    if drawing.turns.any():
        layer["turns"] = drawing.turns.tolist()
    return layer | {"xy": np.diff(np.rint(xy).astype(int), axis=0, prepend=0).ravel().tolist()}


def decode(stored: bytes) -> Drawing:
    return Drawing.joined(_read(kind, layer) for kind, layer in json.loads(gzip.decompress(stored)).items())


def _read(kind: str, layer: dict[str, list[Any]]) -> Drawing:
    xy = np.array(layer["xy"], float).reshape(-1, 2).cumsum(axis=0)
    if kind in POINTS:
        return Drawing.of(kind, shapely.points(xy), layer.get("names", ""), layer.get("turns", 0))
    sizes = np.array(layer["sizes"], np.int64)
    names, owners = np.full(len(sizes), layer.get("names", ""), object), np.arange(len(sizes)).repeat(np.abs(sizes))
    if kind in LINES:
        return Drawing.of(kind, shapely.linestrings(xy, indices=owners), names)
    rings = shapely.linearrings(xy, indices=owners)
    return Drawing.of(kind, shapely.polygons(rings, indices=(sizes > 0).cumsum() - 1), names[sizes > 0])
