"""Reads a position that was pasted from a map, a messenger or a GPS."""

import re
from urllib.parse import unquote_plus

from noiseapp.base.core.geometry import BRAZIL, Position

_LONGEST_TEXT = 300
_SIGNS = str.maketrans("−–—º˚′’″”", "---°°''\"\"")
#: A link's pin. What follows the @ of a link is only the middle of the map, so it is not read.
_LINK = re.compile(r"(?:geo:|https?://\S*[?&](?:q|query)=(?:loc:)?)([^&?;]+).*")
_LABEL = re.compile(r"\b(?:latitude|longitude|lat|long?|lng)\b[.:= ]*")
_FRACTION = r"[0-9]{1,2}(?:[.,][0-9]+)?"
_ANGLE = rf"""[0-9]{{1,2}}(?:[.,][0-9]{{2,}} ?°?|° ?{_FRACTION}'(?: ?{_FRACTION}(?:"|''))?)"""
_APART = r"(?: ?[,;/] ?| )"
#: The side of each angle is a sign or a letter before it, or else a letter after it. O is for oeste.
_PAIRS = (
    re.compile(rf"(?P<side>[-+nswo]?) ?(?P<angle>{_ANGLE}){_APART}(?P<side2>[-+nswo]?) ?(?P<angle2>{_ANGLE})"),
    re.compile(rf"-?(?P<angle>{_ANGLE}) ?(?P<side>[nswo]){_APART}?-?(?P<angle2>{_ANGLE}) ?(?P<side2>[nswo])"),
)


def pasted_position(text: str) -> Position | None:
    """Return the position in Brazil that a text such as `-25.43, -49.27` or `25°25'48"S 49°16'12"W` gives, if any."""
    if len(text) > _LONGEST_TEXT:
        return None
    text = " ".join(text.lower().translate(_SIGNS).split())
    if link := _LINK.fullmatch(text):
        text = unquote_plus(link[1])
    text = _LABEL.sub("", text).strip("()[]. ")
    if found := _PAIRS[0].fullmatch(text) or _PAIRS[1].fullmatch(text):
        one, other = _degrees(found["angle"], found["side"]), _degrees(found["angle2"], found["side2"])
        for lat, lon in ((one, other), (other, one)):
            if BRAZIL["lat"][0] <= lat <= BRAZIL["lat"][1] and BRAZIL["lon"][0] <= lon <= BRAZIL["lon"][1]:
                return Position(lat, lon)
    return None


def _degrees(angle: str, side: str) -> float:
    parts = re.findall(_FRACTION, angle.replace(",", "."))
    degrees = round(sum(float(each) / 60.0**at for at, each in enumerate(parts)), 7)
    return degrees if side in ("", "+", "n") else -degrees
