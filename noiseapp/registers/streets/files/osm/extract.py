"""An OpenStreetMap file of any form and order, and the passes that are made over it."""

import re
from collections import Counter
from collections.abc import Callable, Collection, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import osmium
import shapely

from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.registers.streets.files.content import Content, Format, damaged
from noiseapp.registers.streets.files.osm import nodes, tags
from noiseapp.registers.streets.files.osm.nodes import Degrees, Integers, Nodes

#: The id given to what an editor has marked as deleted. OpenStreetMap never uses it.
DELETED = 0
#: osmium's filter takes a bit for every id below the largest. Today's ways reach 1.5 thousand million.
_FILTERED_IDS = range(2**32)
_DELETED_TAG = re.compile(
    rb"""<(node|way|relation)\s[^<>]{0,999}?\b(?:action=.delete|visible=.false)\b[^<>]{0,999}?(/?)>"""
)
_PLACED_NODE = re.compile(rb'<nd ref=("\d+" lat="[-.\d]+" lon="[-.\d]+")')
_LONGEST_TAG = 2**20


class Outline(NamedTuple):
    """An area that is yet to be put together from its ways."""

    tags: dict[str, str]
    #: The ways round it, and those round its holes.
    ways: list[int]
    holes: tuple[int, ...] = ()


class Extract:
    def __init__(self, content: Content, scratch: list[Path], progress: Callable[[float], object]) -> None:
        """Open the file, after writing it again as a usual PBF file if it is anything else."""
        self.path, self._progress = content.path, progress
        self._threads = osmium.io.ThreadPool(1, 2)
        with content.path.open("rb") as file:
            is_plain_pbf = content.format is Format.PBF and not any(file.read(2))
        if not is_plain_pbf:
            self.path = scratch[0]
            with self.path.open("wb") as file:
                file.writelines(content.chunks() if content.format is Format.PBF else _plain_xml(content))
        header = nodes.header_of(self.path) if content.format is Format.PBF else b""
        if (in_ways := b"LocationsOnWays" in header) or b"DenseNodes" not in header:
            source = osmium.io.File(self.path, "osm" if content.format is Format.XML else "pbf")
            self.path = scratch[1]
            with osmium.SimpleWriter(osmium.io.File(self.path, "pbf,add_metadata=false"), overwrite=True) as writer:
                osmium.apply(source, writer)
                if in_ways:
                    _add_nodes_of_ways(source, writer)

    def objects(self, kinds: Any, *filters: Any) -> Iterator[Any]:
        """Iterate over the objects of some kinds that pass osmium's filters."""
        processor = osmium.FileProcessor(osmium.io.File(self.path, "pbf"), kinds, self._threads)
        for each in filters:
            processor.with_filter(each)
        return iter(processor)

    def node_batches(self) -> Iterator[Nodes]:
        return (batch.only(batch.ids != DELETED) for batch in nodes.batches(self.path, self._progress))

    def outlines(self) -> list[Outline]:
        """Return the relations that are areas."""
        areas = osmium.filter.TagFilter(("type", "multipolygon"), ("type", "boundary"))
        found = {
            each.id: _outline(each)
            for each in self.objects(osmium.osm.RELATION, areas, osmium.filter.KeyFilter(*tags.KEYS))
        }
        return [outline for key, outline in found.items() if key != DELETED]

    def shapes(self, outlines: list[Outline]) -> list[Any]:
        """Return each outline's area, or else the lines that the file has of an outline which does not close."""
        ways = self._ways({way for outline in outlines for way in (*outline.ways, *outline.holes)})
        if not ways:
            return [shapely.MultiLineString()] * len(outlines)
        wanted = np.unique(np.concatenate(list(ways.values())))
        known = nodes.joined(batch.only(nodes.is_among(batch.ids, wanted)) for batch in self.node_batches())
        return [_shape(outline, ways, known) for outline in outlines]

    def _ways(self, ids: Collection[int]) -> dict[int, Integers]:
        if not ids:
            return {}
        filters = [osmium.filter.IdFilter(ids)] if all(each in _FILTERED_IDS for each in ids) else []
        return {
            way.id: np.array([node.ref for node in way.nodes], np.int64)
            for way in self.objects(osmium.osm.WAY, *filters)
            if way.id in ids and len(way.nodes) > 1
        }


def _add_nodes_of_ways(source: Any, writer: Any) -> None:
    """Write the positions that ways carry as nodes, since `osmium add-locations-to-ways` drops the untagged ones."""
    for way in osmium.FileProcessor(source, osmium.osm.WAY):
        for node in way.nodes:  # type: ignore[union-attr]
            if node.location.valid():
                writer.add_node(osmium.osm.mutable.Node(id=node.ref, location=node.location))


def runs(points: Degrees) -> list[Any]:
    """Return the lines between the gaps that absent nodes leave in a way."""
    pieces = np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
    return [shapely.linestrings(known) for piece in pieces if len(known := piece[~np.isnan(piece[:, 0])]) > 1]


def is_area(shape: Any) -> bool:
    return bool(shape.area)


def _outline(relation: Any) -> Outline:
    members = {member.ref: member.role == "inner" for member in relation.members if member.type == "w"}
    holes = tuple(way for way, is_inner in members.items() if is_inner)
    return Outline(tags.of(relation), [way for way, is_inner in members.items() if not is_inner], holes)


def _shape(outline: Outline, ways: dict[int, Integers], known: Nodes) -> Any:
    """Return an area only if all its outer rings close, or an island would pass for the town, or for the lake."""
    points = {way: known.find(ways[way]) for way in (*outline.ways, *outline.holes) if way in ways}
    lines = shapely.union_all([line for each in points.values() for line in runs(each)])
    if not outline.ways or any(way not in points or np.isnan(points[way]).any() for way in outline.ways):
        return lines
    ends = Counter(tuple(points[way][end]) for way in outline.ways for end in (0, -1))
    return lines if any(count % 2 for count in ends.values()) else shapely.make_valid(shapely.build_area(lines))


def _plain_xml(content: Content) -> Iterator[bytes]:
    """Yield the XML with JOSM's deletions marked, and with the nodes that Overpass's `out geom` puts inside ways."""
    rest, placed = b"", bytearray()
    for text in content.texts():
        data = rest + text.encode(errors="replace")
        if not rest:  # The text is UTF-8 from here on, whatever it was.
            data = re.sub(rb"^\s*<\?xml[^>]*>", b"", data)
        end = max(data.rfind(b"<"), 0)
        data, rest = data[:end], data[end:]
        if len(rest) > _LONGEST_TAG:
            raise damaged()
        if re.search(rb"<remark>\s*runtime error", data):
            words = gettext_noop("The server stopped before it had sent the whole map. Download an extract instead.")
            raise PhraseError("overpass_failed", words)
        if b"delete" in data or b"false" in data:
            data = _DELETED_TAG.sub(rb'<\1 id="0"\2>', data)
        placed += b"".join(b"<node id=%s/>" % node for node in _PLACED_NODE.findall(data))
        if placed and b"</way>" in data:
            data, placed = data.replace(b"</way>", b"</way>" + placed, 1), bytearray()
        yield data
    yield rest
