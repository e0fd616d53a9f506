"""Adds, changes and removes a point's readings."""

from collections.abc import Sequence
from datetime import datetime, time
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import QuerySet
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.models import City
from noiseapp.base.core.records import save_record
from noiseapp.base.files import services as files
from noiseapp.base.forms.fields import LOUDEST_READING
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.inspections.evidence.points import lock_point
from noiseapp.fieldwork.inspections.judging.missing import looks_swapped
from noiseapp.fieldwork.inspections.judging.periods import judged_periods
from noiseapp.fieldwork.inspections.models import Point, Reading, Sound, Track
from noiseapp.fieldwork.inspections.overlaps import is_new
from noiseapp.fieldwork.inspections.services import LONGEST_SERIES, audited_figures
from noiseapp.fieldwork.inspections.stretches import exclusions_at, has_levels, measure, times_of_day
from noiseapp.fieldwork.recordings import cache, clocks, services as recordings
from noiseapp.fieldwork.recordings.models import Recording
from noiseapp.fieldwork.recordings.windows import extent, require_rows
from noiseapp.lib.phrases import PhraseError

MOST_READINGS = 100


@transaction.atomic
def save_typed(
    reading: Reading, *, by: User, photo: bytes | None = None, remove_photo: bool = False, **values: Any
) -> Reading:
    """Add or change a typed reading. The same reading sent twice is added once."""
    picture = None if photo is None else photos.cleaned(photo)
    point = lock_point(reading.point, by)
    if reading.pk is None:
        if same := point.readings.filter(sound=reading.sound, **values).first():
            return _with_photo(same, picture, by) if picture else same
        _check_count(point)
    else:
        reading = _current(point, reading)
    save_record(reading, values | {"span": values["seconds"]})
    if any(reading.clashes(other) for other in point.readings.exclude(pk=reading.pk)):
        message = _("Another reading of this point covers that time. Correct the start, or edit or remove that one.")
        raise ValidationError({"started_at": message})
    audit.record("reading.saved", reading, by=by, **audited_figures(values))
    return _with_photo(reading, picture, by) if picture or remove_photo else reading


@transaction.atomic
def swap_sounds(point: Point, *, by: User) -> None:
    """Exchange a point's total and residual readings where they look swapped. A second call changes nothing."""
    point = lock_point(point, by)
    swapped = [
        period
        for period in judged_periods(point.inspection, City.current())
        if period.point == point and looks_swapped(period)
    ]
    for reading in point.readings.filter(pk__in=[each.pk for period in swapped for each in period.readings]):
        _swap(reading, by)


@transaction.atomic
def set_sound(reading: Reading, sound: str, *, by: User) -> None:
    """Make a reading the total or the residual sound, with its level and time as they are."""
    if (reading := _current(lock_point(reading.point, by), reading)).sound != sound:
        _swap(reading, by)


def _swap(reading: Reading, by: User) -> None:
    save_record(reading, {"sound": Sound.RESIDUAL if reading.sound == Sound.TOTAL else Sound.TOTAL})
    audit.record("reading.saved", reading, by=by, sound=reading.sound, laeq=reading.laeq, swapped=True)


@transaction.atomic
def set_photo(reading: Reading, photo: bytes | None, *, by: User) -> Reading:
    """Replace a reading's photo of the display. None removes it."""
    picture = None if photo is None else photos.cleaned(photo)
    return _with_photo(_current(lock_point(reading.point, by), reading), picture, by)


def _current(point: Point, reading: Reading) -> Reading:
    """Reload a reading once its point is locked, refusing one that has gone meanwhile."""
    if (current := point.readings.filter(pk=reading.pk).first()) is None:
        raise ValidationError(_("That mark has been changed or removed."))
    return current


def _with_photo(reading: Reading, picture: bytes | None, by: User) -> Reading:
    """Store a reading's photo and release the old one, which was never evidence, as the inspection is still open."""
    replaced = reading.photo
    save_record(reading, {"photo": files.store(picture) if picture else None})
    audit.record("reading.photo_changed", reading, by=by, sha256=reading.photo.sha256 if reading.photo else None)
    if replaced:
        files.release(replaced)
    return reading


def _check_count(point: Point) -> None:
    if point.readings.count() >= MOST_READINGS:
        raise ValidationError(_("A point holds at most %(most)s readings. Use a log file.") % {"most": MOST_READINGS})


