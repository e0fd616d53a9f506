"""Tells a browser what its map is made of, and answers its requests for tiles."""

import gzip
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from django.conf import settings
from django.http import Http404, HttpRequest, HttpResponse
from django.middleware.gzip import re_accepts_gzip
from django.urls import reverse

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.basemap import selectors, zones
from noiseapp.registers.streets.basemap.grid import LEVELS, Tile, tiles_over, world_box
from noiseapp.registers.zoning.models import ZoningMap

#: Raise it when the same packs or zones would give other tiles, since browsers keep tiles for good.
_EDITION = 1
FOR_GOOD = "public, max-age=31536000, immutable"


def streets_version(loaded: Sequence[packs.Pack]) -> str:
    return "-".join([str(_EDITION), *(pack.version for pack in loaded)])


def zones_version(zoning: ZoningMap) -> str:
    return f"{_EDITION}-{zones.version(zoning)}"


@packs.despite_damage
def described(zoning: ZoningMap | None, zones_address: str = "") -> dict[str, Any]:
    """Return the sources of a map with this zoning. In an address of tiles, `{tile}` stands for `level/x/y`.

    A browser prefers a configured tile server, the `background`, to the loaded streets.
    """
    loaded = packs.current()
    sources: dict[str, Any] = {"town": selectors.built_up_area(loaded), "credits": []}
    if settings.TILE_URL:
        sources |= {"background": settings.TILE_URL, "background_credit": settings.TILE_CREDIT}
    if loaded:
        sources["streets"] = f"{reverse('portal:street_tile')}?v={streets_version(loaded)}&tile={{tile}}"
        sources["credits"] = list(dict.fromkeys(pack.credit for pack in loaded))
    if zoning:
        sources["zones"] = f"{zones_address or reverse('portal:zone_tile')}?v={zones_version(zoning)}&tile={{tile}}"
        sources |= {"zoned": zones.extent(zoning), "types": dict(zoning.zones.values_list("code", "area_type"))}
    return sources


def addresses_around(sources: dict[str, Any], positions: Iterable[Position], metres: float = 300) -> list[str]:
    """Return the address of each tile that a map of these sources needs near the positions, the coarsest first."""
    tiles: set[Tile] = set()
    for position in positions:
        south_west, north_east = position.moved(-metres, -metres), position.moved(metres, metres)
        box = world_box((south_west.lon, south_west.lat, north_east.lon, north_east.lat))
        tiles.update(tile for level in LEVELS for tile in tiles_over(box, level))
    templates = [sources[each] for each in ("streets", "zones") if each in sources]
    return [template.replace("{tile}", str(tile)) for tile in sorted(tiles) for template in templates]


def tile_response(request: HttpRequest, draw: Callable[[Tile], bytes], version: str = "") -> HttpResponse:
    """Respond with the tile that the request names, or else with the grid's first.

    It may be kept for good if the request names `version` too. A tab from before a load gets today's tile, unkept.
    """
    if (tile := Tile.named(request.GET.get("tile", "8/0/0"))) is None:
        raise Http404
    kept = version and request.GET.get("v") == version
    headers = {"Cache-Control": FOR_GOOD if kept else "private, no-cache", "Vary": "Accept-Encoding"}
    if re_accepts_gzip.search(request.headers.get("Accept-Encoding", "")):
        return HttpResponse(draw(tile), "application/json", headers=headers | {"Content-Encoding": "gzip"})
    return HttpResponse(gzip.decompress(draw(tile)), "application/json", headers=headers)
