"""Reads an OpenStreetMap extract or IBGE's address register, known by its content, as a stream of items.

This module imports Django only when it is called, because the process that reads an extract passes through it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING

from noiseapp.lib.phrases import PhraseError
from noiseapp.registers.streets.files.content import Format, content_of

if TYPE_CHECKING:
    from noiseapp.registers.streets.records import FileKind, Item, Progress, Remark, Town


def kind_of(path: Path) -> "FileKind":
    """Tell which kind of street file this is by its start, or refuse it."""
    from noiseapp.registers.streets.records import FileKind

    with _refusing():
        return FileKind.OSM if content_of(path).format in (Format.PBF, Format.XML) else FileKind.CNEFE


def read(path: Path, town: "Town", progress: "Progress" = float) -> "Iterator[Item | Remark]":
    """Yield what the file holds of the town, and remarks on what was left out. It may refuse at any point."""
    from django.utils.translation import gettext as _

    from noiseapp.registers.streets.files.cnefe import reading as cnefe
    from noiseapp.registers.streets.files.osm import reading as osm
    from noiseapp.registers.streets.records import Amenity

    unnamed = {"school": _("Teaching establishment"), "hospital": _("Health establishment")}
    with _refusing():
        content = content_of(path)
        reader = osm if content.format in (Format.PBF, Format.XML) else cnefe
        for item in reader.read(content, town, progress):
            yield item._replace(name=unnamed[item.kind]) if type(item) is Amenity and not item.name else item
    progress(1)


@contextmanager
def _refusing() -> Iterator[None]:
    from django.core.exceptions import ValidationError
    from django.utils.translation import gettext

    try:
        yield
    except PhraseError as error:
        raise ValidationError(error.phrase.text(gettext), code=error.phrase.code) from None
