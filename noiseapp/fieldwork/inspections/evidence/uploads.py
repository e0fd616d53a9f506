"""Sends a meter's files to a point, and takes them in once a worker has read them."""

from collections.abc import Sequence
from datetime import time

from django.core.exceptions import ValidationError
from django.core.files.base import File
from django.db import transaction
from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.records import reference
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.evidence import readings, tracks
from noiseapp.fieldwork.inspections.evidence.marks import lock_track
from noiseapp.fieldwork.inspections.evidence.points import lock_point
from noiseapp.fieldwork.inspections.judging.missing import useful_range
from noiseapp.fieldwork.inspections.models import Point, Track
from noiseapp.fieldwork.recordings import intake
from noiseapp.fieldwork.recordings.models import Delivery, Recording
from noiseapp.meterfiles import Choices

#: The purpose of an upload to a point. Rows store it.
AT_A_POINT = "inspections.point"


def send(
    point: Point,
    sound: str,
    *,
    by: User,
    uploads: Sequence[File],
    position: int = 1,
    since: time | None = None,
    until: time | None = None,
    in_a_transaction: bool = False,
) -> Delivery:
    """Store a meter's files for a point, and queue them to be read.

    With no `sound`, nothing counts until it is marked.
    """
    with transaction.atomic():
        point = lock_point(point, by)  # nothing is stored for an inspection that has ended
    times = {name: each.isoformat() for name, each in (("since", since), ("until", until)) if each is not None}
    return intake.receive(
        uploads,
        purpose=AT_A_POINT,
        subject=point,
        arguments={"sound": sound, "position": position, **times},
        by=by,
        back=measuring_screen.of_point(point),
        choices=Choices(useful_range=useful_range(point.inspection)),
        in_a_transaction=in_a_transaction,
    )


def read_again(track: Track, *, asking: bool, by: User) -> Delivery:
    """Queue a track's files to be read again, with the useful range that the visit's meter has now."""
    with transaction.atomic():
        point = lock_track(track, by).point
    back = measuring_screen.of_point(point)
    about = {"sender": by, "purpose": AT_A_POINT, "subject": reference(point), "address": back}
    return intake.redeliver(track.recording, about, asking=asking, useful_range=useful_range(point.inspection))


def take_recordings(delivery: Delivery, recordings: list[Recording]) -> str | None:
    """Add an upload's recordings to their point, or replace the one that was read again.

    Return the address of the analysis page if a single recording was added and is still to be marked.
    """
    if (point := Point.objects.filter(pk=delivery.subject_id).first()) is None:
        raise ValidationError(_("This point has been removed."))
    if delivery.replaces:
        tracks.replace_recording(point, delivery.replaces, recordings, by=delivery.sender)
        return None
    given = delivery.arguments
    since, until = (time.fromisoformat(given[name]) if name in given else None for name in ("since", "until"))
    added = readings.add_recordings(
        point, given["sound"], recordings, by=delivery.sender, since=since, until=until, position=given["position"]
    )
    return reverse("staff:analysis", args=[added[0].pk]) if len(added) == 1 and not given["sound"] else None
