"""Photos of a visit and of a meter's display. Only pixels are kept, so nothing in a file tells where it was taken."""

from hashlib import sha256

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.audit import services as audit
from noiseapp.core import files, pictures
from noiseapp.core.forms import printable
from noiseapp.inspections.models import Inspection, Photo
from noiseapp.inspections.services import lock_open

MOST_BYTES = 20 * 2**20
MOST_PHOTOS = 12
LONGEST_CAPTION = 200
_MOST_PIXELS = 30_000_000
_LONGEST_SIDE = 1280
_FORMATS = ("JPEG", "PNG", "WEBP")


def cleaned(data: bytes) -> bytes:
    """An upright JPEG with no metadata."""
    try:
        picture = pictures.pixels(data, _FORMATS, most_bytes=MOST_BYTES, most_pixels=_MOST_PIXELS, side=_LONGEST_SIDE)
    except pictures.TooLargeError:
        raise ValidationError({"photo": _("The photo is too large. Take it at a lower resolution.")}) from None
    except pictures.NotAPictureError:
        message = _("This file is not a whole JPEG, PNG or WebP picture. Take the photo again, or save it as JPEG.")
        raise ValidationError({"photo": message}) from None
    return pictures.encoded(picture, "JPEG", side=_LONGEST_SIDE, quality=80)


@transaction.atomic
def add_photo(inspection: Inspection, *, by: User, data: bytes, subject: str = "other", caption: str = "") -> Photo:
    """The same picture sent twice is added once."""
    picture = cleaned(data)
    inspection = lock_open(inspection, by)
    if same := inspection.photos.filter(file__sha256=sha256(picture).hexdigest()).first():
        return same
    if inspection.photos.count() >= MOST_PHOTOS:
        message = _("A visit holds at most %(most)s photos. Remove one first.") % {"most": MOST_PHOTOS}
        raise ValidationError({"photo": message})
    words = {"subject": Photo.Subject(subject), "caption": printable(caption)[:LONGEST_CAPTION]}
    photo = Photo.objects.create(inspection=inspection, file=files.store(picture), **words)
    audit.record("photo.added", photo, by=by, inspection=inspection.pk, sha256=photo.file.sha256)
    return photo


@transaction.atomic
def remove_photo(photo: Photo, *, by: User) -> None:
    """It was never evidence, as the inspection is still open."""
    if found := lock_open(photo.inspection, by).photos.filter(pk=photo.pk).first():
        audit.record("photo.removed", found, by=by, inspection=found.inspection_id, sha256=found.file.sha256)
        found.delete()
        files.release(found.file)
