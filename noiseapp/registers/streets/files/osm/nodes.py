"""Reads the positions of a PBF file's nodes as arrays.

osmium has no filter by place, and hands nodes to Python one at a time. Its filter by id takes 1.5 GiB for one town's
ids, and its index of positions 16 bytes for each of a region's 100 million nodes. So this one part of the format is
decoded here, a block at a time, and only the town's nodes are kept.
"""

import zlib
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.registers.streets.files.content import damaged

Integers = NDArray[np.int64]
Degrees = NDArray[np.float64]

#: The most that is kept of a file, at 16 bytes each.
MOST_NODES = 25_000_000
#: The format's own limit.
_LARGEST_BLOCK = 32 * 2**20
#: OpenStreetMap keeps seven decimals.
_PER_DEGREE = 10**7


class Nodes(NamedTuple):
    ids: Integers
    #: A row of longitude and latitude for each, in ten-millionths of a degree.
    places: NDArray[np.int32]

    @property
    def degrees(self) -> Degrees:
        return self.places / _PER_DEGREE

    def only(self, chosen: NDArray[np.bool_] | Integers | slice) -> "Nodes":
        return Nodes(self.ids[chosen], self.places[chosen])

    def within(self, west: float, south: float, east: float, north: float) -> "Nodes":
        lons, lats = self.degrees.T
        return self.only((west <= lons) & (lons <= east) & (south <= lats) & (lats <= north))

    def find(self, ids: Integers) -> Degrees:
        """Return the longitude and latitude of each id, or NaN for an absent one. The nodes must be sorted."""
        found = np.full((len(ids), 2), np.nan)
        is_known = is_among(ids, self.ids)
        found[is_known] = self.places[np.searchsorted(self.ids, ids[is_known])] / _PER_DEGREE
        return found


def is_among(ids: Integers, ordered: Integers) -> NDArray[np.bool_]:
    if not len(ordered):
        return np.zeros(len(ids), bool)
    return np.asarray(ordered.take(np.searchsorted(ordered, ids), mode="clip") == ids)


def joined(parts: Iterable[Nodes]) -> Nodes:
    """Return the nodes in the order of their ids. The buffers grow in place, so that no node is held twice."""
    ids, places = bytearray(), bytearray()
    for part in parts:
        ids += part.ids.tobytes()
        places += part.places.tobytes()
        if len(ids) > 8 * MOST_NODES:
            words = gettext_noop(
                "The town's part of the map has more than %(limit)s million points. Load a smaller one."
            )
            raise PhraseError("too_many_nodes", words, limit=MOST_NODES // 10**6)
    nodes = Nodes(np.frombuffer(ids, np.int64), np.frombuffer(places, np.int32).reshape(-1, 2))
    return nodes if np.all(nodes.ids[:-1] <= nodes.ids[1:]) else nodes.only(np.argsort(nodes.ids, kind="stable"))


def header_of(path: Path) -> bytes:
    """Return the first block, which names the file's features. `batches` needs DenseNodes, as every download has."""
    return bytes(next(_blocks(path, float), b""))


def batches(path: Path, progress: Callable[[float], object]) -> Iterator[Nodes]:
    """Yield the file's nodes, a few thousand at a time."""
    blocks = _blocks(path, progress)
    next(blocks, None)
    for block in blocks:
        fields = list(_fields(block))
        values = {number: _integer(value) for number, value in fields if number in (17, 19, 20)}
        granularity, offsets = values.get(17, 100), np.array([values.get(20, 0), values.get(19, 0)], np.uint64)
        for group in (value for number, value in fields if number == 2):
            kind, dense = next(_fields(group), (0, group))  # a group holds one kind of object
            if kind == 2 and (columns := dict(_fields(dense))):
                ids, lats, lons = (_deltas(columns[number]) for number in (1, 8, 9))
                if not len(ids) == len(lats) == len(lons):
                    raise damaged()
                nanodegrees = np.column_stack([lons, lats]) * granularity + offsets.astype(np.int64)
                yield Nodes(ids, (nanodegrees // 100).astype(np.int32))


def _blocks(path: Path, progress: Callable[[float], object]) -> Iterator[memoryview]:
    size = path.stat().st_size
    with path.open("rb") as file:

        def take(count: int) -> memoryview:
            if count > _LARGEST_BLOCK or len(data := file.read(count)) < count:
                raise damaged()
            return memoryview(data)

        while file.tell() < size:
            header = dict(_fields(take(int.from_bytes(take(4)))))
            blob = dict(_fields(take(_integer(header[3]))))
            progress(file.tell() / size)
            if 1 in blob:
                yield blob[1]
            else:
                yield memoryview(zlib.decompressobj().decompress(blob[3], _LARGEST_BLOCK) if 3 in blob else b"")


def _fields(message: memoryview) -> Iterator[tuple[int, memoryview]]:
    """Yield the number and the bytes of each field of a protocol buffer."""
    place = 0
    while place < len(message):
        key, start = _varint(message, place)
        value, place = _varint(message, start)
        if key & 7 == 2:
            start, place = place, place + value
        elif key & 7:
            raise damaged()
        yield key >> 3, message[start:place]


def _varint(data: memoryview, place: int) -> tuple[int, int]:
    """Return a number and the place after it."""
    value = 0
    for count, byte in enumerate(data[place : place + 10]):
        value |= (byte & 127) << 7 * count
        if byte < 128:
            return value, place + count + 1
    raise damaged()


def _integer(data: memoryview) -> int:
    return _varint(data, 0)[0]


def _deltas(packed: memoryview) -> Integers:
    """Decode a list of signed numbers, each written as its difference from the one before."""
    data = np.frombuffer(packed, np.uint8)
    ends = np.flatnonzero(data < 128)
    lengths = np.diff(ends, prepend=-1)
    values = data[ends].astype(np.int64)
    for back in range(1, min(int(lengths.max(initial=0)), 10)):
        values = np.where(lengths > back, values << 7 | data[ends - back] & 127, values)
    return np.cumsum((values >> 1) ^ -(values & 1))
