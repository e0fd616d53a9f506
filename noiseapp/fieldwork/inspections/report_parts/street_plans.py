"""Works out a report's plans with streets, from the markers that a copy may show and the city's street files.

They are made when the report is issued, and are no part of its assessment. So a newer street file changes no hash.
"""

import logging
from collections.abc import Sequence
from datetime import date, datetime
from typing import NamedTuple

import shapely
from django.db import DatabaseError

from noiseapp.base.core import logs
from noiseapp.base.core.geometry import Position
from noiseapp.fieldwork.inspections.report_parts import surroundings
from noiseapp.fieldwork.inspections.report_parts.shapes import InspectionFacts, PointFacts
from noiseapp.fieldwork.inspections.report_parts.surroundings import Frame, Nearby
from noiseapp.lib.charts.street_plan.sheet import Sheet
from noiseapp.registers.streets.basemap import selectors as basemap

#: A frame's height over its width.
ASPECT = 0.58
#: Half of a frame's width, in metres. It grows by these steps until it shows a street corner.
REACHES = (75, 110, 160, 220)
#: Past this reach, markers that stand together also get a closer plan.
CLOSE_REACH = 250
MOST_CLOSER_PLANS = 2
_TOGETHER_METRES = 80
_MARGIN = 1.35

log = logging.getLogger(__name__)


class _Marker(NamedTuple):
    #: Empty for the source.
    label: str
    position: Position


class _Detail(NamedTuple):
    """What a copy's plans may show besides the streets."""

    single_buildings: bool
    #: The day of the zoning map. None shows no zone.
    zoned_on: date | None


def for_original(facts: InspectionFacts) -> list[Sheet]:
    """Return the plans of the restricted original, or none where the street files show nothing."""
    return _sheets(_markers(_source(facts), facts["points"]), _Detail(True, _zoning_day(facts)))


def for_public_copy(facts: InspectionFacts) -> list[Sheet]:
    """Return the plans of the public copy, which are worked out from no withheld position.

    They show no single building, house number or driveway, since a public point often stands at the complainant's door.
    With a withheld point they show no zone, since its type of area is public, and a zone may hold only a few homes.
    """
    points = [each for each in facts["points"] if not each["withheld"]]
    if not points:
        return []
    source = None if facts.get("source_withheld", True) else _source(facts)
    zoned_on = _zoning_day(facts) if points == facts["points"] else None
    return _sheets(_markers(source, points), _Detail(False, zoned_on))


def _source(facts: InspectionFacts) -> Position:
    return Position(facts["site"]["lat"], facts["site"]["lon"])


def _markers(source: Position | None, points: Sequence[PointFacts]) -> list[_Marker]:
    """Return the source and then the points. A point that is judged in two periods is given once."""
    places = {each["place_label"]: Position(each["lat"], each["lon"]) for each in points}
    return ([_Marker("", source)] if source else []) + [_Marker(*each) for each in places.items()]


def _zoning_day(facts: InspectionFacts) -> date:
    """Return the day whose zoning map judged the first point."""
    first = [each for each in facts["points"] if each["place_label"] == facts["points"][0]["place_label"]]
    starts = (reading["start"] for each in first for reading in each["readings"] if reading["sound"] == "total")
    return datetime.fromisoformat(min(starts, default=facts["adjusted_at"])).date()


def _sheets(markers: Sequence[_Marker], detail: _Detail) -> list[Sheet]:
    """Return a plan of all the markers, and closer ones if that is wide. A damaged street file gives none."""
    try:
        if not (sources := basemap.credits()):
            return []
        sheets = [_sheet(markers, markers, detail, sources)]
        if sheets[0]["reach"][0] > CLOSE_REACH:
            sheets += [_sheet(group, markers, detail, sources) for group in _groups(markers)[:MOST_CLOSER_PLANS]]
    except DatabaseError:  # the city's own database, whose transaction cannot go on
        raise
    except Exception as error:  # damaged bytes fail in SQLite, in unpacking or in Shapely, and must not stop a report
        log.error("A report's plan has no streets (%s). Load the street files again.", logs.kind(error))
        return []
    return sheets if any(each["credits"] for each in sheets) else []


def _groups(markers: Sequence[_Marker]) -> list[list[_Marker]]:
    """Return the markers that stand together: the source's group, and then the others from the largest."""
    groups: list[list[_Marker]] = []
    for marker in markers:
        near = (each for each in groups if each[0].position.distance_to(marker.position) <= _TOGETHER_METRES)
        if group := next(near, None):
            group.append(marker)
        else:
            groups.append([marker])
    return sorted(groups, key=lambda each: (bool(each[0].label), -len(each)))


def _sheet(framed: Sequence[_Marker], markers: Sequence[_Marker], detail: _Detail, sources: list[str]) -> Sheet:
    """Return the plan that is framed on some markers. It shows all the markers that fall within it."""
    positions = [each.position for each in framed]
    centre = Position(*((min(axis) + max(axis)) / 2 for axis in zip(*positions, strict=True)))
    least = round(max(_MARGIN * max(abs(x), abs(y) / ASPECT) for x, y in map(centre.offset_to, positions)))
    frames = [Frame(centre, reach, round(reach * ASPECT)) for reach in sorted({max(least, each) for each in REACHES})]
    nearby = surroundings.read(frames[-1])
    if not detail.single_buildings:
        nearby = surroundings.without_driveways(nearby)
    frame = _first_that_orients(frames, nearby)
    shown = {each.label: frame.metres(each.position) for each in markers if frame.holds(each.position)}
    ways, areas = surroundings.ways(nearby, frame), surroundings.land(nearby, frame)
    buildings, houses, numbers = (
        surroundings.buildings(nearby, frame, list(shown.values()))
        if detail.single_buildings
        else (surroundings.built_up(nearby, frame), [], [])
    )
    return {
        "reach": (frame.east, frame.north),
        "source": shown.pop("", None),
        "points": [(label, *spot) for label, spot in shown.items()],
        "zones": surroundings.zones(frame, detail.zoned_on) if detail.zoned_on else [],
        "areas": areas + buildings,
        "ways": ways,
        "houses": houses,
        "house_numbers": numbers,
        "credits": sources if ways or areas or buildings or houses else [],
    }


def _first_that_orients(frames: Sequence[Frame], nearby: Sequence[Nearby]) -> Frame:
    """Return the closest frame that shows a fair length of two named streets, or else of one."""
    streets = [each for each in nearby if each.kind in surroundings.ROADS and each.name]
    for wanted in (2, 1):
        for frame in frames:
            lengths = dict.fromkeys((each.name for each in streets), 0.0)
            for each in streets:
                lengths[each.name] += shapely.intersection(each.shape, frame.box(-frame.east / 10)).length
            if sum(length > frame.east / 2 for length in lengths.values()) >= wanted:
                return frame
    return frames[0]
