"""Choose a file's reader. A maker's module has `recognises(text)` and `read(text)`."""

from typing import BinaryIO

from noiseapp.meterfiles import plain, xl2
from noiseapp.meterfiles.choices import Choices, Progress
from noiseapp.meterfiles.series import Series
from noiseapp.meterfiles.text import MAX_BYTES, decode

MAKERS = (xl2,)


def read(data: bytes | BinaryIO, choices: Choices | None = None, progress: Progress | None = None) -> Series:
    """The valid rows of a meter's file. Raises `MeterFileError` where it would have to guess."""
    text = decode(data if isinstance(data, bytes) else data.read(MAX_BYTES + 1))
    for maker in MAKERS:
        if maker.recognises(text):
            series: Series = maker.read(text)
            return series
    return plain.read(text)
