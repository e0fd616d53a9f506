"""Writes a pack's streets and addresses, and the index of their names."""

import sqlite3
from array import array
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import count
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from noiseapp.base.core.geometry import METRES_PER_DEGREE, Position
from noiseapp.lib import addresses
from noiseapp.registers.streets.gazetteer import grouping, names, tables
from noiseapp.registers.streets.gazetteer.grouping import Point
from noiseapp.registers.streets.gazetteer.tables import MILLION
from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind, FileKind, Item

_ROADS = {FeatureKind.PATH, FeatureKind.SERVICE_ROAD, FeatureKind.STREET, FeatureKind.MAIN_ROAD, FeatureKind.HIGHWAY}
_POINT_EVERY_METRES, _NEIGHBOURHOOD_METRES = 15, 1500
_MOST_POINTS_OF_A_LINE = 5000
#: Stands for the number of an address that its file places only roughly.
_ROUGH = -1


class _Spelling(NamedTuple):
    """One way in which the file writes a street's name, and the indexes of the rows that have it."""

    text: str
    name: names.Name
    rows: NDArray[np.intp]


def _is_square(feature: Feature) -> bool:
    """Return whether a green is a public square, which is an address although no road bears its name."""
    return feature.kind == FeatureKind.GREEN and addresses.read(feature.name).kind in ("praca", "largo")


class Writer:
    """Takes a file's items in any order. Each waits for `finish` as five integers, so 6 million take 120 MB."""

    def __init__(self, db: sqlite3.Connection, kind: FileKind) -> None:
        self._db = db
        self._spellings: defaultdict[str, int] = defaultdict(count().__next__)
        self._places: defaultdict[tuple[str, str], int] = defaultdict(count().__next__)
        self._rows = array("i")
        self._labels: list[Feature] = []
        self._street_ids, self._part_ids = count(1), count(1)
        # Few of OpenStreetMap's addresses name their neighbourhood, so those that do must not stand apart.
        self._names_every_neighbourhood = kind == FileKind.CNEFE
        self._spelt = lru_cache(20_000)(addresses.spelt)
        self._sounds_of = lru_cache(20_000)(names.place_sounds)

    def add(self, item: Item) -> None:
        if isinstance(item, AddressPoint):
            number = item.number if item.number and 0 < item.number <= names.HIGHEST_NUMBER else 0
            place = (item.neighbourhood, item.cep)
            self._keep(item.street, number if item.at_the_address else _ROUGH, place, item.lat, item.lon)
        elif isinstance(item, Feature) and item.name:
            if item.kind == FeatureKind.NEIGHBOURHOOD:
                self._labels.append(item)
            elif item.kind in _ROADS or _is_square(item):
                step = max(_POINT_EVERY_METRES / METRES_PER_DEGREE, item.shape.length / _MOST_POINTS_OF_A_LINE)
                for lon, lat in shapely.get_coordinates(shapely.segmentize(item.shape, step)).tolist():
                    self._keep(item.name, 0, ("", ""), lat, lon)

    def _keep(self, street: str, number: int, place: tuple[str, str], lat: float, lon: float) -> None:
        row = (self._spellings[street], number, self._places[place], round(lat * MILLION), round(lon * MILLION))
        self._rows.extend(row)

    def finish(self) -> None:
        for statement in tables.TABLES:
            self._db.execute(statement)
        self._label_tree = shapely.STRtree([each.shape for each in self._labels])
        places, vocabulary = list(self._places), set[str]()
        rows = np.frombuffer(self._rows, np.intc).reshape(-1, 5)
        for name_id, spellings in enumerate(self._by_name(rows[:, 0]), 1):
            vocabulary |= self._write_name(name_id, spellings)
            for kind, (spelt, points) in _by_kind(spellings, rows, places).items():
                for street in grouping.streets_among(points, by_neighbourhood=self._names_every_neighbourhood):
                    self._write_street(name_id, kind, spelt, street)
        shortened = ((short, names.sound(word)) for word in sorted(vocabulary) for short in names.shortened(word))
        self._db.executemany("INSERT OR IGNORE INTO street_sounds VALUES (?, ?)", shortened)
        for statement in tables.INDEXES:
            self._db.execute(statement)
        self._rows = array("i")
        self._spellings.clear()
        self._places.clear()

    def _by_name(self, spelling_ids: NDArray[np.intc]) -> list[list[_Spelling]]:
        """Return each name's spellings, commonest first. Short names and large streets come first."""
        rows_of = np.split(np.argsort(spelling_ids), np.bincount(spelling_ids).cumsum())
        texts = [each.partition(";")[0].strip() for each in self._spellings]  # OpenStreetMap may give a corner two
        spellings = map(_Spelling, texts, map(names.name_of, texts), rows_of)
        by_key = defaultdict(list)
        for each in sorted(spellings, key=lambda each: (not each.name.kind, -len(each.rows), each.text)):
            if each.name.words:
                by_key[names.key_of(each.name.words)].append(each)
        return sorted(by_key.values(), key=lambda alike: 6 ** len(alike[0].name.words) / len(alike[0].rows))

    def _write_name(self, name_id: int, spellings: list[_Spelling]) -> set[str]:
        """Index a name, and return the words of all its spellings."""
        words = spellings[0].name.words
        written = {word for each in spellings for word in each.name.words}
        indexed = " ".join(sorted({*written, *map(names.sound, words), names.run_together(words)}))
        self._insert("street_names", [(name_id, names.key_of(words), " ".join(words))])
        self._db.execute("INSERT INTO street_index (rowid, sounds) VALUES (?, ?)", (name_id, indexed))
        return written

    def _write_street(self, name_id: int, kind: str, spelt: str, points: list[Point]) -> None:
        street_id = next(self._street_ids)
        if self._labels:
            points = list(self._labelled(points))
        parts = defaultdict(list)
        for point in points:
            parts[point.place].append(point)
        part_ids = dict(zip(parts, self._part_ids, strict=False))
        places: dict[str, None] = {}
        for (neighbourhood, cep), members in parts.items():
            centre, words = grouping.middle(members), [*self._sounds_of(neighbourhood), cep]
            places |= dict.fromkeys(words)
            part = (part_ids[neighbourhood, cep], street_id, self._spelt(neighbourhood), cep, _listed(words))
            self._insert("street_parts", [(*part, len(members), centre.lat, centre.lon)])
        centre = grouping.middle(points)
        lats, lons = [each.lat for each in points], [each.lon for each in points]
        named = Counter(each.place for each in points if each.neighbourhood) or Counter([centre.place])
        street = (name_id, street_id, kind, spelt, _listed(places), len(points), part_ids[named.most_common(1)[0][0]])
        self._insert("streets", [(*street, centre.lat, centre.lon, min(lats), min(lons), max(lats), max(lons))])
        houses = grouping.houses(points)
        self._insert("addresses", [(street_id, p.number, rank, part_ids[p.place], p.lat, p.lon) for rank, p in houses])
        others = grouping.spaced((each for each in points if not each.number), _POINT_EVERY_METRES)
        self._insert("street_points", [(street_id, part_ids[each.place], each.lat, each.lon) for each in others])

    def _insert(self, table: str, rows: list[tuple[object, ...]]) -> None:
        if rows:
            self._db.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    def _labelled(self, points: list[Point]) -> Iterator[Point]:
        """Give each point that has no neighbourhood the nearest one that the map names."""
        spots = shapely.points([(each.lon / MILLION, each.lat / MILLION) for each in points])
        reach = _NEIGHBOURHOOD_METRES / METRES_PER_DEGREE
        nearest = dict(self._label_tree.query_nearest(spots, reach, all_matches=False).T.tolist())
        for at, point in enumerate(points):
            unnamed = not point.neighbourhood and at in nearest
            yield point._replace(neighbourhood=self._labels[nearest[at]].name) if unnamed else point


