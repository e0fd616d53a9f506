"""Reads an uploaded picture. Only its pixels are kept: no metadata, and nothing that follows the picture."""

from io import BytesIO

from PIL import Image, ImageFile, ImageOps


class TooLargeError(Exception):
    pass


class NotAPictureError(Exception):
    pass


def pixels(data: bytes, formats: tuple[str, ...], *, most_bytes: int, most_pixels: int, side: int) -> Image.Image:
    """Upright RGB on white paper. A JPEG is decoded at a fraction of its size, where that leaves `side` pixels."""
    if len(data) > most_bytes:
        raise TooLargeError
    ImageFile.LOAD_TRUNCATED_IMAGES = False  # importing WeasyPrint turns it on for the whole process
    try:
        with Image.open(BytesIO(data), formats=formats) as opened:
            opened.draft("RGB", (side, side))
            if opened.width * opened.height > most_pixels:
                raise TooLargeError
            picture = ImageOps.exif_transpose(opened)
            if picture.mode.startswith("I"):  # 16-bit grey, which converting would clip to white
                picture = picture.point(lambda value: value / 257)
            picture = picture.convert("RGBA")
    except Image.DecompressionBombError:
        raise TooLargeError from None
    except (OSError, ValueError, SyntaxError):
        raise NotAPictureError from None
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=picture)
    return paper


def encoded(picture: Image.Image, kind: str, *, side: int, **options: int) -> bytes:
    """Shrunk to at most `side` pixels each way."""
    picture.thumbnail((side, side), Image.Resampling.LANCZOS)
    picture.save(output := BytesIO(), kind, **options)
    return output.getvalue()
