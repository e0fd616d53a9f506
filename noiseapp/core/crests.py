"""Turns an uploaded picture into a crest that pages and PDF/A can show."""

from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from noiseapp.core import pictures

MOST_BYTES = 10 * 2**20
MOST_PIXELS = 25_000_000
SHORTEST_SIDE = 32
#: Over 500 dpi on a letterhead.
STORED_SIDE = 480


def redraw(upload: IO[bytes]) -> bytes:
    """A small opaque RGB PNG with no metadata."""
    data = upload.read(MOST_BYTES + 1)
    try:
        picture = pictures.pixels(
            data, ("PNG", "JPEG"), most_bytes=MOST_BYTES, most_pixels=MOST_PIXELS, side=STORED_SIDE
        )
    except pictures.TooLargeError:
        message = _("The picture is too large. Send one of up to 10 MiB and 5000 by 5000 pixels.")
        raise ValidationError(message) from None
    except pictures.NotAPictureError:
        raise ValidationError(_("This is not a whole PNG or JPEG picture. Save the crest as one of those.")) from None
    if min(picture.size) < SHORTEST_SIDE:
        raise ValidationError(_("The picture is too small. Send one of at least 32 by 32 pixels."))
    return pictures.encoded(picture, "PNG", side=STORED_SIDE)
