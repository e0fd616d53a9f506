"""Finds what an inspection still lacks, or has to put right, before it can have a verdict."""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from django.utils.translation import gettext as _

from evaluation import calculate
from evaluation.decibels import difference, energy_mean
from evaluation.nbr10151.rating import DISTINCT_FROM
from noiseapp.base.core.models import City
from noiseapp.documents.reports.selectors import missing_for_signing
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.judging.evaluation_requests import lacks_reverberation
from noiseapp.fieldwork.inspections.judging.periods import JudgedPeriod
from noiseapp.fieldwork.inspections.models import Inspection, Method, Point, Sound, Track
from noiseapp.fieldwork.inspections.overlaps import measured_at_once
from noiseapp.fieldwork.recordings.models import Delivery
from noiseapp.fieldwork.recordings.selectors import pending_uploads


class Missing(NamedTuple):
    """Something without which there is no verdict. `step` is where it is fixed, or empty if the inspector cannot."""

    step: str
    text: str
    point: Point | None = None
    #: Names a fault in its readings that nothing else at the point would show.
    fault: str = ""

    def address(self, inspection: Inspection) -> str:
        """Return the address at which the inspector can fix this, or an empty string."""
        if self.point:
            return measuring_screen.of_point(self.point, editing=self.step == "point")
        return measuring_screen.of_visit(inspection.pk, self.step) if self.step else ""


def find_missing(inspection: Inspection, periods: list[JudgedPeriod], city: City) -> Iterator[Missing]:
    """Yield everything that is missing, in the order of the visit's steps."""
    site = inspection.site
    if not site.confirmed or site.position is None:
        yield Missing("site", _("Confirm the name, address and position of the site."))
    if inspection.meter is None:
        yield Missing("instruments", _("Choose the instruments and record the adjustment."))
    if not inspection.precipitation:
        yield Missing("weather", _("Record the weather and the windscreen."))
    if not inspection.method:
        yield Missing("source", _("Describe the source and choose the method."))
    if not periods:
        yield Missing("points", _("Add a measuring point."))
    yield from dict.fromkeys(gap for period in periods for gap in _missing_at_point(inspection, period))
    for one, other in dict.fromkeys(measured_at_once(inspection)):
        message = _("Files at %(one)s and %(other)s cover the same time. Correct a clock, or remove one reading.")
        yield Missing("readings", message % {"one": one, "other": other}, other, "overlap")
    if inspection.checked_at is None:
        yield Missing("check", _("Record the final check with the calibrator."))
    yield from (Missing("", text) for text in missing_for_signing(inspection.inspector, city))


def _missing_at_point(inspection: Inspection, period: JudgedPeriod) -> Iterator[Missing]:
    point, label = period.point, {"point": period.point}
    if not period.area_type:
        yield Missing("point", _("Choose the type of area at %(point)s: the map does not give it.") % label, point)
    if lacks_reverberation(inspection, point):
        message = _("The detailed method needs the reverberation time at %(point)s, or k from ISO 10052 (9.6.2).")
        yield Missing("point", message % label, point)
    if point.is_room and (point.positions_kept is None or not point.positions):
        message = _(
            "Describe the microphone's positions at %(point)s, and say whether they keep the distances (7.5.3)."
        )
        yield Missing("point", message % label, point)
    yield from _missing_readings(inspection, period)


def _missing_readings(inspection: Inspection, period: JudgedPeriod) -> Iterator[Missing]:
    point, label = period.point, {"point": period.point}
    if pending_uploads(point).exclude(status=Delivery.Status.STOPPED).exists():
        yield Missing("readings", _("A file at %(point)s is still being read, or waits for an answer.") % label, point)
    if any(has_other_range(inspection, each) and each.readings.exists() for each in point.tracks.all()):
        yield Missing("readings", _("Apply the meter's useful range to the files at %(point)s (5.1).") % label, point)
    if any(one.clashes(other) for one, other in combinations(point.readings.all(), 2)):
        message = _("Two readings at %(point)s cover the same time. Remove or correct one.")
        yield Missing("readings", message % label, point, "overlap")
    if point.by_nc_curves and not all(period.levels(sound) for sound in Sound):
        yield Missing(
            "readings", _("Record the spectra of the total and the residual sound at %(point)s.") % label, point
        )
    elif not period.levels(Sound.TOTAL):
        yield Missing("readings", _("Record the LAeq of the total sound at %(point)s.") % label, point)
    if must_type_lafmax(inspection, period):
        message = _("The detailed method needs LAFmax (8.2). Add it to a reading of the total sound at %(point)s.")
        yield Missing("readings", message % label, point, "lafmax")
    if looks_swapped(period):
        message = _("At %(point)s the residual sound is louder than the total. Swap them, or say why that is right.")
        yield Missing("readings", message % label, point, "swapped")


def lacks_lafmax(inspection: Inspection, period: JudgedPeriod) -> bool:
    """Return whether the detailed method needs an LAFmax here (8.2), and none was recorded."""
    totals = period.levels(Sound.TOTAL)
    needed = inspection.method == Method.DETAILED and not period.point.by_nc_curves and bool(totals)
    return needed and period.point.impulse_lafmax is None and all(each.lafmax is None for each in totals)


def must_type_lafmax(inspection: Inspection, period: JudgedPeriod) -> bool:
    """Return whether a missing LAFmax blocks the report until the inspector types it.

    It does not where every total comes from a file that has none. Nor does it in a correction, where a figure that
    nobody noted could only be made up.
    """
    typed = any(each.recording_id is None for each in period.levels(Sound.TOTAL))
    return typed and inspection.corrects_id is None and lacks_lafmax(inspection, period)


def useful_range(inspection: Inspection) -> tuple[float, float] | None:
    """Return the useful range of the visit's meter in dB, if it is known."""
    return inspection.meter.useful_range if inspection.meter else None


def has_other_range(inspection: Inspection, track: Track) -> bool:
    """Return whether a file was read with another useful range than the visit's meter has.

    That happens when the meter is chosen, or its range is changed, after the file was read.
    """
    return tuple(track.recording.choices.get("useful_range", ())) != (useful_range(inspection) or ())


def residual_is_louder(period: JudgedPeriod) -> bool:
    """Return whether the residual sound is so much louder than the total that, swapped, they could show an excess."""
    if not all(period.levels(sound) for sound in Sound):
        return False
    if period.point.by_nc_curves:
        return _over_curve(period, Sound.RESIDUAL, Sound.TOTAL) and not _over_curve(period, Sound.TOTAL, Sound.RESIDUAL)
    residual, total = (energy_mean(period.position_levels(sound)) for sound in (Sound.RESIDUAL, Sound.TOTAL))
    return difference(residual, total) >= DISTINCT_FROM


def looks_swapped(period: JudgedPeriod) -> bool:
    """Return whether the residual sound is louder than the total, and the inspector has not said why.

    Stopping a source cannot make a place louder, so the two were probably recorded the wrong way round.
    """
    return not period.point.louder_residual_reason and residual_is_louder(period)


def _over_curve(period: JudgedPeriod, total: Sound, residual: Sound) -> bool:
    """Return whether the NC curves find an excess, with these sounds taken as the total and the residual."""
    request: dict[str, object] = {"kind": "nbr10151_indoor_structure", "room": {"area_m2": period.point.area_m2}}
    for name, sound in (("total", total), ("residual", residual)):
        request[name] = [{"bands": bands} for bands in period.position_octaves(sound)]
    return bool(calculate(request)["verdict"] == "exceeds")
