"""What a Broadcast Wave file says of itself (EBU Tech 3285), with NTi Audio's notes in its description."""

import datetime as dt
import re
from dataclasses import dataclass

_FULL_SCALE = re.compile(r"(?i)(?<![\d.,])0 ?dBFS *= *(\d{1,3}(?:[.,]\d{1,6})?) *dB ?SPL(?! *\(?rms)")
_ZONE = re.compile(r"(?i)Time Zone: *UTC([+-])(0\d|1[0-4]):([0-5]\d)")
_SERIAL = re.compile(r"NTi Audio XL\d\W+([A-Z0-9]+-[A-Z0-9-]+)")
_START = re.compile(r"((?:19|2\d)\d\d)\D(\d\d)\D(\d\d)(\d\d)\D(\d\d)\D(\d\d)")


@dataclass(frozen=True)
class Stated:
    full_scale: float | None
    start: dt.datetime | None
    utc_offset: dt.timedelta | None
    serial: str


def read_bext(chunk: bytes) -> Stated:
    text = chunk.decode("latin-1")
    description, originator = (part.partition("\0")[0] for part in (text[:256], text[256:288]))
    scale, zone, serial = _FULL_SCALE.search(description), _ZONE.search(description), _SERIAL.match(originator)
    return Stated(
        full_scale=float(scale[1].replace(",", ".")) if scale else None,
        start=_start(text[320:338]),
        utc_offset=dt.timedelta(hours=int(zone[1] + zone[2]), minutes=int(zone[1] + zone[3])) if zone else None,
        serial=serial[1] if serial else "",
    )


def _start(text: str) -> dt.datetime | None:
    if not (found := _START.match(text)):
        return None
    try:
        return dt.datetime.strptime("".join(found.groups()), "%Y%m%d%H%M%S")
    except ValueError:
        return None
