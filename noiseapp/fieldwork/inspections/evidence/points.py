"""Adds, changes and removes an open inspection's points."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Max
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.base.files import services as files
from noiseapp.fieldwork.inspections.distances import CRAMPED
from noiseapp.fieldwork.inspections.judging.periods import zoning_day
from noiseapp.fieldwork.inspections.models import Inspection, Placement, Point, Setting
from noiseapp.fieldwork.inspections.saved_addresses import saved_address
from noiseapp.fieldwork.inspections.services import audited_figures, lock_open
from noiseapp.fieldwork.recordings import intake
from noiseapp.fieldwork.recordings.selectors import pending_uploads
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import Doubt

MOST_POINTS = 30


@transaction.atomic
def add_point(inspection: Inspection, *, by: User, **values: Any) -> Point:
    """Add a point to an open inspection. The same point sent twice is added once."""
    inspection = lock_open(inspection, by)
    if same := inspection.points.filter(readings=None, tracks=None, **values).first():
        return same
    last = inspection.points.aggregate(last=Max("number"))["last"] or 0
    if last >= MOST_POINTS:
        raise ValidationError(_("A visit holds at most %(most)s points. Start another one.") % {"most": MOST_POINTS})
    return _save(Point(inspection=inspection, number=last + 1), by, values)


@transaction.atomic
def change_point(point: Point, *, by: User, **values: Any) -> Point:
    return _save(lock_point(point, by), by, values)


def lock_point(point: Point, by: User) -> Point:
    """Lock the point's open inspection and reload the point, refusing one that was removed."""
    current = lock_open(point.inspection, by).points.filter(pk=point.pk).first()
    if current is None:
        raise ValidationError(_("This point has been removed."))
    return current


def _save(point: Point, by: User, values: dict[str, Any]) -> Point:
    if values.get("placement", point.placement) != Placement.GROUND:
        values = values | {"setting": Setting.HOME}  # a façade or a room is always someone's
    save_record(point, values)
    if refusals := _refusals(point):
        raise ValidationError(refusals)
    audit.record("point.saved", point, by=by, **audited_figures(values))
    return point


def _refusals(point: Point) -> dict[str, str]:
    """Return, by field, what is wrong with a point's placement or its type of area."""
    refusals = {each.field: each.message for each in CRAMPED[point.placement] if each.holds(vars(point))}
    location = zoning.locate(point.position, zoning_day(point.inspection, point), point.position_error)
    saved = saved_address(point) if location.doubt == Doubt.NO_MAP else None
    if saved and not point.area_type:
        message = _("This address is saved as “%(type)s”. Choose that, or choose another type and say why.")
        refusals["area_type"] = message % {"type": saved.get_area_type_display()}
    elif not location.doubt:
        if point.area_type not in ("", location.area_type):
            refusals["area_type"] = _(
                "The zoning map gives another type of area here, and the map decides. Clear this field."
            )
    elif not point.area_type or not location.allows(point.area_type):
        nearby = "; ".join(f"{zone.code} ({zone.get_area_type_display() or '—'})" for zone in location.nearby[:8])
        cure = _("Check the position, or choose the type yourself.")
        cure += " " + _("Zones here: %(zones)s.") % {"zones": nearby} if nearby else ""
        refusals["area_type"] = f"{location.doubt.label} {cure}"
    elif not point.area_reason and not (saved and saved.area_type == point.area_type):
        refusals["area_reason"] = _("Say why this type of area applies. The report will state it.")
    return refusals


@transaction.atomic
def remove_point(point: Point, *, by: User) -> None:
    """Remove a point with its readings and waiting uploads, and renumber the points after it."""
    point = lock_point(point, by)
    audit.record("point.removed", point, by=by, levels=[each.laeq for each in point.readings.all()])
    later = list(point.inspection.points.filter(number__gt=point.number))
    for delivery in pending_uploads(point):  # afterwards, as a worker locks a delivery before the inspection
        transaction.on_commit(partial(intake.discard, delivery))
    photos = [each.photo for each in point.readings.all() if each.photo]
    point.delete()
    for photo in photos:
        files.release(photo)
    for each in later:
        save_record(each, {"number": each.number - 1})
