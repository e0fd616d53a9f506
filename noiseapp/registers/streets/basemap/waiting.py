"""Keeps a file's shapes on the disk until their tiles are cut, since a large city has millions."""

import os
from typing import Any

import numpy as np
import shapely

from noiseapp.base.files.uploads import scratch_file
from noiseapp.registers.streets.basemap.encoding import Drawing

#: What stays in memory of each shape. `name` is a place in a list, and the shape's WKB lies at `start` in the file.
_ENTRY = np.dtype([("kind", "u1"), ("box", "i4", 4), ("name", "i4"), ("start", "i8"), ("length", "i4")])


class Waiting:
    def __init__(self) -> None:
        self._file = scratch_file()
        self._names: dict[str, int] = {}
        self._batches = [np.empty(0, _ENTRY)]

    def add(self, drawing: Drawing) -> None:
        wkb, entries = shapely.to_wkb(drawing.shapes), np.empty(len(drawing.kinds), _ENTRY)
        entries["kind"], entries["box"] = drawing.kinds, shapely.bounds(drawing.shapes)
        entries["name"] = [self._names.setdefault(name, len(self._names)) for name in drawing.names]
        entries["length"] = [len(each) for each in wkb]
        entries["start"] = self._file.tell() + entries["length"].cumsum() - entries["length"]
        self._file.write(b"".join(wkb))
        self._batches.append(entries)

    def kinds(self) -> Any:
        return np.concatenate([each["kind"] for each in self._batches])

    def sealed(self) -> Any:
        """End the adding, and return each shape's box. A shape's id is its place there."""
        self._file.flush()
        self._batches, self._listed = [np.concatenate(self._batches)], np.array(list(self._names), object)
        return self._batches[0]["box"]

    def load(self, ids: Any) -> Drawing:
        entries, file = self._batches[0][ids], self._file.fileno()
        wkb = np.array([os.pread(file, *each) for each in entries[["length", "start"]].tolist()], object)
        return Drawing(entries["kind"], self._listed[entries["name"]], shapely.from_wkb(wkb), np.zeros(len(ids), "u1"))

    def close(self) -> None:
        self._file.close()
