"""Reads the town out of an extract, as batches of plain values. It is the program that `reading` starts.

The request is a pickle on standard input, and each answer a pickled pair of a subject and a value on standard output.
"""

import pickle
import re
import sys
import zlib
from array import array
from bisect import bisect_left
from collections.abc import Callable, Iterator
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely

from noiseapp.lib.phrases import Phrase, PhraseError, gettext_noop
from noiseapp.registers.streets.files.content import Content, damaged
from noiseapp.registers.streets.files.osm import cutting, tags as meaning
from noiseapp.registers.streets.files.osm.extract import DELETED, Extract, Outline, is_area, runs
from noiseapp.registers.streets.files.osm.nodes import Nodes, joined
from noiseapp.registers.streets.files.osm.places import PLACE_KEYS, Places
from noiseapp.registers.streets.files.osm.tags import Tags

Send = Callable[[str, Any], None]

_BATCH = 5000
#: Every so many nodes of a way are looked for in the town. The margin makes up for the rest.
_STRIDE = 4
#: Where the shares of the work end: choosing the cut, finding the nodes, reading the ways, and the areas.
_CUT, _NODES, _WAYS, _AREAS = 0.2, 0.3, 0.85, 0.95


class _Way(NamedTuple):
    id: int
    tags: Tags
    nodes: list[int]


class _Progress:
    """Tells how far a pass has come, within its share of the work, and never goes back."""

    def __init__(self, send: Send) -> None:
        self._send, self._told, self._span = send, 0.0, (0.0, _CUT)

    def until(self, end: float) -> None:
        self._span = (self._span[1], end)

    def __call__(self, share: float) -> None:
        start, end = self._span
        if (done := start + (end - start) * min(share, 1)) >= self._told + 0.002:
            self._told = done
            self._send("progress", done)


class _Town:
    """Draws what lies in the cut, and gathers its places."""

    def __init__(self, cut: cutting.Cut, send: Send) -> None:
        shapely.prepare(cut.town)
        self.cut, self.send, self.places = cut, send, Places(cut.town)
        self.frame = shapely.box(*cut.frame)
        self.drawn: list[tuple[str, str, Any]] = []
        self.roads = self.broken = 0

    def add_line(self, tags: Tags, kind: str, line: Any) -> None:
        """Draw a line. A street has its name only inside the town, so that no neighbour's street is offered."""
        if not line.length:  # all its nodes lie on one spot
            return
        name = meaning.line_name(tags)
        self.roads += kind in meaning.ROADS
        if not name or kind not in meaning.ROADS or self.cut.town.covers(line):
            self.drawn.append((kind, name, line))
        elif self.cut.town.intersects(line):
            self._draw(kind, name, line.intersection(self.cut.town), 1)
            self._draw(kind, "", line.difference(self.cut.town), 1)
        else:
            self.drawn.append((kind, "", line))

    def add_area(self, tags: Tags, area: Any) -> None:
        if not self.frame.covers(area):
            area = area.intersection(self.frame)
        if kind := meaning.area_kind(tags):
            self._draw(kind, "" if kind == "building" else meaning.name(tags), area, 2)
        if not area.is_empty and not PLACE_KEYS.isdisjoint(tags):
            self.places.add(tags, area)

    def add_unclosed(self, tags: Tags, lines: Any) -> None:
        """Keep the address, the school or the hospital of an area that cannot be drawn."""
        self.broken += bool(meaning.area_kind(tags))
        if not lines.is_empty:
            self.places.add(tags, lines.centroid)

    def _draw(self, kind: str, name: str, shape: Any, dimensions: int) -> None:
        parts = shapely.get_parts(shapely.get_parts(shape))
        whole = parts[(shapely.get_dimensions(parts) == dimensions) & ~shapely.is_empty(parts)]
        self.drawn += [(kind, name, part) for part in whole]

    def add_ways(self, ways: list[_Way], nodes: Nodes) -> list[Outline]:
        """Draw ways, and return the areas among them that pass beyond the nodes."""
        sizes = np.array([len(way.nodes) for way in ways])
        ends = np.cumsum(sizes)
        points = nodes.find(np.array([node for way in ways for node in way.nodes], np.int64))
        is_whole = ~np.logical_or.reduceat(np.isnan(points[:, 0]), ends - sizes)
        is_ring = is_whole & (sizes > 3) & np.array([way.nodes[0] == way.nodes[-1] for way in ways])
        owners, polygons = np.repeat(np.arange(len(ways)), sizes), np.full(len(ways), None)
        shapely.linearrings(points[is_ring[owners]], indices=owners[is_ring[owners]], out=polygons)
        polygons = shapely.polygons(polygons)
        is_valid, unfinished = is_ring & shapely.is_valid(polygons), []
        for index, (way_id, tags, refs) in enumerate(ways):
            own = points[ends[index] - len(refs) : ends[index]]
            if "addr:interpolation" in tags:
                self.places.add_interpolation(tags, refs)
            elif kind := meaning.line_kind(tags):
                for line in [shapely.linestrings(own)] if is_whole[index] else runs(own):
                    self.add_line(tags, kind, line)
            elif refs[0] != refs[-1] or not _is_useful_area(tags):
                continue
            elif not is_valid[index]:
                unfinished.append(Outline(tags, [way_id]))
            elif "building" in tags and len(tags) == 1:  # most of a city
                self.drawn.append(("building", "", polygons[index]))
            else:
                self.add_area(tags, polygons[index])
        return unfinished

    def flush(self) -> None:
        if self.drawn:
            kinds, names, shapes = zip(*self.drawn, strict=True)
            self.send("features", (kinds, names, shapely.to_wkb(shapes)))
            self.drawn = []


