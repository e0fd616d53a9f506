"""The page on which a recording is looked at, listened to and marked."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from typing import Any

from django import template
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.safestring import SafeString, mark_safe
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.models import DamagedFileError
from noiseapp.fieldwork.inspections.analysis import Analysis, Hint, Selection, Stretch
from noiseapp.fieldwork.inspections.evidence import marks, tracks
from noiseapp.fieldwork.inspections.evidence.marks import Mark
from noiseapp.fieldwork.inspections.forms.marks import INTRUSIVE, MarkForm, StretchForm
from noiseapp.fieldwork.inspections.judging.verdict import judge
from noiseapp.fieldwork.inspections.models import Exclusion, Reading, Sound, Track
from noiseapp.fieldwork.inspections.spectrum_chart import DRAWN_BANDS, spectrum_figure
from noiseapp.lib.charts.timeline import Band, overview_chart, timeline_chart
from noiseapp.meterfiles import MeterFileError, audio
from noiseapp.oversight.privacy import shows
from noiseapp.staff.inspections.access import may_write, require_own
from noiseapp.staff.inspections.points import track_facts, way_back
from noiseapp.staff.inspections.viewport import Viewport, mark_name, whole_number
from noiseapp.staff.pages import attempt

#: How many buckets a chart has. Each keeps its highest level, so no peak is lost at any zoom.
BUCKETS = 700
OVERVIEW_BUCKETS = 250


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Track)
def page(request: StaffRequest, pk: int) -> HttpResponse:
    """Show a recording, and take its inspector's marks. A file that cannot be read gets a page that says why."""
    track = get_object_or_404(Track, pk=pk)
    if request.method == "POST" and (request.POST.get("action") != "show" or "undo" in request.POST):
        require_own(request, track.point.inspection)
        if not request.user.may(May.INSPECT):
            raise PermissionDenied
    try:
        return _page(request, Viewport.of(Analysis(track), request.GET))
    except (MeterFileError, DamagedFileError) as error:
        damaged = _("The stored file is damaged. Send it again.")
        problem = error.phrase.text(_) if isinstance(error, MeterFileError) else damaged
        title, writable = _("This recording cannot be shown"), may_write(request, track.point.inspection)
        back = way_back(request, track.point)
        context = {"title": title, "problem": problem, "back": back, "track": track, "writable": writable}
        return render(request, "staff/inspections/unreadable.html", context)


def _page(request: StaffRequest, port: Viewport) -> HttpResponse:
    analysis = port.analysis
    changing = _own_marks(analysis.track).get(port.changing)
    if request.method != "POST":
        initial = {name: getattr(changing, name, None) for name in ("position", "reason", "note")}
        form = MarkForm(analysis=analysis, initial=initial | port.times)
    elif "undo" in request.POST:
        return attempt(request, lambda: _act(request, port, {}), port.address)
    elif (form := MarkForm(request.POST, analysis=analysis)).is_valid():
        values = form.cleaned_data
        port = replace(port, selected=values["stretch"])
        if request.POST.get("action") == "show" and any(map(values.get, ("reason", "note", "position"))):
            port = port.showing(values["stretch"])  # a redirect would lose what was typed
        else:
            try:
                return redirect(_act(request, port, values))
            except ValidationError as refusal:
                form.add_error(None, refusal.messages)
    context = {"form": form, "changing": changing, **_chart_context(request, port), **_selection_context(port)}
    if request.method != "POST" and port.selected is None and request.GET.get("since"):
        context["bad_times"] = [*chain.from_iterable(StretchForm(request.GET, analysis=analysis).errors.values())][:1]
    return render(request, "staff/inspections/analysis.html", context)


def _chart_context(request: StaffRequest, port: Viewport) -> dict[str, Any]:
    """Return the page's context for the chart, the marks, the hints and the point's verdict."""
    analysis, track = port.analysis, port.analysis.track
    point, inspection = track.point, track.point.inspection
    judged = None if inspection.document else judge(inspection)  # a report's verdict is not worked out again
    periods = [each for each in judged.points if each.point == point] if judged else []
    results = [each.working["result"] for each in periods if each.working and each.verdict]
    limits = {each["limit"] for each in results if not point.is_room}
    marked: list[tuple[Mark, Stretch]] = [
        (each, analysis.between(each.started_at, each.ended_at)) for each in track.readings
    ]
    marked += analysis.exclusions
    hints = analysis.hints()
    bands = [Band(_kind(mark), *stretch) for mark, stretch in marked]
    bands += [Band("hint", *each.stretch, "◆" if each.name else "▼") for each in hints]
    limits.discard(None)  # exempt or banned
    limit = limits.pop() if len(limits) == 1 else None
    looking = replace(port, changing="")
    return {
        "port": port,
        "track": track,
        "about": track_facts(inspection, track),
        "sides": periods,
        "complete": judged and judged.assessment,
        "charts": _time_charts(port, bands, limit),
        "limit": limit,
        "marks": [_mark_row(looking, *each) for each in sorted(marked, key=lambda each: each[1])],
        "other_readings": point.readings.exclude(recording=track.recording_id).count(),
        "hints": [_hint_row(looking, each) for each in hints],
        "cancel": replace(looking, selected=None).address,
        "writable": may_write(request, inspection),
        "back": way_back(request, point),
    }


def _kind(mark: Mark) -> str:
    return mark.sound if isinstance(mark, Reading) else INTRUSIVE


