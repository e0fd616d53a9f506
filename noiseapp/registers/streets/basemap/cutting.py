"""Cuts a tile out of the world's shapes, and chooses what it keeps so that it stays small in the densest city."""

from typing import Any

import numpy as np
import shapely

from noiseapp.registers.streets.basemap.encoding import AREAS, KINDS, LINES, POINTS, Drawing
from noiseapp.registers.streets.basemap.grid import DETAIL, Tile
from noiseapp.registers.streets.records import FeatureKind as Kind

#: For each kind, the first level that shows it, and the most shapes that a tile above the detail level considers.
#: A full tile gives up the last kinds first, and of a kind its smallest shapes.
SHOWN: dict[str, tuple[int, int]] = {
    Kind.NEIGHBOURHOOD: (10, 120),
    Kind.HIGHWAY: (8, 20_000),
    Kind.WATER: (8, 60),
    Kind.MAIN_ROAD: (8, 40_000),
    Kind.RAILWAY: (10, 1000),
    Kind.RIVER: (10, 80),
    Kind.GREEN: (8, 100),
    Kind.STREET: (10, 40_000),
    Kind.BUILDING: (14, 2000),
    Kind.PATH: (14, 500),
    Kind.SERVICE_ROAD: (14, 500),
    Kind.HOUSE: (14, 6000),
}
#: What a tile above the detail level may weigh, by the estimate in `fitted`.
MOST_BYTES = 21_000
_RANKS = np.array([[*SHOWN, each].index(each) for each in KINDS])
#: A tile with more streets than this has no room on the screen for their names, until the level before the detail.
_MOST_NAMED_STREETS = 700


def cut(tile: Tile, world: Drawing) -> Drawing:
    """Return the part of a drawing that lies in a tile, in the tile's units and with no more detail than it shows.

    A building stays whole in every tile that it touches, so that its outline has no seam.
    """
    shapes, clipped = world.shapes.copy(), ~world.are(Kind.BUILDING, *POINTS)
    shapes[clipped] = shapely.clip_by_rect(shapes[clipped], *tile.box)
    drawing = with_lines_joined(world.redrawn(tile.inward(shapes)))
    shapes = drawing.shapes.copy()
    curved = (shapely.get_num_coordinates(shapes) > 7) | drawing.are(*LINES)
    shapes[curved] = shapely.simplify(shapes[curved], 0.8 if tile.level == DETAIL else 1.5, preserve_topology=False)
    drawing = drawing.redrawn(shapes)
    least_area = 4 if tile.level == DETAIL else 20
    return drawing.take(~drawing.are(*AREAS) | (shapely.area(drawing.shapes) >= least_area))


def with_lines_joined(drawing: Drawing) -> Drawing:
    """Join the lines of one kind and name that meet end to end, which gives a name room and saves bytes."""
    lines = drawing.only(*LINES)
    if not len(lines.kinds):
        return drawing
    known: dict[Any, int] = {}
    groups = np.array([known.setdefault(each, len(known)) for each in zip(lines.kinds, lines.names, strict=True)])
    order = groups.argsort(kind="stable")
    joined = shapely.line_merge(shapely.multilinestrings(lines.shapes[order], indices=groups[order]))
    firsts = lines.take(np.unique(groups, return_index=True)[1])
    return Drawing.joined([drawing.take(~drawing.are(*LINES)), firsts.redrawn(joined)])


def fitted(tile: Tile, drawing: Drawing) -> Drawing:
    """Return as much of a cut drawing as its tile has room for. The detail level keeps everything."""
    if tile.level == DETAIL:
        return drawing
    if tile.level < DETAIL - 2:
        unnamed = drawing.are(Kind.GREEN, Kind.WATER, Kind.RAILWAY)
        for kind in (Kind.STREET, Kind.MAIN_ROAD):
            if tile.level < DETAIL - 4 or drawing.are(kind).sum() > _MOST_NAMED_STREETS:
                unnamed |= drawing.are(kind)
        drawing = with_lines_joined(drawing._replace(names=np.where(unnamed, "", drawing.names)))
    houses = drawing.are(Kind.HOUSE)
    # Houses have no size, and are taken in a scattered order so that those of a full tile thin out evenly.
    sizes = np.where(houses, np.arange(len(houses)) * 0.618034 % 1, shapely.length(drawing.shapes))
    order = np.lexsort((-sizes, _RANKS[drawing.kinds]))
    letters = np.fromiter(map(len, drawing.names), int)
    per_vertex = np.where(drawing.are(Kind.BUILDING, Kind.HOUSE), 1.8, 2.7)  # short steps compress better
    weights = per_vertex * shapely.get_num_coordinates(drawing.shapes) + 0.45 * letters
    return drawing.take(np.sort(order[weights[order].cumsum() <= MOST_BYTES]))
