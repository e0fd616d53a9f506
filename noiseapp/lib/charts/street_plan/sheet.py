"""What a street plan shows, in metres east and north of its centre.

Signed documents store it as JSON, so a key or a kind never changes, and its tuples are lists once they are stored.
"""

from typing_extensions import TypedDict

Corner = tuple[float, float]
#: A label and its position.
Spot = tuple[str, float, float]


class Area(TypedDict):
    #: "green", "water", "building" or "built_up". For a zone, its code.
    kind: str
    rings: list[list[Corner]]


class Way(TypedDict):
    #: "river", "railway", "path", "service_road", "street", "main_road" or "highway".
    kind: str
    name: str
    corners: list[Corner]


class Sheet(TypedDict):
    #: Half of the frame's width, and half of its height.
    reach: tuple[int, int]
    source: Corner | None
    points: list[Spot]
    zones: list[Area]
    areas: list[Area]
    ways: list[Way]
    #: Addresses whose building has no known outline.
    houses: list[Corner]
    house_numbers: list[Spot]
    credits: list[str]
