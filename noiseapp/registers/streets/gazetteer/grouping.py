"""Tells apart the streets that share a name, and gives each house number one position."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from statistics import median_low
from typing import NamedTuple

import shapely

#: Points in neighbouring squares of this side are one stretch of a street.
_SQUARE_METRES = 60
_ALONG_METRES = 25
#: Stretches this close are one street: always, unless their numbers clash, and if something else ties them.
_TOUCHING_METRES, _CLOSE_METRES, _LONGEST_GAP_METRES = 60, 400, 1500
_MOST_STRETCHES_COMPARED = 200
_MOST_STRAYS, _FEWEST_FOR_STRAYS = 2, 10
_ONE_BUILDING_METRES, _ANOTHER_PLACE_METRES, _MOST_FLATS_COMPARED = 40, 150, 60


class Point(NamedTuple):
    """An address, or a point of a street's line."""

    #: 0 where there is none.
    number: int
    neighbourhood: str
    cep: str
    #: Millionths of a degree.
    lat: int
    lon: int
    #: Metres east and north, from any origin.
    x: float
    y: float

    @property
    def place(self) -> tuple[str, str]:
        return self.neighbourhood, self.cep

    def distance_to(self, other: "Point") -> float:
        return math.hypot(self.x - other.x, self.y - other.y)


class _Stretch:
    """Points that are known to be one street's."""

    def __init__(self, points: list[Point]) -> None:
        self.points = points
        self.numbers = {each.number for each in points} - {0}
        self.lowest, self.highest = _span(self.numbers)
        #: Its neighbourhoods, and its CEPs except one that is a whole town's.
        self.ties = {points[0].neighbourhood, *(each.cep for each in points if not each.cep.endswith("000"))} - {""}
        self.joined_to = self

    def whole(self) -> "_Stretch":
        found = self
        while found.joined_to is not found:
            found = found.joined_to
        return found

    def join(self, other: "_Stretch") -> None:
        other.joined_to = self
        self.points += other.points
        self.numbers |= other.numbers
        self.ties |= other.ties
        self.lowest, self.highest = _span(self.numbers)

    def continues(self, other: "_Stretch", gap: float) -> bool:
        """Return whether a stretch that lies `gap` metres away is the same street."""
        if gap <= _TOUCHING_METRES or self.ties & other.ties:
            return True
        if not (self.numbers and other.numbers):
            return gap <= _CLOSE_METRES
        shared = min(self.highest, other.highest) - max(self.lowest, other.lowest)
        if shared < 0:  # numbers mostly count metres
            return gap <= _CLOSE_METRES + 2 * -shared
        shorter = min(self.highest - self.lowest, other.highest - other.lowest)
        return gap <= _CLOSE_METRES and (shared <= shorter / 2 or min(len(self.numbers), len(other.numbers)) < 3)


