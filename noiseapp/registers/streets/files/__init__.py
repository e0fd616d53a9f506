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
    from noiseapp.registers.streets.files.cnefe import reading as cnefe
    from noiseapp.registers.streets.files.osm import reading as osm

    with _refusing():
        content = content_of(path)
        reader = osm if content.format in (Format.PBF, Format.XML) else cnefe
        yield from reader.read(content, town, progress)
    progress(1)


@contextmanager
def _refusing() -> Iterator[None]:
    from django.core.exceptions import ValidationError
    from django.utils.translation import gettext

    try:
        yield
    except PhraseError as error:
        raise ValidationError(error.phrase.text(gettext), code=error.phrase.code) from None
