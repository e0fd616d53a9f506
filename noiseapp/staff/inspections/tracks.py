"""The pages that correct a track's clock, apply the meter's useful range to it, and remove it."""

from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext, gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import clock, day
from noiseapp.base.forms.common import values_of
from noiseapp.fieldwork.inspections.evidence import tracks, uploads
from noiseapp.fieldwork.inspections.forms.readings import (
    ClockForm,
)
from noiseapp.fieldwork.inspections.models import Reading, Track
from noiseapp.oversight.privacy import shows
from noiseapp.staff.inspections.access import require_own
from noiseapp.staff.inspections.points import point_link, way_back
from noiseapp.staff.pages import IN_VISIT, Link, attempt, confirmation, editor, link
from noiseapp.staff.recordings.views import next_address


@requires(May.INSPECT)
@shows.home_measurements(of=Reading)
def correct_reading_clock(request: StaffRequest, pk: int) -> HttpResponse:
    """Correct the clock of the file that a reading came from. A file's levels cannot be edited."""
    reading = get_object_or_404(Reading, pk=pk)
    require_own(request, reading.point.inspection)
    if reading.recording_id is None:
        raise Http404
    return _clock_editor(request, reading, way_back(request, reading.point))


def _clock_editor(request: StaffRequest, reading: Reading | Track, back: Link) -> HttpResponse:
    def save(values: dict[str, Any]) -> None:
        tracks.correct_clock(reading, values["started_at"], by=request.user)

    intro = _(
        "By the meter's clock it started on %(day)s at %(time)s. "
        "A correction also moves this visit's other files of that day, and the report states it."
    ) % {"day": day(reading.started_on_meter), "time": clock(reading.started_on_meter)}
    title = _("Correct the meter's clock")
    initial = values_of(reading, ClockForm)
    return editor(request, ClockForm, save, title=title, intro=intro, back=back, frame=IN_VISIT, initial=initial)


def _own_track(request: StaffRequest, pk: int) -> Track:
    track = get_object_or_404(Track, pk=pk)
    require_own(request, track.point.inspection)
    return track


@requires(May.INSPECT)
@shows.home_measurements(of=Track)
def correct_clock(request: StaffRequest, pk: int) -> HttpResponse:
    track = _own_track(request, pk)
    return _clock_editor(request, track, link(_("Analysis"), "analysis", track.pk))


@requires(May.INSPECT)
@require_POST
@shows.home_measurements(of=Track)
def apply_range(request: StaffRequest, pk: int) -> HttpResponse:
    """Read a track's files again with the useful range of the visit's meter."""
    track = _own_track(request, pk)

    def read_again() -> str:
        return next_address(uploads.read_again(track, asking=False, by=request.user))

    # The measuring screen shows no messages from the server, so a refusal goes to the point's page.
    return attempt(request, read_again, point_link(track.point).address)


@requires(May.INSPECT)
@shows.home_measurements(of=Track)
def remove_track(request: StaffRequest, pk: int) -> HttpResponse:
    track = _own_track(request, pk)
    intro = gettext("Its marks and their readings go with it.")
    own = set(track.exclusions.values_list("pk", flat=True))
    others = track.point.readings.exclude(recording=track.recording_id)
    if any(part["id"] in own for reading in others for part in reading.excluded):
        intro += " " + gettext(
            "Its intrusive sounds then count again in the point's other files, which may change the verdict."
        )
    return confirmation(
        request,
        lambda: tracks.remove_track(track, by=request.user),
        title=_("Remove %(name)s?") % {"name": track.recording.name},
        intro=intro,
        back=way_back(request, track.point),
        frame=IN_VISIT,
    )
