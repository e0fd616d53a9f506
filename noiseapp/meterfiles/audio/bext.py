"""What a Broadcast Wave file says of itself (EBU Tech 3285), with NTi Audio's notes in its description."""

import datetime as dt
import re
from dataclasses import dataclass

_FULL_SCALE = re.compile(r"(?i)(?<![\d.,])0 ?dBFS *= *(\d{1,3}(?:[.,]\d{1,6})?) *dB ?SPL(?! *\(?rms)")
_SERIAL = re.compile(r"NTi Audio XL\d\W+([A-Z0-9]+-[A-Z0-9-]+)")
_START = re.compile(r"((?:19|2\d)\d\d)\D(\d\d)\D(\d\d)(\d\d)\D(\d\d)\D(\d\d)")


@dataclass(frozen=True)
class Stated:
    """The XL2 also notes a time zone. It is ignored, as in its logs, since it is often left as the factory set it."""

    full_scale: float | None
    start: dt.datetime | None
    serial: str


def read_bext(chunk: bytes) -> Stated:
    text = chunk.decode("latin-1")
    description, originator = (part.partition("\0")[0] for part in (text[:256], text[256:288]))
    scale, serial = _FULL_SCALE.search(description), _SERIAL.match(originator)
    return Stated(
        full_scale=float(scale[1].replace(",", ".")) if scale else None,
        start=_start(text[320:338]),
        serial=serial[1] if serial else "",
    )


def _start(text: str) -> dt.datetime | None:
    if not (found := _START.match(text)):
        return None
    try:
        return dt.datetime.strptime("".join(found.groups()), "%Y%m%d%H%M%S")
    except ValueError:
        return None
