"""Which zone a position lies in, on a given day."""

from collections.abc import Sequence
from datetime import date, datetime
from functools import lru_cache
from typing import Any, NamedTuple

import shapely
from django.db.models import Subquery
from shapely import affinity

from noiseapp.base.core.geometry import METRES_PER_DEGREE, Position
from noiseapp.registers.zoning.models import Doubt, Shape, Zone, ZoningMap

#: Of the circle that a position may lie in. The rest allows for slivers between polygons.
COVERED = 0.95

_Version = tuple[int, datetime]
#: The map that this process used last.
_latest: list[_Version] = []


class Location(NamedTuple):
    """Where a position lies on the map.

    `zones` hold the position, and `nearby` come within its error. `covered` is whether they fill that circle.
    """

    zones: list[Zone]
    nearby: list[Zone]
    covered: bool
    doubt: Doubt | None

    @property
    def area_type(self) -> str:
        """The type of area, or an empty text where someone has to choose."""
        return "" if self.doubt else area_type_of(self.zones)

    def allows(self, area_type: str) -> bool:
        """Return whether the position could have this type of area, within its error."""
        types = {zone.area_type for zone in self.nearby}
        return area_type in types or "" in types or not self.covered


class _Index(NamedTuple):
    tree: Any
    zone_ids: list[int]


def map_on(day: date) -> ZoningMap | None:
    return ZoningMap.objects.filter(valid_from__lte=day).first()


@lru_cache(maxsize=4)
def _cached_index(map_id: int, imported_at: datetime) -> _Index:
    rows = list(Shape.objects.filter(zone__map=map_id).order_by("pk").values_list("zone", "wkb"))
    return _Index(shapely.STRtree(shapely.from_wkb([bytes(wkb) for _, wkb in rows])), [zone for zone, _ in rows])


def index_of(zoning: ZoningMap) -> _Index:
    """Return a map's polygons, each with its zone's id."""
    return _cached_index(zoning.pk, zoning.imported_at)


def zones_at(position: Position, day: date) -> list[Zone]:
    """Return the zones that hold a position: none outside the map, and several on a boundary or in an overlap."""
    return _zones_touching(shapely.Point(position.lon, position.lat), day)[0]


def zones_at_each(positions: Sequence[Position], day: date) -> dict[Position, list[Zone]]:
    """Return `zones_at` for each position. Many positions take two queries."""
    if len(positions) < 2:
        return {each: zones_at(each, day) for each in positions}
    if (zoning := map_on(day)) is None:
        return {each: [] for each in positions}
    index, held = _cached_index(zoning.pk, zoning.imported_at), {}
    for each in positions:
        hits = index.tree.query(shapely.Point(each.lon, each.lat), predicate="intersects")
        held[each] = {index.zone_ids[hit] for hit in hits}
    zones = list(zoning.zones.filter(pk__in=set().union(*held.values())))
    return {each: [zone for zone in zones if zone.pk in ids] for each, ids in held.items()}


def bounds(day: date) -> tuple[float, ...] | None:
    """Return the west, south, east and north of the map in force, or None if there is none."""
    if (zoning := map_on(day)) is None:
        return None
    return tuple(shapely.total_bounds(_cached_index(zoning.pk, zoning.imported_at).tree.geometries).tolist())


def _zones_touching(figure: Any, day: date) -> tuple[list[Zone], Any]:
    """Return the zones that a figure touches, and their polygons.

    While the map stays the same, that takes one query.
    """
    if _latest and (hits := _zones_touching_on(_latest[0], figure, day)):
        return hits
    if (zoning := map_on(day)) is None:
        return [], []
    _latest[:] = [(zoning.pk, zoning.imported_at)]
    return _zones_touching_on((zoning.pk, zoning.imported_at), figure, day) or ([], [])


def _zones_touching_on(version: _Version, figure: Any, day: date) -> tuple[list[Zone], Any] | None:
    """Return what `_zones_touching` does for one version of the map, or None if that is not the one in force.

    The query asks for one more of the map's zones, to tell another map from no hit.
    """
    index = _cached_index(*version)
    hits = index.tree.query(figure, predicate="intersects")
    wanted = {index.zone_ids[hit] for hit in hits}
    in_force = ZoningMap.objects.filter(valid_from__lte=day).values("pk")[:1]
    zones = list(
        Zone.objects.filter(map=Subquery(in_force), pk__in={*wanted, *index.zone_ids[:1]}).select_related("map")
    )
    if not zones or (zones[0].map_id, zones[0].map.imported_at) != version:
        return None
    return [zone for zone in zones if zone.pk in wanted], index.tree.geometries[hits]


def locate(position: Position, day: date, error: float | None = None) -> Location:
    """Return a position's zones, and why they give no type of area if so. `error` is how many metres it may be off."""
    zones = nearby = zones_at(position, day)
    covered = bool(zones)
    if error:
        unit = shapely.Point(position.lon, position.lat).buffer(1)
        circle = affinity.scale(unit, error / position.metres_per_degree_east, error / METRES_PER_DEGREE)
        nearby, polygons = _zones_touching(circle, day)
        covered &= shapely.union_all(shapely.intersection(polygons, circle)).area >= COVERED * circle.area
    if not zones:
        doubt = Doubt.OUTSIDE if map_on(day) else Doubt.NO_MAP
    elif not all(zone.area_type for zone in zones):
        doubt = Doubt.UNCLASSIFIED
    elif not area_type_of(zones):
        doubt = Doubt.OVERLAP
    else:
        return Location(zones, nearby, covered, None if covered and area_type_of(nearby) else Doubt.BOUNDARY)
    return Location(zones, nearby, covered, doubt)


def area_type_of(zones: list[Zone]) -> str:
    """Return the area type, where the map gives exactly one."""
    types = {zone.area_type for zone in zones}
    return types.pop() if len(types) == 1 else ""


def shapes_within(south_west: Position, north_east: Position, day: date) -> list[tuple[Zone, Any]]:
    """Return each zone's polygons, cut to a rectangle."""
    if (zoning := map_on(day)) is None:
        return []
    index, zones = _cached_index(zoning.pk, zoning.imported_at), zoning.zones.in_bulk()
    window = shapely.box(south_west.lon, south_west.lat, north_east.lon, north_east.lat)
    return [
        (zones[index.zone_ids[hit]], part)
        for hit in sorted(index.tree.query(window, predicate="intersects"))
        for part in shapely.get_parts(index.tree.geometries[hit].intersection(window))
        if part.geom_type == "Polygon"
    ]