@transaction.atomic
def add_recordings(
    point: Point,
    sound: str,
    uploaded: Sequence[Recording],
    *,
    by: User,
    since: time | None = None,
    until: time | None = None,
    position: int = 1,
) -> list[Track]:
    """Add recordings to a point, all of them or none, and return their tracks.

    Each recording, or its stretch between two times of its own clock, becomes a reading. With no `sound`, nothing is
    marked yet.
    """
    point = lock_point(point, by)
    tracks = [_track(point, each, by) for each in uploaded]
    for track in tracks if sound else ():
        recording = track.recording
        series = cache.series(recording)
        bounds = times_of_day(since, until, extent(series))
        try:
            require_rows(series, *bounds)
        except PhraseError as error:
            raise recordings.refusal(recording.name, error) from None
        start, end = (clocks.moment(recording, each) + track.offset for each in bounds)
        try:
            add_stretch(track, sound, position, start, end, by=by)
        except ValidationError as error:
            raise _refusal(recording.name, " ".join(error.messages)) from None
    return tracks


def _track(point: Point, recording: Recording, by: User) -> Track:
    """Get or create a recording's track. The same file, read in the same way, is one track however often it is sent."""
    for track in point.tracks.all():
        if cache.key(track.recording) == cache.key(recording):
            return track
    track = Track(point=point, recording=recording, started_on_meter=checked_start(recording))
    if sibling := next(iter(on_the_same_clock(point, track.started_on_meter)), None):
        track.clock_offset = sibling.clock_offset
    track.save()
    audit.record("track.added", track, by=by, recording=recording.pk)
    return track


def checked_start(recording: Recording) -> datetime:
    """Return when a recording starts by the meter's clock, and refuse one that a visit cannot use."""
    series = cache.series(recording)
    start, end = extent(series)
    if end - start > LONGEST_SERIES:
        raise _refusal(
            recording.name,
            _("The log is longer than 24 hours. Export only the time of the visit, or send it under Monitoring."),
        )
    if not 1970 <= start.year <= 2100:
        raise _refusal(recording.name, _("The year of its dates is not plausible. Correct the dates."))
    if not has_levels(series):
        raise _refusal(recording.name, _("It has neither LAeq nor every third octave from 50 Hz to 10 kHz."))
    return clocks.moment(recording, start)


def add_stretch(track: Track, sound: str, position: int, start: datetime, end: datetime, *, by: User) -> None:
    """Save a stretch of a track as a reading, unless it is there already. The caller holds the lock."""
    reading = Reading(point=track.point, recording=track.recording, clock_offset=track.clock_offset)
    if (levels := measure(reading, start, end, exclusions_at(track.point))) is None:
        raise ValidationError(_("No valid row lies wholly in that stretch, outside the intrusive sounds."))
    if max([levels["laeq"] or 0, *levels["bands"].values()]) > LOUDEST_READING:
        raise ValidationError(_("Its levels are too high to be real. Check the columns."))
    vars(reading).update(levels, sound=sound, position=position)
    if is_new(reading):
        _check_count(track.point)
        reading.save()
        audit.record(
            "reading.saved", reading, by=by, recording=track.recording_id, sound=sound, **audited_figures(levels)
        )


def _refusal(name: str, message: str) -> ValidationError:
    return ValidationError({"uploads": f"{name}: {message}"})


def on_the_same_clock(point: Point, on_meter: datetime) -> QuerySet[Track]:
    """Return the visit's tracks that start within 24 hours of this time, and so share a correction of the clock."""
    that_day = (on_meter - LONGEST_SERIES, on_meter + LONGEST_SERIES)
    return Track.objects.filter(point__inspection=point.inspection_id, started_on_meter__range=that_day)


@transaction.atomic
def remove_reading(reading: Reading, *, by: User) -> None:
    """Remove a reading, and its track if that is left with no marks. A second call changes nothing."""
    point = lock_point(reading.point, by)
    if current := point.readings.filter(pk=reading.pk).first():
        drop(current, by=by)
    for track in point.tracks.filter(recording=reading.recording_id or 0, exclusions=None):
        if not track.readings.exists():
            track.delete()


def drop(reading: Reading, *, by: User) -> None:
    """Delete a reading and release its photo. The caller holds the lock."""
    audit.record("reading.removed", reading, by=by, sound=reading.sound, laeq=reading.laeq)
    photo = reading.photo
    reading.delete()
    if photo:
        files.release(photo)
