"""Adds, changes and removes an open inspection's points."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.audit import services as audit
from noiseapp.core.records import copied, save_record
from noiseapp.inspections.models import Inspection, Placement, Point, Setting
from noiseapp.inspections.services import figures, lock_open
from noiseapp.inspections.situations import zoning_day
from noiseapp.places.addresses import key as address_key
from noiseapp.recordings import intake
from noiseapp.recordings.selectors import waiting
from noiseapp.zoning import addresses, selectors as zoning
from noiseapp.zoning.models import Address, Doubt

MOST_POINTS = 30
CLEAR_OF_WALLS_METRES: dict[str, float] = {Placement.GROUND: 2, Placement.FACADE: 1}  # 7.5.1 and 7.5.2
LOWEST_MICROPHONE_METRES = 1.2


@transaction.atomic
def add_point(inspection: Inspection, *, by: User, **values: Any) -> Point:
    """The same point sent twice is added once."""
    inspection = lock_open(inspection, by)
    typed = {name: value for name, value in values.items() if value or name not in ("area_type", "area_reason")}
    if same := inspection.points.filter(readings=None, tracks=None, **typed).first():
        return same
    last = inspection.points.aggregate(last=Max("number"))["last"] or 0
    if last >= MOST_POINTS:
        raise ValidationError(_("A visit holds at most %(most)s points. Start another one.") % {"most": MOST_POINTS})
    return _save(Point(inspection=inspection, number=last + 1), by, values)


@transaction.atomic
def change_point(point: Point, *, by: User, **values: Any) -> Point:
    return _save(lock_point(point, by), by, values)


def lock_point(point: Point, by: User) -> Point:
    found = lock_open(point.inspection, by).points.filter(pk=point.pk).first()
    if found is None:
        raise ValidationError(_("This point has been removed."))
    return found


def _save(point: Point, by: User, values: dict[str, Any]) -> Point:
    if values.get("placement", point.placement) != Placement.GROUND:
        values = values | {"setting": Setting.HOME}  # a façade or a room is always someone's
    save_record(point, values)
    location = zoning.locate(point.position, zoning_day(point.inspection, point), point.position_error)
    if location.doubt == Doubt.NO_MAP:
        _share_with_address(point, by)
    if refusals := _refusals(point, location):
        raise ValidationError(refusals)
    audit.record("point.saved", point, by=by, **figures(values))
    return point


def _is_cramped(point: Point) -> bool:
    if point.wall_distance is None or point.height is None:
        return False
    return point.wall_distance < CLEAR_OF_WALLS_METRES[point.placement] or point.height < LOWEST_MICROPHONE_METRES


def _refusals(point: Point, location: zoning.Location) -> dict[str, str]:
    refusals = {}
    if _is_cramped(point) and not point.placement_note:
        refusals["placement_note"] = _(
            "The microphone is too near a wall or the ground. Say why it had to stand there."
        )
    if not location.doubt:
        if point.area_type not in ("", location.area_type):
            refusals["area_type"] = _(
                "The zoning map gives another type of area here, and the map decides. Clear this field."
            )
    elif not point.area_type or not location.allows(point.area_type):
        nearby = "; ".join(f"{zone.code} ({zone.get_area_type_display() or '—'})" for zone in location.nearby[:8])
        cure = _("Check the position, or choose the type yourself.")
        cure += " " + _("Zones here: %(zones)s.") % {"zones": nearby} if nearby else ""
        refusals["area_type"] = f"{location.doubt.label} {cure}"
    elif not point.area_reason:
        refusals["area_reason"] = _("Say why this type of area applies. The report will state it.")
    return refusals


def _share_with_address(point: Point, by: User) -> None:
    """With no map, an address keeps the first choice that was made there, and lends it to later points."""
    if not (key := address_key(point.description)):
        return
    saved = addresses.saved_at(key, point.position)
    if saved and not point.area_type:
        save_record(point, {"area_type": saved.area_type, "area_reason": saved.reason})
    elif not saved and point.area_type and point.area_reason:
        values = {"address": point.description, "key": key, "reason": point.area_reason}
        addresses.save(Address(), by=by, **values, **copied(point, "lat lon area_type"))


@transaction.atomic
def remove_point(point: Point, *, by: User) -> None:
    point = lock_point(point, by)
    audit.record("point.removed", point, by=by, levels=[each.laeq for each in point.readings.all()])
    later = list(point.inspection.points.filter(number__gt=point.number))
    for delivery in waiting(point):  # afterwards, as a worker locks a delivery before the inspection
        transaction.on_commit(partial(intake.discard, delivery))
    point.delete()
    for each in later:
        save_record(each, {"number": each.number - 1})
