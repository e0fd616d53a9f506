"""Reads a signature that was drawn on a screen. Only whole numbers are kept, so nothing that a phone sent is shown."""

import math
import re

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

#: The pad, in the units of a stroke's points.
WIDTH, HEIGHT = 600, 360
VIEW_BOX = f"0 0 {WIDTH} {HEIGHT}"
#: The least diagonal of the box round a stroke. A dot or a slip of the finger is smaller.
LEAST_SPAN = 50
MOST_POINTS = 5000
_POINT = re.compile(r"(\d{1,3}),(\d{1,3})", re.ASCII)

Strokes = list[list[list[int]]]


def read(text: str) -> Strokes:
    """Return the strokes of a text like `10,20 15,28;40,20 44,31`, where a semicolon lifts the pen."""
    unreadable = ValidationError(_("The signature could not be read. Clear it and sign again."))
    if text.count(",") > MOST_POINTS:
        raise unreadable
    strokes: Strokes = []
    for stroke in text.split(";") if text else ():
        strokes.append([])
        for point in stroke.split(" "):
            if not (found := _POINT.fullmatch(point)) or int(found[1]) > WIDTH or int(found[2]) > HEIGHT:
                raise unreadable
            strokes[-1].append([int(found[1]), int(found[2])])
    return strokes


def is_signature(strokes: Strokes) -> bool:
    """Return whether any stroke is more than a dot."""
    spans = (math.hypot(*(max(axis) - min(axis) for axis in zip(*stroke, strict=True))) for stroke in strokes)
    return any(span >= LEAST_SPAN for span in spans)


def outline(strokes: Strokes) -> str:
    """Return the strokes as the data of an SVG path. Each repeats its first point, so that a dot is drawn too."""
    return "".join("M" + " ".join(f"{x},{y}" for x, y in (stroke[0], *stroke)) for stroke in strokes)
