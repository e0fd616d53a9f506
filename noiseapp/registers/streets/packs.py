"""Packs: the read-only SQLite files that hold a loaded file's addresses, shapes, schools and hospitals.

A pack lies outside the city's database, so that loading millions of addresses locks nothing there.
"""

import logging
import shutil
import sqlite3
import threading
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import NamedTuple

from django.conf import settings
from django.core.files.storage import default_storage
from filelock import FileLock
from typing_extensions import TypedDict

from noiseapp.base.core.models import DamagedFileError, StoredFile
from noiseapp.lib.storage import bucket
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, FileKind, Item, Remark

#: A pack's `user_version`. A release that changes the tables raises it, and still opens the older packs.
FORMAT = 1

log = logging.getLogger(__name__)
_thread = threading.local()


class Summary(TypedDict):
    """What a pack holds."""

    addresses: int
    streets: int
    buildings: int
    amenities: int
    #: What was cut or passed over, in the language of whoever loaded the file.
    remarks: list[str]
    #: West, south, east and north, without the few points that stray far.
    bounds: list[float]


class Pack(NamedTuple):
    kind: FileKind
    #: The start of the pack's hash.
    version: str
    credit: str
    #: West, south, east and north.
    bounds: tuple[float, ...]
    #: This thread's connection.
    db: sqlite3.Connection


def current() -> list[Pack]:
    """Return the loaded packs, OpenStreetMap's first. One whose file is lost is left out, and so stops no work."""
    rows = StreetFile.objects.order_by("-kind").values_list("kind", "credit", "summary", "pack__path", "pack__sha256")
    known: dict[str, sqlite3.Connection] = getattr(_thread, "connections", {})
    packs, _thread.connections = [], {}
    for kind, credit, summary, path, sha256 in rows:
        try:
            db = known.get(path) or _open(_local_copy(StoredFile(path=path, sha256=sha256), kind))
        except (OSError, DamagedFileError, sqlite3.Error):
            log.error("The pack of streets %s cannot be opened. Load its file again.", path)
            continue
        _thread.connections[path] = db
        packs.append(Pack(FileKind(kind), sha256[:12], credit, tuple(summary["bounds"]), db))
    return packs


def _open(path: Path) -> sqlite3.Connection:
    db = sqlite3.connect(f"{path.absolute().as_uri()}?immutable=1&mode=ro", uri=True)
    db.execute("PRAGMA cache_size = -256")  # KiB. Every thread has a connection, and the system caches the file once
    db.execute("SELECT 1 FROM amenities LIMIT 1")
    return db


def _local_copy(file: StoredFile, kind: str) -> Path:
    """Return where a pack lies on this host. From a bucket it is fetched once, and replaces the copy of its kind."""
    if not bucket.configured():
        return Path(default_storage.path(file.path))
    folder = Path(settings.DATA_DIR, "streets")
    folder.mkdir(mode=0o700, exist_ok=True)
    copy = folder / f"{kind}-{file.sha256}"
    with FileLock(folder / f"{kind}.lock"):
        if not copy.exists():
            for older in folder.glob(f"{kind}-*"):
                older.unlink()
            with file.open() as stored, (draft := copy.with_suffix(".tmp")).open("wb") as written:
                shutil.copyfileobj(stored, written)
            draft.rename(copy)
    return copy


def amenities() -> list[Amenity]:
    """Return the schools and hospitals of every pack."""
    return [Amenity(*row) for pack in current() for row in pack.db.execute("SELECT * FROM amenities")]


def build(path: Path, kind: FileKind, items: Iterable[Item | Remark]) -> Summary:
    """Write the items into a new pack, and return what it holds."""
    from noiseapp.registers.streets.basemap import writing as basemap
    from noiseapp.registers.streets.gazetteer import writing as gazetteer

    tally = _Tally()
    with _new(path) as db:
        addresses, shapes = gazetteer.Writer(db, kind), basemap.Writer(db, kind)
        for item in items:
            if isinstance(item, Remark):
                tally.remarks.append(item.text)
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
        self.remarks: list[str] = []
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


_ROADS = {FeatureKind.PATH, FeatureKind.SERVICE_ROAD, FeatureKind.STREET, FeatureKind.MAIN_ROAD, FeatureKind.HIGHWAY}
