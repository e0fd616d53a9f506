"""An OpenStreetMap file of any form and order, and the passes that are made over it."""

import re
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
_DELETED_TAG = re.compile(rb"""<(node|way|relation)\s[^<>]*?\baction=["']delete["'][^<>]*?(/?)>""")
_LONGEST_TAG = 2**20


class Outline(NamedTuple):
    """An area that is yet to be put together from its ways."""

    tags: dict[str, str]
    ways: list[int]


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
        if content.format is Format.XML or not nodes.is_dense(self.path):
            source = osmium.io.File(self.path, "osm" if content.format is Format.XML else "pbf")
            self.path = scratch[1]
            with osmium.SimpleWriter(osmium.io.File(self.path, "pbf,add_metadata=false"), overwrite=True) as writer:
                osmium.apply(source, writer)

    def objects(self, kinds: Any, *filters: Any) -> Iterator[Any]:
        """Iterate over the objects of some kinds that pass osmium's filters."""
        processor = osmium.FileProcessor(osmium.io.File(self.path, "pbf"), kinds, self._threads)
        for each in filters:
            processor.with_filter(each)
        return iter(processor)

    def node_batches(self) -> Iterator[Nodes]:
        return nodes.batches(self.path, self._progress)

    def outlines(self) -> list[Outline]:
        """Return the relations that are areas."""
        areas = osmium.filter.TagFilter(("type", "multipolygon"), ("type", "boundary"))
        found = {
            each.id: Outline(tags.of(each), [member.ref for member in each.members if member.type == "w"])
            for each in self.objects(osmium.osm.RELATION, areas, osmium.filter.KeyFilter(*tags.KEYS))
        }
        return [outline for key, outline in found.items() if key != DELETED]

    def areas(self, outlines: list[Outline]) -> list[Any]:
        """Return each outline's shape, which is empty where no ring of it closes."""
        ways = self._ways({way for outline in outlines for way in outline.ways})
        if not ways:
            return [shapely.Polygon()] * len(outlines)
        wanted = np.unique(np.concatenate(list(ways.values())))
        known = nodes.joined([batch.only(nodes.is_among(batch.ids, wanted)) for batch in self.node_batches()])
        return [_area([known.find(ways[way]) for way in set(outline.ways) if way in ways]) for outline in outlines]

    def _ways(self, ids: Collection[int]) -> dict[int, Integers]:
        if not ids:
            return {}
        filters = [osmium.filter.IdFilter(ids)] if all(each in _FILTERED_IDS for each in ids) else []
        return {
            way.id: np.array([node.ref for node in way.nodes], np.int64)
            for way in self.objects(osmium.osm.WAY, *filters)
            if way.id in ids
        }


def runs(points: Degrees) -> list[Any]:
    """Return the lines between the gaps that absent nodes leave in a way."""
    pieces = np.split(points, np.flatnonzero(np.isnan(points[:, 0])))
    return [shapely.linestrings(known) for piece in pieces if len(known := piece[~np.isnan(piece[:, 0])]) > 1]


def _area(ways: list[Degrees]) -> Any:
    """Return what the ways enclose. Their roles and directions are often wrong, so only their lines count."""
    return shapely.build_area(shapely.union_all([line for way in ways for line in runs(way)]))


def _plain_xml(content: Content) -> Iterator[bytes]:
    """Yield the XML with JOSM's deletions marked, which osmium would read as present."""
    rest = b""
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
        yield _DELETED_TAG.sub(rb'<\1 id="0"\2>', data) if b"delete" in data else data
    yield rest
