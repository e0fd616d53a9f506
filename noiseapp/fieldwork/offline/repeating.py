"""Brings back a site's last visit as values for the forms: where the microphone stood, and what the source is.

Nothing that was measured, heard or attested on that night comes back, since it is evidence of that night alone.
"""

from collections.abc import Iterable
from typing import Any

from django.utils import timezone

from complaints import mentions
from complaints.models import Contact
from noiseapp.base.core.formatting import day, plain_number
from noiseapp.documents.assessments.models import PENAL, Verdict
from noiseapp.fieldwork.inspections.before_after import Outcome, outcomes
from noiseapp.fieldwork.inspections.forms.points import FORMS
from noiseapp.fieldwork.inspections.models import Inspection, Objective, Point, Setting
from noiseapp.registers.zoning import selectors as zoning

_SOURCE = ("source_kind", "source_description", "source_height", "method")
_PLACE = (
    *("setting", "description", "lat", "lon", "position_error", "floor", "height", "wall_distance", "placement_note"),
    *("transmission", "equipment_reason", "area_m2", "furnished", "positions"),
    *("reverberation_index", "reverberation_basis"),
)
_AREA = ("area_type", "area_reason")


def brought_back(visit: Inspection, complainants: list[Contact], *, with_homes: bool) -> dict[str, Any]:
    """Return a stop's `last`.

    Unless `with_homes`, it has only the points whose positions the public copy gives, and no text that names one of
    the `complainants`. The source's description then stays out if any point does, as it may say where that point is.
    """
    assert visit.document
    assessment = visit.document.assessment
    latest = {each.point["place_label"]: each for each in outcomes(assessment)}
    hidden = set() if with_homes else {label for label, each in latest.items() if each.point["withheld"]}
    unsafe = [] if with_homes else complainants
    source = _values(visit, _SOURCE, unsafe)
    if hidden:
        source.pop("source_description", None)
    if assessment.verdict in PENAL:
        source["objective"] = Objective.FOLLOW_UP
    shown = [each for each in visit.points.all() if str(each) in latest.keys() - hidden]
    return {
        "on": day(visit.adjusted_at),
        "number": visit.document.number,
        "verdict": str(Verdict(assessment.verdict).label),
        "source": {"values": source},
        "points": [_point(each, latest[str(each)], unsafe) for each in shown],
        "withheld": len(hidden),
    }


def _point(point: Point, outcome: Outcome, unsafe: list[Contact]) -> dict[str, Any]:
    names = [*_PLACE, *(_AREA if _area_is_still_asked(point) else ())]
    values = _values(point, (each for each in names if each in FORMS[point.placement].base_fields), unsafe)
    if outcome.point["withheld"] and "setting" in values:  # the home beside it may not be measured again
        values["setting"] = Setting.HOME
    return {
        "part": point.placement,
        "values": values,
        "level": outcome.level_text,
        "limit": outcome.limit_text,
    }


def _area_is_still_asked(point: Point) -> bool:
    """Return whether the inspector chose the type of area, and today's map leaves that choice open too."""
    if not point.area_type:
        return False
    location = zoning.locate(point.position, timezone.localdate(), point.position_error)
    return bool(location.doubt) and location.allows(point.area_type)


def _values(record: object, names: Iterable[str], unsafe: list[Contact]) -> dict[str, str]:
    """Return a record's fields as they would be typed, without the empty ones and those that name these people."""
    held = {name: getattr(record, name) for name in names}
    return {
        name: plain_number(value) if isinstance(value, float) else str(value)
        for name, value in held.items()
        if value not in (None, "") and not (isinstance(value, str) and mentions.find(value, unsafe))
    }
