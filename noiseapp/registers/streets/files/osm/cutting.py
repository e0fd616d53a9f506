"""Decides which part of an extract is the town."""

from typing import Any, NamedTuple

import enderecobr
import numpy as np
import shapely

from noiseapp.lib.phrases import Phrase, PhraseError, gettext_noop
from noiseapp.registers.streets.files import names
from noiseapp.registers.streets.files.osm import nodes
from noiseapp.registers.streets.files.osm.extract import Extract, Outline, is_area

#: A file with more is never taken whole.
TOWN_NODES = 5_000_000
#: A file that spans more degrees, about 45 km, is cut if that can be done.
_TOWN_SPAN = 0.4
#: A town borders on at most two dozen others, whose boundaries its file may hold in part.
_TOWN_MUNICIPALITIES = 30
#: In degrees. About 1 km of the neighbours is drawn, and a street on the border belongs to both sides.
_MARGIN, _BORDER = 0.01, 0.0005
#: A zoning map often covers only the built-up part.
_BEYOND_EXTENTS = 0.02
_SAMPLED = 100_000


class Cut(NamedTuple):
    #: What is drawn, as west, south, east and north.
    frame: tuple[float, float, float, float]
    #: Where addresses and streets' names are the town's.
    town: Any
    remark: Phrase | None = None


_WORLD = (-180, -90, 180, 90)


def choose(extract: Extract, outlines: list[Outline], name: str, state: str, extents: list[Any]) -> Cut:
    """Cut by the municipality's boundary; else take a town's file whole; else cut round what the city has loaded."""
    municipalities = [each for each in outlines if each.tags.get("admin_level") == "8"]
    known = shapely.union_all(extents)
    if boundary := _boundary(extract, municipalities, name, state, known):
        words = gettext_noop("The map was cut to the boundary of %(town)s, with 1 km round it.")
        return _round(boundary.buffer(_BORDER), Phrase("boundary", words, {"town": name}))
    count, sample = _survey(extract)
    is_small = count <= TOWN_NODES and len(municipalities) <= _TOWN_MUNICIPALITIES
    is_narrow = not count or np.ptp(np.percentile(sample, [1, 99], axis=0), axis=0).max() <= _TOWN_SPAN
    near = known.buffer(_BEYOND_EXTENTS, join_style="mitre")
    is_near = shapely.contains_xy(near, sample).any()
    if is_small and is_narrow:
        words = gettext_noop(
            "This map lies far from the city's zoning map or address register. Check that it is the right file."
        )
        return Cut(_WORLD, shapely.box(*_WORLD), None if is_near or near.is_empty else Phrase("far", words))
    if not name and (is_near or is_small):
        words = gettext_noop(
            "The city has no name yet, so the map was not cut to its boundary, and streets of neighbouring towns may "
            "be offered. Name the city in the set-up, and load the file again."
        )
        unnamed = Phrase("unnamed", words)
        return _round(near, unnamed) if is_near else Cut(_WORLD, shapely.box(*_WORLD), unnamed)
    names.require_city(name)
    if is_near:
        words = gettext_noop(
            "The file has no whole boundary of %(town)s, so it was cut to 2 km round the zoning map and the address "
            "register. Streets of neighbouring towns may be offered."
        )
        return _round(near, Phrase("extents", words, {"town": name}))
    if is_small:
        words = gettext_noop(
            "The file covers a wide area and has no whole boundary of %(town)s, so all of it was loaded. "
            "Streets of neighbouring towns may be offered."
        )
        return Cut(_WORLD, shapely.box(*_WORLD), Phrase("whole", words, {"town": name}))
    words = gettext_noop(
        "This file covers a region, and no single boundary of %(town)s was found in it. Check the city's name and "
        "state, and that this is its region. Or first load IBGE's address register or the zoning map, "
        "which show where the town lies."
    )
    raise PhraseError("cannot_cut", words, town=name)


def _round(town: Any, remark: Phrase) -> Cut:
    west, south, east, north = town.bounds
    return Cut((west - _MARGIN, south - _MARGIN, east + _MARGIN, north + _MARGIN), town, remark)


def _boundary(extract: Extract, municipalities: list[Outline], name: str, state: str, known: Any) -> Any:
    """Return the town's shape, if just one closed boundary has its name and may be in its state."""
    named = [
        each
        for each in municipalities
        if names.same_town(each.tags.get("name", ""), name) and (not state or _state(each) in ("", state))
    ]
    coded = [each for each in named if state and _state(each)]
    shapes = [shape for shape in extract.shapes(coded or named) if is_area(shape)]
    if not known.is_empty and not coded:
        shapes = [shape for shape in shapes if shape.intersects(known)]
    return shapes[0] if len(shapes) == 1 else None


def _state(municipality: Outline) -> str:
    code = municipality.tags.get("IBGE:GEOCODIGO", "")[:2]
    return enderecobr.padronizar_estados_para_sigla(code) if code.isdigit() else ""


def _survey(extract: Extract) -> tuple[int, nodes.Degrees]:
    """Return the number of nodes, and the positions of an even sample of them."""
    count, step, sample = 0, 1, np.empty((0, 2))
    for batch in extract.node_batches():
        sample = np.concatenate([sample, batch.only(slice(-count % step, None, step)).degrees])
        count += len(batch.ids)
        while len(sample) > _SAMPLED:
            step, sample = 2 * step, sample[::2]
    return count, sample
