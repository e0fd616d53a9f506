"""Builds a pack from the items of a street file."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from typing_extensions import TypedDict

from noiseapp.registers.streets.basemap import writing as basemap
from noiseapp.registers.streets.gazetteer import writing as gazetteer
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, FileKind, Item, Remark

#: A pack's `user_version`. A release that changes the tables raises it, and still opens the older packs.
FORMAT = 1
_ROADS = {FeatureKind.PATH, FeatureKind.SERVICE_ROAD, FeatureKind.STREET, FeatureKind.MAIN_ROAD, FeatureKind.HIGHWAY}


class Summary(TypedDict):
    """What a pack holds."""

    addresses: int
    streets: int
    buildings: int
    amenities: int
    remarks: list[Remark]
    #: West, south, east and north, without the few points that stray far.
    bounds: list[float]


def build(path: Path, kind: FileKind, items: Iterable[Item | Remark]) -> Summary:
    """Write the items into a new pack, and return what it holds."""
    tally = _Tally()
    with _new(path) as db:
        addresses, shapes = gazetteer.Writer(db, kind), basemap.Writer(db, kind)
        for item in items:
            if isinstance(item, Remark):
                tally.remarks.append(item)
                continue
            addresses.add(item)
            shapes.add(item)
            tally.add(item)
        addresses.finish()
        shapes.finish()
        db.execute("CREATE TABLE amenities (kind TEXT, name TEXT, address TEXT, lat REAL, lon REAL)")
        db.executemany("INSERT INTO amenities VALUES (?, ?, ?, ?, ?)", tally.amenities)
    return tally.summary()


@contextmanager
def _new(path: Path) -> Iterator[sqlite3.Connection]:
    """Open a pack for writing, with no journal, since one that is not finished is thrown away."""
    with closing(sqlite3.connect(path)) as db:
        db.executescript(f"PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA user_version = {FORMAT}")
        yield db
        db.commit()


class _Tally:
    """Counts the items, and samples their positions evenly in bounded memory."""

    _MOST_SAMPLES = 20_000

    def __init__(self) -> None:
        self.amenities: list[Amenity] = []
        self.remarks: list[Remark] = []
        self._addresses = self._buildings = self._seen = 0
        self._streets: set[str] = set()
        self._samples: list[tuple[float, float]] = []
        self._step = 1

    def add(self, item: Item) -> None:
        if isinstance(item, AddressPoint):
            self._addresses += 1
            self._streets.add(item.street)
        elif isinstance(item, Amenity):
            self.amenities.append(item)
        elif item.kind == FeatureKind.BUILDING:
            self._buildings += 1
        elif item.kind in _ROADS:
            self._streets.add(item.name)
        else:
            return  # a river or a forest may run far out of town
        self._seen += 1
        if not self._seen % self._step:
            self._sample(item)

    def _sample(self, item: Item) -> None:
        if isinstance(item, Feature):
            west, south, east, north = item.shape.bounds
            self._samples += [(west, south), (east, north)]
        else:
            self._samples += [(item.lon, item.lat)] * 2
        if len(self._samples) > self._MOST_SAMPLES:
            self._samples, self._step = self._samples[::4] + self._samples[1::4], self._step * 2

    def summary(self) -> Summary:
        axes = [sorted(axis) for axis in zip(*self._samples, strict=True)]
        strays = len(self._samples) // 500
        return {
            "addresses": self._addresses,
            "streets": len(self._streets - {""}),
            "buildings": self._buildings,
            "amenities": len(self.amenities),
            "remarks": self.remarks,
            "bounds": [axis[at] for at in (strays, -1 - strays) for axis in axes],
        }