def _hint_row(port: Viewport, hint: Hint) -> dict[str, Any]:
    start = port.analysis.moment(hint.stretch.start)
    return {"hint": hint, "start": start, "address": port.showing(hint.stretch).address}


def _mark_row(port: Viewport, mark: Mark, stretch: Stretch) -> dict[str, Any]:
    there = port.showing(stretch)
    return {
        "mark": mark,
        "kind": _kind(mark),
        "name": mark_name(mark),
        "rows_seconds": rows if (rows := port.analysis.seconds_touched(stretch)) > stretch.seconds + 1 else None,
        "own": not isinstance(mark, Exclusion) or mark.track_id == port.analysis.track.pk,
        "look": there.address,
        "change": replace(there, changing=mark_name(mark)).address,
    }


def _selection_context(port: Viewport) -> dict[str, Any]:
    """Return the page's context for the stretch that is selected, or else for the one in sight."""
    analysis, stretch = port.analysis, port.selected or port.view
    selection, sound = analysis.select(stretch), analysis.audible(stretch)
    context: dict[str, Any] = {"selection": selection, "spectrum": selection and _spectrum(selection)}
    if sound:
        track, there = sound
        context["audio"] = f"{reverse('staff:listen', args=[track.pk])}?left={there.start:.0f}&right={there.end:.0f}"
        context["audio_seconds"] = audio.LONGEST_CLIP_S if there.seconds > audio.LONGEST_CLIP_S else None
    if port.selected and analysis.track.recording.is_audio:
        context["narrow_tones"] = analysis.narrow_tones(stretch)
    return context


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Track)
def listen(request: StaffRequest, pk: int) -> HttpResponse:
    """Serve a clip of a WAV. It may hold voices, so only those who may have the restricted original hear it."""
    track = get_object_or_404(Track, pk=pk, recording__format="wav")
    try:
        analysis = Analysis(track)
        asked = Stretch(whole_number(request.GET, "left", 0), whole_number(request.GET, "right", analysis.whole.end))
        if (stretch := analysis.clipped(asked)).seconds <= 0:
            raise Http404
        return _in_ranges(analysis.clip(stretch), request.headers.get("Range", ""))
    except (MeterFileError, DamagedFileError):
        raise Http404 from None


def _in_ranges(sound: bytes, asked: str) -> HttpResponse:
    """Answer with the range of bytes that was asked for.

    Safari plays, and other browsers seek, only where they can ask for a part.
    """
    response = HttpResponse(sound, content_type="audio/wav", headers={"Accept-Ranges": "bytes"})
    if match := re.fullmatch(r"bytes=(\d{1,12})-(\d{0,12})", asked, re.ASCII):
        first, last = int(match[1]), min(int(match[2] or len(sound)), len(sound) - 1)
        if first <= last:
            response.status_code, response.content = 206, sound[first : last + 1]
            response.headers["Content-Range"] = f"bytes {first}-{last}/{len(sound)}"
    return response


def _own_marks(track: Track) -> dict[str, Mark]:
    """Return the track's readings and intrusive sounds, by the names that they have in an address."""
    own: list[Mark] = [*track.readings, *track.exclusions.all()]
    return {mark_name(each): each for each in own}


def _act(request: StaffRequest, port: Viewport, values: dict[str, Any]) -> str:
    """Do what the button that was pressed asks for, and return the address to go to next."""
    analysis, by, action = port.analysis, request.user, request.POST.get("action")
    track, done = analysis.track, replace(port, selected=None, changing="")
    if undo := request.POST.get("undo"):
        if undo == "tones":
            tracks.report_tones(track, [], analysis.origin, 0, by=by)
        elif mark := _own_marks(track).get(undo):
            marks.unmark(track, mark, by=by)
        return done.address
    if (stretch := port.selected) is None or action not in (*Sound.values, INTRUSIVE, "tones"):
        return (port.showing(stretch) if stretch else port).address
    start, end = map(analysis.moment, stretch)
    if action == "tones":
        if not (tones := track.recording.is_audio and analysis.narrow_tones(stretch)):
            raise ValidationError(_("The FFT finds no tone in this stretch."))
        tracks.report_tones(track, tones, start, stretch.seconds, by=by)
        return port.address
    instead = _own_marks(track).get(port.changing)
    if action == INTRUSIVE:
        marks.exclude(track, start, end, values["reason"], values["note"], by=by, instead=instead)
    else:
        marks.mark(track, str(action), start, end, by=by, position=values.get("position", 1), instead=instead)
    return done.address


def _time_charts(port: Viewport, bands: Sequence[Band], limit: float | None) -> dict[str, SafeString]:
    analysis = port.analysis
    traces = (analysis.trace(port.view, BUCKETS), analysis.trace(port.view, BUCKETS, maxima=True))
    selected = [Band("selected", *port.selected)] if port.selected else []
    plot = timeline_chart(
        *traces, [*bands, *selected], limit, view=port.view, origin=analysis.origin, description=_("Level over time")
    )
    strip = overview_chart(
        analysis.trace(analysis.whole, OVERVIEW_BUCKETS),
        [*bands, Band("in-sight", *port.view)],
        seconds=analysis.whole.end,
        description=_("The whole recording"),
    )
    return {"plot": mark_safe(plot), "strip": mark_safe(strip)}


def _spectrum(selection: Selection) -> SafeString | None:
    bands, tonal = selection.summary.bands, [float(each.band) for each in selection.tones]
    if bands.keys().isdisjoint(DRAWN_BANDS):
        return None
    return spectrum_figure(template.Context(), bands, {}, tonal, (_("This stretch"), ""))
