"""INMET's hourly files: the yearly archive, the database's export and the portal's station table.

Their hours are UTC, and a row describes the hour that ends at its stamp.
"""

import re
from collections.abc import Sequence
from typing import Any

from noiseapp.meterfiles.text import Row, fold

_HEADINGS = re.compile(r"precipita\S+ total,? hor|vento,? (velocidade hor|rajada max)|raj\. vento|(temp|umi)\. ins")
_LABELS = {"code": r"c.digo.*", "name": r"esta..o|nome", "lat": "latitude", "lon": "longitude"}


def recognises(headings: Sequence[str]) -> bool:
    return any(_HEADINGS.search(fold(each)) for each in headings)


def station(preamble: Sequence[Row]) -> dict[str, Any]:
    """The `station`, `lat` and `lon` of a `Weather`, as far as the lines above the headings give them."""
    found = {}
    for row in preamble:
        label, _, value = ",".join(each for each in row.cells if each.strip()).partition(":")
        for key, pattern in _LABELS.items():
            if re.fullmatch(pattern, fold(label)):
                found[key] = value.strip(" ,;")
    name = " ".join(found[key] for key in ("code", "name") if key in found)
    printable = "".join(filter(str.isprintable, name))[:80]
    return {"station": printable, "lat": _degrees(found.get("lat", ""), 90), "lon": _degrees(found.get("lon", ""), 180)}


def _degrees(text: str, most: int) -> float | None:
    try:
        degrees = float(text.replace(",", "."))
    except ValueError:
        return None
    return degrees if abs(degrees) <= most else None
