"""Turns an uploaded picture into a crest that pages and PDF/A can show."""

from io import BytesIO
from typing import IO

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from PIL import Image, ImageFile, ImageOps

MOST_BYTES = 10 * 2**20
MOST_PIXELS = 25_000_000
SHORTEST_SIDE = 32
#: Over 500 dpi on a letterhead.
STORED_SIDE = 480


def redraw(upload: IO[bytes]) -> bytes:
    """A small opaque RGB PNG. Only the pixels are kept: no metadata, and nothing that follows the picture."""
    data = upload.read(MOST_BYTES + 1)
    too_large = ValidationError(_("The picture is too large. Send one of up to 10 MiB and 5000 by 5000 pixels."))
    if len(data) > MOST_BYTES:
        raise too_large
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the whole process
    try:
        with Image.open(BytesIO(data), formats=("PNG", "JPEG")) as opened:
            if opened.width * opened.height > MOST_PIXELS:
                raise too_large
            if min(opened.size) < SHORTEST_SIDE:
                raise ValidationError(_("The picture is too small. Send one of at least 32 by 32 pixels."))
            picture = ImageOps.exif_transpose(opened)
            if picture.mode.startswith("I"):  # 16-bit grey, which converting would clip to white
                picture = picture.point(lambda value: value / 257)
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):
        raise ValidationError(_("This is not a whole PNG or JPEG picture. Save the crest as one of those.")) from None
    picture.thumbnail((STORED_SIDE, STORED_SIDE), Image.Resampling.LANCZOS)
    paper, output = Image.new("RGB", picture.size, "white"), BytesIO()
    paper.paste(picture, mask=picture)
    paper.save(output, "PNG")
    return output.getvalue()
