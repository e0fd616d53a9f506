"""The tiles' grid. It is Web Mercator, in units of about 30 cm that run east and south from the world's corner."""

import math
import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

#: The zooms that have tiles. Each serves the map's next two zooms, and the last serves all closer ones.
LEVELS = (8, 10, 12, 14, 16)
DETAIL = LEVELS[-1]
#: A tile's side in its own units, which at the detail level are the world's.
SIDE = 2048
WORLD = SIDE << DETAIL
#: Within a fifth of this everywhere in Brazil, which is near enough for choosing what to draw.
UNITS_PER_METRE = 3.6


def to_world(degrees: Any) -> Any:
    """Project rows of longitude and latitude."""
    south = -np.arcsinh(np.tan(np.radians(degrees[:, 1].clip(-85, 85))))
    return (np.column_stack([degrees[:, 0] / 360, south / math.tau]) + 0.5) * WORLD


def to_degrees(world: Any) -> Any:
    turns = world / WORLD - 0.5
    return np.column_stack([turns[:, 0] * 360, np.degrees(np.arctan(np.sinh(-turns[:, 1] * math.tau)))])


class Tile(NamedTuple):
    level: int
    x: int
    y: int

    def __str__(self) -> str:
        return f"{self.level}/{self.x}/{self.y}"

    @classmethod
    def named(cls, name: str) -> "Tile | None":
        """Return the tile that is written as `level/x/y`, or None if the grid has no such tile."""
        if not re.fullmatch(r"[0-9]{1,2}(/[0-9]{1,5}){2}", name):
            return None
        tile = cls(*map(int, name.split("/")))
        return tile if tile.level in LEVELS and max(tile.x, tile.y) < 2**tile.level else None

    @property
    def unit(self) -> int:
        """How many of the world's units make one of the tile's."""
        return 1 << (DETAIL - self.level)

    @property
    def box(self) -> tuple[int, int, int, int]:
        side = SIDE * self.unit
        return self.x * side, self.y * side, (self.x + 1) * side, (self.y + 1) * side

    def parent(self) -> "Tile":
        return Tile(self.level - 2, self.x // 4, self.y // 4)

    def children(self) -> list["Tile"]:
        return [Tile(self.level + 2, self.x * 4 + x, self.y * 4 + y) for x in range(4) for y in range(4)]

    def inward(self, shapes: Any) -> Any:
        """Return shapes of the world in the tile's units."""
        return shapely.transform(shapes, lambda xy: (xy - self.box[:2]) / self.unit)

    def outward(self, shapes: Any) -> Any:
        return shapely.transform(shapes, lambda xy: xy * self.unit + self.box[:2])


def world_box(degrees: Sequence[float]) -> tuple[float, ...]:
    """Project west, south, east and north to the least and the greatest x and y."""
    west, south, east, north = degrees
    return tuple(to_world(np.array([[west, north], [east, south]], float)).ravel().tolist())


def tiles_over(box: Sequence[float], level: int) -> Iterator[Tile]:
    """Yield a level's tiles that touch a box of the world."""
    left, top, right, bottom = (int(each) // (WORLD >> level) for each in box)
    return (Tile(level, x, y) for x in range(left, right + 1) for y in range(top, bottom + 1))
