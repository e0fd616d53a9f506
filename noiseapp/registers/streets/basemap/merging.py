"""Lets addresses fill in what OpenStreetMap lacks, and draws nothing twice. Drawings are in their tile's units."""

from typing import Any

import numpy as np
import shapely

from noiseapp.registers.streets.basemap.encoding import KINDS, NUMBER, ROADS, Drawing
from noiseapp.registers.streets.basemap.grid import UNITS_PER_METRE, Tile
from noiseapp.registers.streets.records import FeatureKind as Kind


def _near(tile: Tile, shapes: Any, others: Any, metres: float) -> Any:
    """Return which of the shapes lie within some metres of another. At a coarse level that is at least two units."""
    distance = max(metres * UNITS_PER_METRE / tile.unit, 2)
    near = np.zeros(len(shapes), bool)
    near[shapely.STRtree(others).query(shapes, predicate="dwithin", distance=distance)[0]] = True
    return near


def housed(tile: Tile, drawing: Drawing) -> Drawing:
    """Leave only the number of each house that stands at a building's outline."""
    houses, buildings = np.flatnonzero(drawing.are(Kind.HOUSE)), drawing.only(Kind.BUILDING)
    if not (len(houses) and len(buildings.kinds)):
        return drawing
    built = houses[_near(tile, drawing.shapes[houses], buildings.shapes, 8)]
    drawing = drawing._replace(kinds=drawing.kinds.copy(), turns=drawing.turns.copy())
    drawing.kinds[built], drawing.turns[built] = KINDS.index(NUMBER), 0
    return drawing.take(~drawing.are(NUMBER) | (drawing.names != ""))


def merged(tile: Tile, mapped: Drawing, inferred: Drawing) -> Drawing:
    """Return OpenStreetMap's tile, with what the register's tile adds to it."""
    houses, places, roads = inferred.only(Kind.HOUSE), inferred.only(Kind.NEIGHBOURHOOD), inferred.only(*ROADS)
    houses = houses.take(~_near(tile, houses.shapes, mapped.only(Kind.HOUSE, NUMBER).shapes, 10))
    known = mapped.only(Kind.NEIGHBOURHOOD)
    places = places.take(~_near(tile, places.shapes, known.shapes, 700) & ~np.isin(places.names, known.names))

    shares = np.linspace(0.1, 0.9, 5)
    samples = shapely.line_interpolate_point(roads.shapes[:, None], shares, normalized=True)
    on_a_road = _near(tile, samples.ravel(), mapped.only(*ROADS).shapes, 25).reshape(samples.shape)
    missing = roads.take(on_a_road.mean(axis=1) < 0.5)
    return housed(tile, Drawing.joined([_named(tile, mapped, roads), houses, places, missing]))


def _named(tile: Tile, mapped: Drawing, roads: Drawing) -> Drawing:
    """Give each nameless street the name of the register's street that runs along the whole of it."""
    nameless = np.flatnonzero(mapped.are(Kind.STREET, Kind.MAIN_ROAD) & (mapped.names == ""))
    width = 18 * UNITS_PER_METRE / tile.unit
    nameless = nameless[shapely.length(mapped.shapes[nameless]) > 3 * width]
    if not len(nameless):
        return mapped
    roads = roads.take(roads.names != "")
    strips = shapely.buffer(roads.shapes, width, quad_segs=1, cap_style="square")
    street, road = shapely.STRtree(strips).query(mapped.shapes[nameless], predicate="within")
    names = mapped.names.copy()
    names[nameless[street]] = roads.names[road]
    return mapped._replace(names=names)
