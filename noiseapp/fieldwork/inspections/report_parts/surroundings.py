"""Copies the streets, buildings and zones within a plan's frame into plain values: clipped, rounded and bounded."""

from collections.abc import Collection, Iterable, Sequence
from datetime import date
from typing import Any, NamedTuple

import numpy as np
import shapely

from noiseapp.base.core.geometry import METRES_PER_DEGREE, Position
from noiseapp.lib.charts.street_plan.sheet import Area, Corner, Spot, Way
from noiseapp.registers.streets.basemap import selectors as basemap
from noiseapp.registers.streets.records import FeatureKind as Kind
from noiseapp.registers.zoning import selectors as zoning

ROADS = {Kind.SERVICE_ROAD, Kind.STREET, Kind.MAIN_ROAD, Kind.HIGHWAY}
#: The widest reach at which each kind can still be made out, in metres. Lines are listed from the most important.
_LINES = {
    Kind.HIGHWAY: 4000,
    Kind.MAIN_ROAD: 4000,
    Kind.RIVER: 4000,
    Kind.RAILWAY: 4000,
    Kind.STREET: 1500,
    Kind.SERVICE_ROAD: 400,
    Kind.PATH: 250,
}
_DRAWN_UP_TO = _LINES | {Kind.WATER: 4000, Kind.GREEN: 1500, Kind.BUILDING: 400, Kind.HOUSE: 400}
#: The most corners of each layer: the lines, the land, the buildings and the zones.
MOST_CORNERS = 4000
MOST_HOUSES, MOST_NUMBERS, LONGEST_NAME = 1500, 24, 60
#: A built-up area of fewer buildings, or of fewer square metres, is not drawn.
FEWEST_BUILDINGS, SMALLEST_BUILT_UP = 8, 2000
#: A built-up area at the frame's edge is judged with the buildings this far outside it.
_BEYOND = 60


class Frame(NamedTuple):
    """A rectangle, by its centre and the metres from there to its edges."""

    centre: Position
    east: int
    north: int

    def box(self, margin: float = 0) -> Any:
        return shapely.box(-self.east - margin, -self.north - margin, self.east + margin, self.north + margin)

    def corners(self, margin: float) -> tuple[Position, Position]:
        east, north = self.east + margin, self.north + margin
        return self.centre.moved(-east, -north), self.centre.moved(east, north)

    @property
    def bleed(self) -> float:
        """Return how far outside the frame shapes are cut, so that the cut is never drawn."""
        return self.east / 15

    def metres(self, position: Position) -> Corner:
        east, north = self.centre.offset_to(position)
        return round(east, 1), round(north, 1)

    def holds(self, position: Position) -> bool:
        return bool(self.box().contains(shapely.Point(self.metres(position))))

    def in_metres(self, shapes: Sequence[Any]) -> Any:
        origin, scale = (self.centre.lon, self.centre.lat), (self.centre.metres_per_degree_east, METRES_PER_DEGREE)
        return shapely.make_valid(shapely.transform(shapes, lambda degrees: (degrees - origin) * scale))


class Nearby(NamedTuple):
    """A feature in metres from the frame's centre."""

    kind: Kind
    name: str
    shape: Any


def read(frame: Frame) -> list[Nearby]:
    """Return the features in and just outside the frame, of the kinds that can be made out at its scale."""
    kinds = {kind for kind, reach in _DRAWN_UP_TO.items() if frame.east <= reach}
    found = basemap.features_within(*frame.corners(max(_BEYOND, frame.bleed)), kinds=kinds) if kinds else []
    shapes = frame.in_metres([each.shape for each in found])
    return [Nearby(each.kind, _printable(each.name), shape) for each, shape in zip(found, shapes, strict=True)]


def without_driveways(nearby: Iterable[Nearby]) -> list[Nearby]:
    """Leave out the paths and service roads that have no name, since such a one may lead to a single home."""
    return [each for each in nearby if each.name or each.kind not in (Kind.PATH, Kind.SERVICE_ROAD)]


def _printable(name: str, longest: int = LONGEST_NAME) -> str:
    name = " ".join("".join(each if each.isprintable() else " " for each in name).split())
    return name if len(name) <= longest else f"{name[: longest - 1]}…"


def _shapes(nearby: Iterable[Nearby], kinds: Collection[Kind]) -> list[Any]:
    return [each.shape for each in nearby if each.kind in kinds]


def _cut(shape: Any, frame: Frame, geometry: str, coarseness: int = 1) -> list[Any]:
    """Return the parts of a shape that lie in the frame, without the corners that would not show on paper."""
    within = shapely.intersection(shape, frame.box(frame.bleed)).simplify(coarseness * frame.east / 800)
    return [each for each in shapely.get_parts(within) if each.geom_type == geometry and not each.is_empty]


def _rounded(line: Any) -> list[Corner]:
    return [(round(x, 1), round(y, 1)) for x, y in line.coords]


