"""Reads the loaded streets: as tiles for a browser, and as shapes for a report's plan."""

from collections.abc import Collection, Sequence
from typing import cast

import numpy as np
import shapely
from django.core.cache import cache

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.basemap import cutting, merging
from noiseapp.registers.streets.basemap.encoding import KINDS, Drawing, decode, encode
from noiseapp.registers.streets.basemap.grid import DETAIL, LEVELS, Tile, tiles_over, to_degrees, world_box
from noiseapp.registers.streets.records import Feature, FeatureKind as Kind

#: A wider box is read from a coarser level, so that no box costs more than this many tiles.
_MOST_TILES = 25


def credits() -> list[str]:
    return list(dict.fromkeys(pack.credit for pack in packs.current()))


def _stored(pack: packs.Pack, tile: Tile) -> bytes | None:
    row = pack.db.execute("SELECT drawing FROM map_tile WHERE level = ? AND x = ? AND y = ?", tile).fetchone()
    return row[0] if row else None


def _open_country(pack: packs.Pack, tile: Tile) -> Drawing:
    """Return the woods and the water of a close tile that is not stored, from the nearest one above it that is."""
    above = tile
    while above.level >= DETAIL - 2:
        above = above.parent()
        if stored := _stored(pack, above):
            ground = decode(stored).only(Kind.GREEN, Kind.WATER)
            return cutting.cut(tile, ground.redrawn(shapely.buffer(above.outward(ground.shapes), 0)))
    return Drawing.joined([])


def _drawing(loaded: Sequence[packs.Pack], tile: Tile) -> Drawing:
    drawings = [decode(stored) if (stored := _stored(pack, tile)) else _open_country(pack, tile) for pack in loaded]
    if len(drawings) == 2:
        return cutting.fitted(tile, merging.merged(tile, *drawings))
    return Drawing.joined(drawings)


def street_tile(loaded: Sequence[packs.Pack], tile: Tile) -> bytes:
    """Return a tile as gzipped JSON. With one file loaded, those are the stored bytes.

    Merging two files' tiles can take a third of a second, so each process keeps the 300 that it made last.
    """
    if len(loaded) == 1 and (stored := _stored(loaded[0], tile)):
        return stored
    key = "/".join(["tile", *(pack.version for pack in loaded), str(tile)])
    return cast(bytes, cache.get_or_set(key, lambda: encode(_drawing(loaded, tile)), timeout=None))


def built_up_area(loaded: Sequence[packs.Pack]) -> list[float] | None:
    """Return the west, south, east and north of the town. The register knows best where people live."""
    rows = (pack.db.execute("SELECT * FROM map_extent").fetchone() for pack in reversed(loaded))
    return next((list(row) for row in rows if row), None)


@packs.despite_damage
def features_within(south_west: Position, north_east: Position, kinds: Collection[Kind] = tuple(Kind)) -> list[Feature]:
    """Return what a map shows in a box, from the bottom to the top. Shapes may reach beyond the box.

    Up to about 2 km, that is everything, to 30 cm. A wider box has only what a map of its size has room for.
    """
    if not (loaded := packs.current()):
        return []
    box = world_box((south_west.lon, south_west.lat, north_east.lon, north_east.lat))
    fitting = (each for each in reversed(LEVELS) if _at_most(box, each) <= _MOST_TILES)
    parts = []
    for tile in tiles_over(box, next(fitting, LEVELS[0])):
        drawing = _drawing(loaded, tile).only(*kinds)
        parts.append(drawing._replace(shapes=tile.outward(drawing.shapes)))
    whole = _without_seams(Drawing.joined(parts))
    whole = whole.take(shapely.intersects(whole.shapes, shapely.box(*box)))
    whole = whole.take(whole.kinds.argsort(kind="stable"))
    shapes = shapely.transform(whole.shapes, to_degrees)
    return [Feature(Kind(KINDS[code]), *rest) for code, *rest in zip(whole.kinds, whole.names, shapes, strict=True)]


def _at_most(box: Sequence[float], level: int) -> float:
    """Return how many tiles of a level a box of this size can touch."""
    side = Tile(level, 0, 0).box[2]
    return ((box[2] - box[0]) // side + 2) * ((box[3] - box[1]) // side + 2)


def _without_seams(drawing: Drawing) -> Drawing:
    """Join what the tiles' edges cut, and keep one copy of each building that lies in several."""
    buildings = drawing.only(Kind.BUILDING)
    parts = [
        cutting.with_lines_joined(drawing.take(~drawing.are(Kind.GREEN, Kind.WATER, Kind.BUILDING))),
        buildings.take(np.unique(shapely.to_wkb(buildings.shapes), return_index=True)[1]),
    ]
    for kind in (Kind.GREEN, Kind.WATER):
        pieces = shapely.make_valid(drawing.only(kind).shapes, method="structure", keep_collapsed=False)
        parts.append(Drawing.of(kind, shapely.get_parts(shapely.union_all(pieces))))
    return Drawing.joined(parts)
