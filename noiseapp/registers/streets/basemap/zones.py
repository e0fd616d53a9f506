"""Cuts a zoning map into tiles as they are asked for, since a large city's whole map weighs megabytes."""

import threading
from functools import lru_cache
from typing import Any

import numpy as np
import shapely

from noiseapp.registers.streets.basemap import cutting
from noiseapp.registers.streets.basemap.encoding import PATCH, ZONE, Drawing, encode
from noiseapp.registers.streets.basemap.grid import SIDE, Tile, to_degrees, to_world
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import Zone, ZoningMap

_MOST_OUTLINES = 1500
_MOST_BYTES = 22_000
#: Visitors who come at once wait for one cutting, and do not each make their own.
_cutting = threading.Lock()


def version(zones: ZoningMap) -> str:
    """Return what changes with a map's shapes. Its types of area are not in the tiles."""
    return f"{zones.pk}-{zones.imported_at.timestamp():.0f}"


def extent(zones: ZoningMap) -> list[float] | None:
    """Return a map's west, south, east and north."""
    return _extent(zones, version(zones))


@lru_cache(maxsize=4)
def _extent(zones: ZoningMap, _version: str) -> list[float] | None:
    shapes = zoning.index_of(zones).tree.geometries
    return shapely.total_bounds(shapes).tolist() if len(shapes) else None


def zone_tile(zones: ZoningMap, tile: Tile) -> bytes:
    """Return a tile as gzipped JSON, in which each shape's name is its zone's code."""
    with _cutting:
        return _zone_tile(zones, zones.imported_at, tile)


@lru_cache(maxsize=200)
def _zone_tile(zones: ZoningMap, _imported_at: object, tile: Tile) -> bytes:
    index = zoning.index_of(zones)
    hits = np.sort(index.tree.query(shapely.box(*to_degrees(np.reshape(tile.box, (2, 2))).ravel())))
    code_of = dict(Zone.objects.filter(map=zones).values_list("pk", "code"))
    shapes, codes = index.tree.geometries[hits], np.array([code_of[index.zone_ids[each]] for each in hits], object)
    if len(hits) <= _MOST_OUTLINES:
        outlined = encode(cutting.cut(tile, Drawing.of(ZONE, shapely.transform(shapes, to_world), codes)))
        if len(outlined) <= _MOST_BYTES:
            return outlined
    for across in (256, 128, 64):
        if len(patched := encode(_patches(tile, shapes, codes, across))) <= _MOST_BYTES:
            break
    return patched


def _patches(tile: Tile, shapes: Any, codes: Any, across: int) -> Drawing:
    """Return the zones as rows of squares. A block that is smaller than a square colours the one that it lies in."""
    step = SIDE // across
    rows, columns = np.divmod(np.arange(across**2), across)
    middles = to_degrees((np.column_stack([columns, rows]) + 0.5) * step * tile.unit + tile.box[:2])
    names, numbers = np.unique(codes, return_inverse=True)
    squares = np.full((across, across), -1)
    centres = to_world(shapely.bounds(shapes).reshape(-1, 2, 2).mean(axis=1))
    column, row = ((centres - tile.box[:2]) // (step * tile.unit)).astype(int).T
    within = (np.minimum(column, row) >= 0) & (np.maximum(column, row) < across)
    squares[row[within], column[within]] = numbers[within]
    shape, square = shapely.STRtree(shapely.points(middles)).query(shapes, predicate="intersects")
    squares.flat[square] = numbers[shape]

    starts = np.flatnonzero(np.diff(squares, axis=1, prepend=-2))
    lengths, zones = np.diff(starts, append=across**2), squares.flat[starts]
    order = np.flatnonzero(zones >= 0)[zones[zones >= 0].argsort(kind="stable")]
    top, left = np.divmod(starts[order], across)
    runs = shapely.box(left * step, top * step, (left + lengths[order]) * step, (top + 1) * step)
    return Drawing.of(PATCH, runs, names[zones[order]])