def _listed(words: Iterable[str]) -> str:
    return "".join(f" {each}" for each in words if each)


def _by_kind(
    spellings: list[_Spelling], rows: NDArray[np.intc], places: list[tuple[str, str]]
) -> dict[str, tuple[str, list[Point]]]:
    """Return how a name is spelt, and its points, as a Rua, as a Praça and so on."""
    name, latitude = spellings[0].name, int(rows[spellings[0].rows[0], 3])
    grouped = defaultdict(list)
    for each in spellings:
        grouped[each.name.kind or name.kind].append(each)
    found: dict[str, tuple[str, list[Point]]] = {}
    for kind, alike in grouped.items():
        points = _points(sorted(row for each in alike for row in rows[each.rows, 1:].tolist()), places, latitude)
        if found and names.same_kind(kind, name.kind, name.words) and grouping.lie_along(points, found[name.kind][1]):
            found[name.kind][1].extend(points)
        else:  # the commonest spelling, of those with accents if there are any
            found[kind] = addresses.spelt(min((each.text for each in alike), key=str.isascii)), points
    return found


def _points(rows: list[list[int]], places: list[tuple[str, str]], latitude: int) -> list[Point]:
    """Return one name's rows as points. Rough ones count only in a neighbourhood where it has no others."""
    east, north = Position(latitude / MILLION, 0).metres_per_degree_east / MILLION, METRES_PER_DEGREE / MILLION
    placed = {places[place][0] for number, place, _lat, _lon in rows if number != _ROUGH}
    return [
        Point(max(number, 0), *places[place], lat, lon, lon * east, lat * north)
        for number, place, lat, lon in rows
        if number != _ROUGH or places[place][0] not in placed
    ]
