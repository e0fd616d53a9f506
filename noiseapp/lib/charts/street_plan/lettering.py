"""Finds room on a plan for each label, so that none covers another or a marker. All lengths are the drawing's."""

import math
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

#: A street's name is tried in each size, until it fits.
_NAME_SIZES = (11.0, 9.5, 8.0)
#: How far a street may bend away from its straight name.
_MOST_BEND = 4
_FONT_UNITS = 200


class Label(NamedTuple):
    """A text by its centre. `angle` is in degrees, clockwise, and within 90 of upright."""

    words: str
    x: float
    y: float
    width: float
    height: float
    angle: float = 0

    @property
    def ends(self) -> list[tuple[float, float]]:
        along = math.radians(self.angle)
        dx, dy = math.cos(along) * self.width / 2, math.sin(along) * self.width / 2
        return [(self.x - dx, self.y - dy), (self.x + dx, self.y + dy)]

    @property
    def outline(self) -> Any:
        return shapely.LineString(self.ends).buffer(self.height / 2, cap_style="flat")


@cache
def _font(path: Path) -> Any:
    from PIL import ImageFont

    return ImageFont.truetype(path, _FONT_UNITS)


class Lettering:
    """The room that is left on a plan. What asks first is served first, and a label with no room is left out."""

    def __init__(self, width: float, height: float, font: Path) -> None:
        self.frame = shapely.box(3, 3, width - 3, height - 3)
        self._font = _font(font)
        self._taken: list[Any] = []

    def width_of(self, words: str, size: float) -> float:
        return float(self._font.getlength(words)) * size / _FONT_UNITS

    def reserve(self, shape: Any) -> None:
        self._taken.append(shape)

    def first_free(self, candidates: Iterable[Label]) -> Label | None:
        """Take the first of the labels that has room."""
        for label in candidates:
            if self._is_free(outline := label.outline):
                self.reserve(outline)
                return label
        return None

    def _is_free(self, outline: Any) -> bool:
        return self.frame.contains(outline) and not shapely.dwithin(outline, self._taken, 2).any()

    def beside(self, words: str, x: float, y: float, size: float, *, away: float, avoiding: Any) -> Label:
        """Place a marker's tag near it, in the direction `away` if possible, and off the shape `avoiding`.

        A marker is never left without its tag, so in a crowd the tag stands further off.
        """
        width, height = self.width_of(words, size) + 9, size + 5

        def around(gaps: Iterable[int]) -> Iterator[Label]:
            for gap in gaps:
                for turn in sorted(range(-150, 181, 30), key=abs):
                    dx, dy = math.cos(away + math.radians(turn)), math.sin(away + math.radians(turn))
                    yield Label(words, x + dx * (gap + width / 2), y + dy * (gap + height / 2), width, height)

        clear = (each for each in around((13, 22, 32)) if not avoiding.intersects(each.outline))
        label = self.first_free(clear) or self.first_free(around(range(13, 400, 10))) or next(around([13]))
        self.reserve(shapely.LineString([(x, y), (label.x, label.y)]))
        return label

    def along(self, words: str, lines: Sequence[Any], crossings: Any) -> Label | None:
        """Place a name on a straight stretch of its street, near the middle of the plan and between `crossings`."""
        pieces = [each for each in shapely.get_parts(shapely.intersection(lines, self.frame)) if each.length]
        middle = self.frame.centroid
        for size in _NAME_SIZES:
            width = self.width_of(words, size) + 4
            found = [label for piece in pieces for label in _stretches(piece, words, width, size)]
            found.sort(
                key=lambda each: (
                    math.hypot(each.x - middle.x, each.y - middle.y)
                    + 150 * shapely.dwithin(crossings, shapely.LineString(each.ends), 12)
                )
            )
            if label := self.first_free(found):
                return label
        return None

    def inside(self, words: str, area: Any, size: float, *, avoiding: Any) -> Label | None:
        """Place a tag within an area, well away from its edges, and off the shape `avoiding` if possible."""
        width, height = self.width_of(words, size) + 8, size + 4
        area = area.intersection(self.frame)
        if area.is_empty:
            return None
        west, top, east, bottom = area.bounds
        grid = np.meshgrid(np.linspace(west, east, 21), np.linspace(top, bottom, 15))
        spots = shapely.points(*(axis.ravel() for axis in grid))
        spots = spots[shapely.contains(area, spots)]
        room = shapely.distance(spots, area.boundary)
        ranked = np.lexsort((-room, shapely.dwithin(avoiding, spots, width / 2), room < width / 2))
        return self.first_free(
            Label(words, spots[at].x, spots[at].y, width, height) for at in ranked if room[at] > height / 2
        )


def _stretches(line: Any, words: str, width: float, size: float) -> Iterator[Label]:
    """Yield a label for each straight stretch of the line. A name may overhang a short street a little."""
    span = min(width, line.length)
    if span < 0.75 * width:
        return
    starts = np.linspace(0, line.length - span, min(40, 1 + int((line.length - span) / 8)))
    for stretch in shapely.line_interpolate_point(line, starts[:, None] + np.linspace(0, span, 7)):
        (x0, y0), (x1, y1) = sorted(shapely.get_coordinates(stretch[[0, -1]]).tolist())
        chord = shapely.LineString([(x0, y0), (x1, y1)])
        if chord.length > 0.95 * span and shapely.distance(chord, stretch).max() <= _MOST_BEND:
            angle = math.degrees(math.atan2(y1 - y0, x1 - x0))
            # A name that is nearly vertical is read from the bottom, as on any map.
            yield Label(words, (x0 + x1) / 2, (y0 + y1) / 2, width, size, -90 if angle > 88 else angle)
