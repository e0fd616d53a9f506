"""The photo of a meter's display. Only its pixels are kept, so nothing in the file tells where it was taken."""

from io import BytesIO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageOps

MOST_BYTES = 20 * 2**20
_MOST_PIXELS = 30_000_000
_LONGEST_SIDE = 1280
#: Once WeasyPrint is loaded, Pillow pads a file that was cut short instead of refusing it.
_ENDINGS = {"JPEG": b"\xff\xd9", "MPO": b"\xff\xd9", "PNG": b"IEND"}


def cleaned(data: bytes) -> bytes:
    """An upright JPEG with no metadata."""
    if len(data) > MOST_BYTES:
        raise _too_large()
    try:
        with Image.open(source := BytesIO(data), formats=("JPEG", "PNG", "WEBP")) as sent:
            if data.find(_ENDINGS.get(sent.format or "", b""), source.tell()) < 0:
                raise _not_a_picture()
            sent.draft("RGB", (_LONGEST_SIDE, _LONGEST_SIDE))  # a JPEG is then decoded at a fraction of its size
            if sent.width * sent.height > _MOST_PIXELS:
                raise _too_large()
            upright = ImageOps.exif_transpose(sent).convert("RGB")
    except Image.DecompressionBombError:
        raise _too_large() from None
    except (OSError, ValueError, SyntaxError):
        raise _not_a_picture() from None
    upright.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE))
    Image.frombytes("RGB", upright.size, upright.tobytes()).save(output := BytesIO(), "JPEG", quality=80)
    return output.getvalue()


def _not_a_picture() -> ValidationError:
    message = _("This file is not a whole JPEG, PNG or WebP picture. Take the photo again, or save it as JPEG.")
    return ValidationError({"photo": message})


def _too_large() -> ValidationError:
    return ValidationError({"photo": _("The photo is too large. Take it at a lower resolution.")})
