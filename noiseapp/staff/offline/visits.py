"""The view of a stored visit, from which the measuring screen goes on with it."""

from collections.abc import Iterator
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.gzip import gzip_page

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import clock, duration, level, plain_number
from noiseapp.documents.assessments.labels import finding_text
from noiseapp.fieldwork.inspections.judging import pauses
from noiseapp.fieldwork.inspections.judging.verdict import PointVerdict, VisitVerdict, judge
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Point, Reading, Sound
from noiseapp.fieldwork.recordings.models import Delivery
from noiseapp.fieldwork.recordings.selectors import pending_uploads
from noiseapp.oversight.privacy import shows
from noiseapp.registers.zoning.models import Period
from noiseapp.staff.inspections.access import require_own
from noiseapp.staff.inspections.points import track_facts
from noiseapp.staff.offline import stops, stored
from noiseapp.staff.offline.parts import EXTRAS, STEPS

_SETTLED = ("acceptable", "exempt")
#: The findings that more measuring at the same point takes away.
_NOT_DONE_YET = {
    *("residual_required", "spectrum_required", "impulse_required", "detailed_data_required"),
    *("too_few_readings", "too_few_points"),
}


@requires(May.INSPECT)
@shows.home_measurements(of=Inspection)
@gzip_page
def view(request: StaffRequest, pk: int) -> HttpResponse:
    """Send one of the inspector's own visits. One that has ended comes without what was recorded."""
    inspection = get_object_or_404(Inspection.objects.select_related("case__site", "inspector", "corrects"), pk=pk)
    require_own(request, inspection)
    shown = {
        "owner": request.user.pk,
        "inspection": pk,
        "case": inspection.case_id,
        "status": inspection.status,
        "writable": inspection.is_open,
        "correcting": inspection.corrects.number if inspection.corrects else "",
        "resumed": pauses.is_resumed(inspection),
        "address": reverse("staff:inspection", args=[pk]),
        "stop": stops.stop(request, inspection.case),
    }
    if not inspection.is_open:
        faults: dict[str, list[str]] = {"instruments": [], "weather": [], "check": []}
        return JsonResponse(
            shown | {"entries": [], "gaps": [], "faults": faults, "pending": False, "banner": "", "points": {}}
        )
    return JsonResponse(shown | _Drawing(request, inspection).contents())


class _Drawing:
    """Draws what an open visit holds, and how it stands, under the keys that phones gave."""

    def __init__(self, request: StaffRequest, inspection: Inspection) -> None:
        self.request, self.inspection = request, inspection
        self.judged: VisitVerdict = judge(inspection)
        self.keys = {name: key for key, name in reversed(stored.names_by_key(inspection).items())}
        self.points: dict[Point, list[PointVerdict]] = {}
        for side in self.judged.points:
            self.points.setdefault(side.point, []).append(side)

    def contents(self) -> dict[str, Any]:
        judged, waiting = self.judged, {each: list(pending_uploads(each)) for each in self.points}
        return {
            "entries": list(self._entries()),
            "gaps": [
                {"step": gap.step, "text": str(gap.text), "point": self._key(gap.point), "fault": gap.fault}
                for gap in judged.gaps
            ],
            "faults": {step: [finding_text(each) for each in found] for step, found in judged.faults.items()},
            "pending": any(each.status == Delivery.Status.READING for own in waiting.values() for each in own),
            "banner": self._html("staff/inspections/review_state.html"),
            "points": {self._key(each): self._point(each, waiting[each]) for each in self.points},
        }

    def _key(self, record: stored.Record | None) -> str:
        return self.keys.get(name := stored.name_of(record), name) if record else ""

    def _entries(self) -> Iterator[dict[str, Any]]:
        inspection = self.inspection
        for part in STEPS:
            if (step := stored.of_step(inspection, part)) and (part != "site" or inspection.site.position):
                yield _entry(part, step)
        for point in self.points:
            yield self._record(point)
            parent = self._key(point)
            yield from (self._record(each, parent) for each in point.readings.all())
            for part in EXTRAS:
                if extra := stored.of_extra(point, part):
                    yield _entry(f"{parent}-{part}", extra, parent=parent)
        yield from map(self._record, inspection.photos.all())

    def _record(self, record: Point | Reading | Photo, parent: str = "") -> dict[str, Any]:
        more = {"parent": parent, "record": stored.name_of(record)}
        if isinstance(record, Point):
            more["version"] = stored.version_with_readings(record)
        elif isinstance(record, Photo):
            more["photo"] = reverse("staff:photo", args=[record.pk])
        elif isinstance(record, Reading) and record.photo_id:  # a new picture gets a new address
            more["photo"] = reverse("staff:reading_file", args=[record.pk]) + f"?{record.photo_id}"
        elif isinstance(record, Reading) and record.recording:
            levels = _("Spectrum") if record.laeq is None else f"{level(record.laeq)} dB"
            words = (levels, clock(record.started_at), duration(record.seconds), record.recording.name)
            more["summary"] = " · ".join(words)
        return _entry(self._key(record), stored.of_record(record), **more)

    def _point(self, point: Point, deliveries: list[Delivery]) -> dict[str, Any]:
        sides = self.points[point]
        tracks = [track_facts(self.inspection, each) for each in point.tracks.select_related("recording__file")]
        html = self._html(
            "staff/offline/point.html",
            pk=point.pk,
            sides=[{"side": each, "verdict": self._verdict(each)} for each in sides],
            faults=[gap.text for gap in self.judged.gaps if gap.point == point and gap.fault == "overlap"],
            tracks=tracks,
            deliveries=deliveries,
        )
        return {
            "label": str(point),
            "limit": " / ".join(filter(None, map(_limit, sides))),
            "settled": all(each.verdict in _SETTLED for each in sides),
            "tracks": len(tracks),
            "html": html,
        }

    def _verdict(self, side: PointVerdict) -> str:
        """Return the verdict to show, or an empty string while going on with the visit may yet give a better one."""
        if side.verdict not in ("inconclusive", "invalid"):
            return side.verdict
        readings, checked_at = side.point.readings.all(), self.inspection.checked_at
        codes = {each["code"] for each in side.findings}
        awaits_residual = side.verdict == "inconclusive" and all(each.sound == Sound.TOTAL for each in readings)
        awaits_check = checked_at and any(each.ended_at > checked_at for each in readings)
        unfinished = codes & _NOT_DONE_YET or awaits_residual or (awaits_check and codes == {"outside_field_checks"})
        return "" if unfinished else side.verdict

    def _html(self, template: str, **context: Any) -> str:
        context |= {"inspection": self.inspection, "judged": self.judged, "writable": True}
        return render_to_string(template, context, self.request).strip()


def _entry(key: str, held: stored.Stored, **more: str) -> dict[str, Any]:
    entry = {"key": key, "part": held.part, "values": held.typed, "version": held.version}
    return entry | dict.fromkeys(("parent", "record", "photo", "summary"), "") | more


def _limit(side: PointVerdict) -> str:
    """Return a point's limit in a few words, or an empty string until its total sound tells the period."""
    working = side.working
    if working is None or (limit := working["result"].get("limit")) is None:
        return ""
    rule = law["rule"] if (law := side.facts["law"]) else None
    period = Period(working["period"]["period"]).label.lower()
    return f"{plain_number(limit)} dB ({period}) · {rule['citation'] if rule else 'ABNT NBR 10151'}"
