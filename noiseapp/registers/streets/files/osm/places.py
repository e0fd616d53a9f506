"""Gathers an extract's addresses, neighbourhoods, schools and hospitals, which can be given only once all are known."""

from collections.abc import Iterator
from sys import intern
from typing import Any

import numpy as np
import shapely

from noiseapp.lib.tables.text import fold
from noiseapp.registers.streets.files.names import tidy
from noiseapp.registers.streets.files.osm import tags as meaning
from noiseapp.registers.streets.files.osm.tags import Tags

#: In degrees, about 1 km: how far a neighbourhood that is only a point lends its name.
_REACH = 0.009
#: About 200 m: within it, two of one name are the grounds and a building of one school.
_SAME_PLACE = 0.002
_MOST_NAMESAKES = 100
_BATCH = 20_000
PLACE_KEYS = frozenset(("addr:housenumber", "amenity", "healthcare", "place", "admin_level"))


class Places:
    def __init__(self, town: Any) -> None:
        self._town = town
        self._addresses: list[tuple[str, int, str, str, float, float]] = []
        #: By node. The ends of an interpolation line may leave their street to the line.
        self._streetless: dict[int, tuple[Tags, Any]] = {}
        self._lines: list[tuple[str, list[int]]] = []
        self._districts: list[tuple[str, Any]] = []
        self._borders: list[Any] = []
        self._spots: list[tuple[str, Any]] = []
        self._amenities: dict[tuple[str, str], list[tuple[str, str, str, float, float]]] = {}

    def add(self, tags: Tags, shape: Any, node: int | None = None) -> None:
        """Note whatever a point or an area is."""
        is_point = isinstance(shape, shapely.Point)
        point = shape if is_point else shape.point_on_surface()
        lon, lat = shapely.get_coordinates(point)[0].tolist()
        if not shapely.intersects_xy(self._town, lon, lat):
            return
        if name := meaning.neighbourhood(tags):
            (self._spots if is_point else self._districts).append((name, shape))
        street, numbers = intern(meaning.street(tags)), meaning.numbers(tags)
        if street:
            suburb = intern(tidy(tags.get("addr:suburb") or tags.get("addr:neighbourhood", "")))
            self._addresses += [(street, number, suburb, intern(meaning.cep(tags)), lat, lon) for number in numbers]
        elif numbers and node:
            self._streetless[node] = ({"addr:housenumber": tags["addr:housenumber"]}, point)
        if kind := meaning.amenity_kind(tags):
            name = meaning.name(tags)
            namesakes = self._amenities.setdefault((kind, fold(name)), [])
            if all(abs(lat - each[3]) + abs(lon - each[4]) > _SAME_PLACE for each in namesakes[-_MOST_NAMESAKES:]):
                namesakes.append((kind, name, f"{street}, {numbers[0]}" if street and numbers else street, lat, lon))

    def add_border(self, lines: Any) -> None:
        """Note what there is of a neighbourhood's boundary that does not close. No name is lent across it."""
        self._borders += shapely.get_parts(lines).tolist()

    def add_interpolation(self, tags: Tags, nodes: list[int]) -> None:
        """Give a line's street to its numbered nodes. The numbers between them are estimated at each lookup."""
        self._lines.append((meaning.street(tags), nodes))

    def addresses(self) -> Iterator[list[tuple[str, int, str, str, float, float]]]:
        """Yield batches of addresses. A neighbourhood is a boundary's, else the address's own, else a near point's."""
        for street, nodes in self._lines:
            for tags, point in [self._streetless.pop(node) for node in set(nodes) if node in self._streetless]:
                self.add(tags | {"addr:street": street}, point)
        self._districts.sort(key=lambda each: each[1].area)
        districts = np.array([area for _name, area in self._districts], object)
        spots = shapely.STRtree([point for _name, point in self._spots])
        borders = shapely.STRtree([*self._borders, *shapely.boundary(districts)])
        for start in range(0, len(self._addresses), _BATCH):
            batch = self._addresses[start : start + _BATCH]
            points = shapely.points(np.array([(each[5], each[4]) for each in batch]))
            found = [each[2] for each in batch]
            near = spots.query_nearest(points, _REACH, all_matches=False).T
            paths = shapely.shortest_line(points[near[:, 0]], spots.geometries[near[:, 1]])
            for address, spot in np.delete(near, borders.query(paths, "intersects")[0], axis=0).tolist():
                found[address] = found[address] or self._spots[spot][0]
            # The largest is written last: a condominium inside a neighbourhood is not what people give as theirs.
            for district, address in shapely.STRtree(points).query(districts, "contains").T.tolist():
                found[address] = self._districts[district][0]
            yield [(*each[:2], name, *each[3:]) for each, name in zip(batch, found, strict=True)]

    def labels(self) -> list[tuple[str, Any]]:
        """Return a point for each neighbourhood's name."""
        spotted = {fold(name) for name, _point in self._spots}
        unspotted = [(name, area.point_on_surface()) for name, area in self._districts if fold(name) not in spotted]
        return self._spots + unspotted

    def amenities(self) -> list[tuple[str, str, str, float, float]]:
        """Return the schools and hospitals. One with no name beside a named one is taken for a part of it."""
        found = [each for namesakes in self._amenities.values() for each in namesakes]
        named = shapely.STRtree([shapely.Point(each[3:]) for each in found if each[1]])
        return [
            each
            for each in found
            if each[1] or not len(named.query(shapely.Point(each[3:]), "dwithin", _SAME_PLACE / 2))
        ]