def ways(nearby: Sequence[Nearby], frame: Frame) -> list[Way]:
    """Return the lines. Where they are too many, the least important kinds are left out whole."""
    kept: list[Way] = []
    for kind in _LINES:
        more: list[Way] = [
            {"kind": kind.value, "name": each.name, "corners": _rounded(part)}
            for each in nearby
            if each.kind == kind
            for part in _cut(each.shape, frame, "LineString")
        ]
        if sum(len(each["corners"]) for each in kept + more) > MOST_CORNERS:
            break
        kept += more
    return kept


def _areas(shapes: Sequence[tuple[str, Any]], frame: Frame) -> list[Area]:
    """Return the areas, or none if even their coarse outlines have too many corners. A few of them would mislead."""
    for coarseness in (1, 3):
        parts = [(kind, part) for kind, shape in shapes for part in _cut(shape, frame, "Polygon", coarseness)]
        if sum(shapely.count_coordinates(part) for _kind, part in parts) <= MOST_CORNERS:
            # Holes run against their shell, so that they stay empty when a kind is filled as one path.
            turned = ((kind, shapely.orient_polygons(part)) for kind, part in parts)
            return [
                {"kind": kind, "rings": [_rounded(ring) for ring in (part.exterior, *part.interiors)]}
                for kind, part in turned
            ]
    return []


def land(nearby: Sequence[Nearby], frame: Frame) -> list[Area]:
    return _areas([(each.kind.value, each.shape) for each in nearby if each.kind in (Kind.GREEN, Kind.WATER)], frame)


def zones(frame: Frame, day: date) -> list[Area]:
    """Return the zones of that day. Neighbouring polygons of one zone are joined, as no boundary lies between them."""
    parts: dict[str, list[Any]] = {}
    for zone, shape in zoning.shapes_within(*frame.corners(2 * frame.bleed), day):
        parts.setdefault(zone.code, []).append(shape)
    joined = [(_printable(code, 20), shapely.union_all(frame.in_metres(shapes))) for code, shapes in parts.items()]
    return _areas(joined, frame)


def buildings(
    nearby: Sequence[Nearby], frame: Frame, markers: Sequence[Corner]
) -> tuple[list[Area], list[Corner], list[Spot]]:
    """Return the buildings' outlines, the houses that have none, and the numbers of those nearest to a marker.

    Where they are too many to draw, the built-up area stands for them.
    """
    box = frame.box()
    outlines = [("building", each) for each in _shapes(nearby, {Kind.BUILDING}) if box.intersects(each)]
    houses = {
        _rounded(each.shape)[0]: each.name for each in nearby if each.kind == Kind.HOUSE and box.contains(each.shape)
    }
    areas = _areas(outlines, frame) if len(outlines) * 4 <= MOST_CORNERS else []
    if (outlines and not areas) or len(houses) > MOST_HOUSES:
        return built_up(nearby, frame), [], []
    anchors = shapely.MultiPoint(markers)
    numbered = sorted((spot for spot in houses if houses[spot]), key=lambda spot: anchors.distance(shapely.Point(spot)))
    return areas, list(houses), [(_printable(houses[spot], 8), *spot) for spot in numbered[:MOST_NUMBERS]]


def built_up(nearby: Sequence[Nearby], frame: Frame) -> list[Area]:
    """Return the patches where many buildings stand together, with outlines too round to show any one of them.

    A house that stands alone, or with a few others, leaves no trace.
    """
    box = frame.box(_BEYOND)
    shapes = [each for each in _shapes(nearby, {Kind.BUILDING, Kind.HOUSE}) if box.intersects(each)]
    if len(shapes) < FEWEST_BUILDINGS:
        return []
    plots, walls = _on_grid(shapely.centroid(shapes), 10), _on_grid(shapely.segmentize(shapes, 20), 15)
    spread = shapely.union_all(shapely.buffer(walls, 28, quad_segs=3))
    rounded = shapely.get_parts(spread.buffer(-36).buffer(16))
    patches = shapely.get_parts(shapely.union_all([_without_yards(each) for each in rounded if not each.is_empty]))
    large = (each for each in patches if each.area >= SMALLEST_BUILT_UP)
    return _areas(
        [("built_up", each) for each in large if shapely.contains(each, plots).sum() >= FEWEST_BUILDINGS], frame
    )


def _on_grid(shapes: Any, metres: int) -> Any:
    """Return the corners of a grid that are nearest to those of the shapes. The flats of one plot then count once."""
    return shapely.points(np.unique((shapely.get_coordinates(shapes) / metres).round(), axis=0) * metres)


def _without_yards(patch: Any) -> Any:
    """Fill the holes that are smaller than a city block, which would only look like stains."""
    return shapely.Polygon(patch.exterior, [each for each in patch.interiors if shapely.Polygon(each).area > 10_000])
