"""The page that shows where a point is, what was found there, and the working."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.judging.facts import reading_facts
from noiseapp.fieldwork.inspections.judging.missing import has_other_range
from noiseapp.fieldwork.inspections.judging.verdict import judge
from noiseapp.fieldwork.inspections.models import Inspection, Point, Track
from noiseapp.fieldwork.recordings import selectors as recordings
from noiseapp.oversight.privacy import shows
from noiseapp.staff.inspections.access import inspection_link, may_write
from noiseapp.staff.pages import Link, link


def point_link(point: Point) -> Link:
    return link(_("Point %(label)s") % {"label": point}, "point", point.pk)


def way_back(request: StaffRequest, point: Point) -> Link:
    """Return the link to a point: on the measuring screen for its inspector, and to its page for anyone else."""
    back = point_link(point)
    return back._replace(address=measuring_screen.of_point(point)) if may_write(request, point.inspection) else back


def track_facts(inspection: Inspection, track: Track) -> dict[str, Any]:
    """Return what the pages say of a track: its file, and whether that fits the visit's meter."""
    recording, meter = track.recording, inspection.meter
    return {
        "id": track.pk,
        "file": recordings.facts(recording),
        "marked": track.readings.exists(),
        "other_range": has_other_range(inspection, track),
        "serial": recording.serial or recording.parts[-1].serial,
        "other_meter": meter and recordings.names_other_meter(recording, meter.serial),
    }


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Point)
def detail(request: StaffRequest, pk: int) -> HttpResponse:
    point = get_object_or_404(Point, pk=pk)
    inspection = point.inspection
    if inspection.document:
        return redirect("staff:report", inspection.document.number)
    judged = judge(inspection)
    periods = [each for each in judged.points if each.point == point]
    context = {
        "inspection": inspection,
        "gaps": [gap.text for gap in judged.gaps if gap.point == point],
        "point": periods[0].facts,
        "sides": periods,
        "readings": [reading_facts(each) for each in point.readings.select_related("recording__file")],
        "tracks": [track_facts(inspection, each) for each in point.tracks.select_related("recording__file")],
        "deliveries": recordings.pending_uploads(point),
        "judged": judged,
        "writable": may_write(request, inspection),
        "measuring": measuring_screen.of_point(point),
        "back": inspection_link(inspection),
    }
    return render(request, "staff/inspections/point.html", context)
