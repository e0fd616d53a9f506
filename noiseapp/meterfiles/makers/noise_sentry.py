"""Convergence Instruments Noise Sentry logs. `L-Max` states no time weighting, so it is not LAFmax."""

import re

from noiseapp.meterfiles import plain
from noiseapp.meterfiles.choices import Choices
from noiseapp.meterfiles.header import find_header
from noiseapp.meterfiles.series import Series
from noiseapp.meterfiles.source import Source

_SIGNATURE = re.compile(r"(?i)Time \(Date hh:mm:ss\.ms\).{0,200}\bL(?:EQ|-Max|-Min) dB")


def recognises(head: str) -> bool:
    return bool(_SIGNATURE.search(head))


def read(source: Source, choices: Choices) -> Series:
    return plain.read_under(find_header(source.head), source, choices, format="noise_sentry")
