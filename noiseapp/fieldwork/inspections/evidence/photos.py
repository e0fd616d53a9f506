"""Photos of a visit and of a meter's display. Only pixels are kept, so nothing in a file tells where it was taken."""

from contextlib import suppress
from hashlib import sha256
from io import BytesIO
from typing import IO

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.datastructures import MultiValueDict
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.files import pictures, redrawing, services as files
from noiseapp.base.forms.common import printable
from noiseapp.fieldwork.inspections.models import Inspection, Photo
from noiseapp.fieldwork.inspections.services import lock_open

MOST_BYTES = 20 * 2**20
MOST_PHOTOS = 12
#: The `accept` of a file input. Some systems do not know a HEIC file for an image.
ACCEPTED = "image/*,.heic,.heif"
LONGEST_CAPTION = 200
_RECIPE = redrawing.Recipe(redrawing.PHOTO_FORMATS, redrawing.PHOTO_PIXELS, side=1280, kind="JPEG", quality=80)


class Redrawn(bytes):
    """An upright JPEG with no metadata."""


def redraw_upload(upload: IO[bytes]) -> Redrawn:
    """Return an uploaded photo redrawn, or refuse it. The outcome is remembered on the upload.

    Redrawing takes seconds, so call this before opening a transaction.
    """
    known = vars(upload)
    if "redrawn" not in known:
        known["redrawn"] = _redrawn(upload)
    if isinstance(outcome := known["redrawn"], Redrawn):
        return outcome
    raise ValidationError(outcome)


def redraw_ahead(uploads: MultiValueDict) -> None:
    """Redraw a request's photos before its forms are checked inside a transaction.

    Each form still reports its own refusal.
    """
    for name in uploads:
        if name.rpartition("/")[2] == "photo":
            with suppress(ValidationError):
                redraw_upload(uploads.getlist(name)[-1])


def _redrawn(source: IO[bytes]) -> Redrawn | str:
    """Return the picture redrawn, or the message that says why it is refused."""
    try:
        return Redrawn(pictures.redrawn(source, _RECIPE, most_bytes=MOST_BYTES))
    except redrawing.TooLargeError:
        return _("The photo is too large. Take it at a lower resolution.")
    except redrawing.RefusalError:
        return _("This file is not a whole JPEG, HEIC, AVIF, PNG or WebP picture. Take the photo again.")


def cleaned(data: bytes) -> Redrawn:
    """Return a picture as a JPEG with no metadata, redrawing it unless that was done already."""
    if isinstance(outcome := data if isinstance(data, Redrawn) else _redrawn(BytesIO(data)), Redrawn):
        return outcome
    raise ValidationError({"photo": outcome})


@transaction.atomic
def add_photo(inspection: Inspection, *, by: User, data: bytes, subject: str = "other", caption: str = "") -> Photo:
    """Add a photo to an open inspection. The same picture sent twice is added once."""
    picture = cleaned(data)
    inspection = lock_open(inspection, by)
    if same := inspection.photos.filter(file__sha256=sha256(picture).hexdigest()).first():
        return same
    if inspection.photos.count() >= MOST_PHOTOS:
        message = _("A visit holds at most %(most)s photos. Remove one first.") % {"most": MOST_PHOTOS}
        raise ValidationError({"photo": message})
    fields = {"subject": Photo.Subject(subject), "caption": printable(caption)[:LONGEST_CAPTION]}
    photo = Photo.objects.create(inspection=inspection, file=files.store(picture), **fields)
    audit.record("photo.added", photo, by=by, inspection=inspection.pk, sha256=photo.file.sha256)
    return photo


@transaction.atomic
def describe_photo(photo: Photo, *, by: User, subject: str, caption: str) -> None:
    """Change what a photo is said to show."""
    if lock_open(photo.inspection, by).photos.filter(pk=photo.pk).update(subject=subject, caption=caption):
        audit.record("photo.described", photo, by=by, inspection=photo.inspection_id)


@transaction.atomic
def remove_photo(photo: Photo, *, by: User) -> None:
    """Remove a photo and release its file. It was never evidence, as the inspection is still open."""
    if current := lock_open(photo.inspection, by).photos.filter(pk=photo.pk).first():
        audit.record("photo.removed", current, by=by, inspection=current.inspection_id, sha256=current.file.sha256)
        current.delete()
        files.release(current.file)