def _span(numbers: set[int]) -> tuple[int, int]:
    """Return the lowest and the highest number, without the few at either end that may be mistakes."""
    ordered = sorted(numbers) or [0]
    return ordered[len(ordered) // 16], ordered[-1 - len(ordered) // 16]


def streets_among(points: Sequence[Point], *, by_neighbourhood: bool) -> list[list[Point]]:
    """Split the points of one name into its streets, and leave out the few that stray far from theirs."""
    stretches = [_Stretch(each) for each in _connected(points, by_neighbourhood)]
    if len(stretches) == 1:
        return [stretches[0].points]
    crowds = Counter(
        (each.points[0].x // _LONGEST_GAP_METRES, each.points[0].y // _LONGEST_GAP_METRES) for each in stretches
    )
    if by_neighbourhood and max(crowds.values()) > _MOST_STRETCHES_COMPARED:  # its neighbourhoods mean nothing
        return streets_among(points, by_neighbourhood=False)
    outlines = [_outline(each.points) for each in stretches]
    ones, others = shapely.STRtree(outlines).query(outlines, "dwithin", _LONGEST_GAP_METRES).tolist()
    gaps = [(outlines[a].distance(outlines[b]), a, b) for a, b in zip(ones, others, strict=True) if a < b]
    for gap, *pair in sorted(gaps):
        larger, smaller = sorted((stretches[at].whole() for at in pair), key=lambda each: -len(each.points))
        if larger is not smaller and larger.continues(smaller, gap):
            larger.join(smaller)
    streets = [each for each in stretches if each.joined_to is each]
    homes = defaultdict(list)
    for street in streets:
        for tie in street.ties if len(street.numbers) >= _FEWEST_FOR_STRAYS else ():
            homes[tie].append(street)

    def strays(few: _Stretch) -> bool:
        if not 0 < len(few.numbers) <= _MOST_STRAYS:
            return False
        return any(home.lowest <= few.lowest <= home.highest for tie in few.ties for home in homes[tie])

    return [each.points for each in streets if not strays(each)]


def lie_along(few: Sequence[Point], street: Iterable[Point]) -> bool:
    """Return whether nearly all of some points lie on a street, so that their file only miscalls it."""
    squares = {(each.x // _ALONG_METRES, each.y // _ALONG_METRES) for each in street}
    spots = ((each.x // _ALONG_METRES, each.y // _ALONG_METRES) for each in few)
    along = sum(not squares.isdisjoint(product((x - 1, x, x + 1), (y - 1, y, y + 1))) for x, y in spots)
    return along >= 0.9 * len(few)


def _outline(points: list[Point]) -> shapely.MultiPoint:
    return shapely.multipoints([(each.x, each.y) for each in spaced(points, _SQUARE_METRES // 3)])


def _connected(points: Iterable[Point], by_neighbourhood: bool) -> Iterator[list[Point]]:
    """Yield each run of points that lie close together, and in one neighbourhood if asked."""
    squares = defaultdict(list)
    for point in points:
        neighbourhood = point.neighbourhood if by_neighbourhood else ""
        squares[neighbourhood, point.x // _SQUARE_METRES, point.y // _SQUARE_METRES].append(point)
    while squares:
        first, run = squares.popitem()
        reached = [first]
        for neighbourhood, x, y in reached:
            for square in product([neighbourhood], (x - 1, x, x + 1), (y - 1, y, y + 1)):
                if square in squares:
                    run += squares.pop(square)
                    reached.append(square)
        yield run


def spaced(points: Iterable[Point], metres: int) -> list[Point]:
    """Return one of the points in each square of a grid."""
    return list({(each.x // metres, each.y // metres): each for each in points}.values())


def middle(points: Sequence[Point]) -> Point:
    """Return the point nearest to the median, which so lies on the street however it bends."""
    if len(points) <= 2:
        return points[0]
    x, y = median_low(each.x for each in points), median_low(each.y for each in points)
    return min(points, key=lambda each: math.hypot(each.x - x, each.y - y))


def houses(points: Iterable[Point]) -> Iterator[tuple[int, Point]]:
    """Yield each number's position with rank 0, and with higher ranks any that it has in other neighbourhoods."""
    by_number = defaultdict(list)
    for point in points:
        if point.number:
            by_number[point.number].append(point)
    previous = None
    for _number, rows in sorted(by_number.items()):
        places = _places_of(rows, previous or rows[0]) if len(rows) > 1 else rows
        previous = places[0]
        yield from enumerate(places)


def _places_of(rows: list[Point], previous: Point) -> list[Point]:
    """Return where most of one number's rows agree. In a tie, that is the place nearer to the previous number."""
    buildings: list[list[Point]] = []
    for row in rows[:: 1 + len(rows) // _MOST_FLATS_COMPARED]:
        if same := next((each for each in buildings if each[0].distance_to(row) <= _ONE_BUILDING_METRES), None):
            same.append(row)
        else:
            buildings.append([row])
    places: list[Point] = []
    for place in map(middle, sorted(buildings, key=lambda each: (-len(each), each[0].distance_to(previous)))):
        if all(
            place.neighbourhood != each.neighbourhood and place.distance_to(each) > _ANOTHER_PLACE_METRES
            for each in places
        ):
            places.append(place)
    return places