def _is_useful_area(tags: Tags) -> bool:
    return bool(
        meaning.area_kind(tags)
        or "addr:housenumber" in tags
        or meaning.amenity_kind(tags)
        or meaning.neighbourhood(tags)
    )


def _ways_near(extract: Extract, nodes: Nodes, members: set[int], touched: set[int]) -> Iterator[_Way]:
    """Yield the tagged ways that have a node in the frame, and note such members of relations in `touched`."""
    ids = nodes.ids.data
    last, seen, repeated = len(ids) - 1, array("q"), None
    for way in extract.objects(osmium.osm.WAY):
        refs = way.nodes
        size = len(refs)
        for place in range(size - 1, -_STRIDE, -_STRIDE) if size > 1 else ():
            ref = refs[max(place, 0)].ref
            if ids[bisect_left(ids, ref, 0, last)] == ref:
                break
        else:
            continue
        if (way_id := way.id) in members:
            touched.add(way_id)
        if way_id == DELETED or not (tags := meaning.of(way)):
            continue
        # Only a file that is out of order can repeat a way, and only then are the ids worth a set's memory.
        if repeated is None and seen and way_id <= seen[-1]:
            repeated = set(seen)
        if repeated is None:
            seen.append(way_id)
        elif way_id in repeated:
            continue
        else:
            repeated.add(way_id)
        yield _Way(way_id, tags, [node.ref for node in refs])


def _add_nodes(extract: Extract, town: _Town) -> None:
    west, south, east, north = town.cut.frame
    for node in extract.objects(osmium.osm.NODE, osmium.filter.KeyFilter(*meaning.NODE_KEYS)):
        at = node.location
        if at.valid() and west <= at.lon <= east and south <= at.lat <= north and node.id != DELETED:
            town.places.add(meaning.of(node), shapely.points(at.lon, at.lat), node.id)


def read(send: Send, content: Content, scratch: list[Path], name: str, state: str, extents: list[Any]) -> None:
    progress = _Progress(send)
    extract = Extract(content, scratch, progress)
    outlines = extract.outlines()
    town = _Town(cutting.choose(extract, outlines, name, state, extents), send)
    outlines = [each for each in outlines if _is_useful_area(each.tags)]
    progress.until(_NODES)
    nodes = joined(batch.within(*town.cut.frame) for batch in extract.node_batches())
    if not len(nodes.ids):
        raise _no_streets()
    _add_nodes(extract, town)

    progress.until(_WAYS)
    touched: set[int] = set()
    unfinished: list[Outline] = []
    ways, used = _ways_near(extract, nodes, {way for each in outlines for way in each.ways}, touched), 0
    while batch := list(islice(ways, _BATCH)):
        unfinished += town.add_ways(batch, nodes)
        town.flush()
        used += sum(len(way.nodes) for way in batch)
        progress(used / (1.3 * len(nodes.ids)))  # osmium does not tell its place, and ways share some nodes
    del nodes

    progress.until(_AREAS)
    unfinished += [each for each in outlines if not touched.isdisjoint(each.ways)]
    for outline, shape in zip(unfinished, extract.shapes(unfinished), strict=True):
        if is_area(shape):
            town.add_area(outline.tags, shape)
        elif meaning.neighbourhood(outline.tags):
            town.places.add_border(shape)
        else:
            town.add_unclosed(outline.tags, shape)
    town.drawn += [("neighbourhood", label, point) for label, point in town.places.labels()]
    town.flush()
    addressed = False
    for addresses in town.places.addresses():
        addressed = True
        send("addresses", addresses)
    if not (town.roads or addressed):
        raise _no_streets()
    send("amenities", town.places.amenities())
    if town.cut.remark:
        send("remark", town.cut.remark)
    if town.broken:
        words = gettext_noop("Buildings, parks and waters left out because their outlines do not close: %(count)s.")
        send("remark", Phrase("broken", words, {"count": town.broken}))


def _no_streets() -> PhraseError:
    words = gettext_noop(
        "This map has no streets in the town, or lacks the points that they pass through. Download a whole extract."
    )
    return PhraseError("no_streets", words)


def _explained(error: Exception) -> Phrase:
    if isinstance(error, OSError) or "Write failed" in str(error):
        return Phrase("disk", gettext_noop("The server's disk is full or failing. Make room, and load the file again."))
    if line := re.search(r"XML parsing error at line (\d+)", str(error)):
        words = gettext_noop("The file is damaged or cut short at line %(line)s. Download it again.")
        return Phrase("damaged", words, {"line": line[1]})
    return damaged().phrase


def main() -> None:
    def send(subject: str, value: Any) -> None:
        pickle.dump((subject, value), sys.stdout.buffer)
        sys.stdout.buffer.flush()

    try:
        read(send, *pickle.load(sys.stdin.buffer))
    except PhraseError as error:
        send("refusal", error.phrase)
    except (
        OSError,
        RuntimeError,
        ValueError,
        LookupError,
        OverflowError,
        zlib.error,
        osmium.InvalidLocationError,
        shapely.GEOSException,
    ) as error:
        send("refusal", _explained(error))
    else:
        send("end", None)


if __name__ == "__main__":
    main()
