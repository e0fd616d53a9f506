"""Works out the report's plan of the source, the points and the zones, in metres.

It is a fact of the assessment, and is drawn where `street_plans` has no streets to show.
"""

from collections.abc import Sequence
from datetime import date
from typing import Any

from shapely import box

from noiseapp.base.core.geometry import Position
from noiseapp.fieldwork.inspections.report_parts.shapes import Plan, PointFacts
from noiseapp.lib.charts.plan import ASPECT
from noiseapp.registers.zoning import selectors as zoning

SMALLEST_REACH = 40
MARGIN = 1.5


def plan(source: Position | None, points: Sequence[PointFacts], day: date) -> Plan | None:
    """Return the plan of these points and the source, with the zones of that day, or None if there is no point.

    The frame depends only on what the plan shows, so it gives no hint of a position that is withheld.
    """
    if not points:
        return None
    shown = [Position(each["lat"], each["lon"]) for each in points] + ([source] if source else [])
    centre = Position(*((min(axis) + max(axis)) / 2 for axis in zip(*shown, strict=True)))
    offsets = [centre.offset_to(each) for each in shown]
    reach = round(max(SMALLEST_REACH, *(MARGIN * max(abs(x), abs(y) / ASPECT) for x, y in offsets)))

    def metres(lon: float, lat: float) -> tuple[float, float]:
        east, north = centre.offset_to(Position(lat, lon))
        return round(east, 1), round(north, 1)

    places = {each["place_label"]: each for each in points}  # a point judged in two periods is drawn once
    corners = centre.moved(-reach, -reach * ASPECT), centre.moved(reach, reach * ASPECT)
    return {
        "reach": reach,
        "source": metres(source.lon, source.lat) if source else None,
        "points": [(label, *metres(each["lon"], each["lat"])) for label, each in places.items()],
        "zones": [
            {
                "label": (zone.code, *metres(*_label_position(shape))),
                "rings": [[metres(*corner) for corner in ring.coords] for ring in (shape.exterior, *shape.interiors)],
            }
            for zone, shape in zoning.shapes_within(*corners, day)
        ],
    }


def _label_position(shape: Any) -> tuple[float, float]:
    """Return a spot for a zone's label: inside the shape and near its top, away from the markers in the middle."""
    west, south, east, north = shape.bounds
    spot = shape.intersection(box(west, north - (north - south) / 5, east, north)).representative_point()
    return spot.x, spot.y
