"""What every map loads. It is the same for everyone, and holds no site, case or establishment."""

from functools import partial

from django.http import HttpRequest, HttpResponse, JsonResponse
from django.utils import timezone

from noiseapp.base.accounts.access import public
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.basemap import selectors, sources, zones
from noiseapp.registers.streets.basemap.encoding import Drawing, encode
from noiseapp.registers.zoning.selectors import map_on


@public
def map_sources(request: HttpRequest) -> HttpResponse:
    return JsonResponse(sources.described(map_on(timezone.localdate())))


@public
@packs.despite_damage
def street_tile(request: HttpRequest) -> HttpResponse:
    loaded = packs.current()
    return sources.tile_response(request, partial(selectors.street_tile, loaded), sources.streets_version(loaded))


@public
def zone_tile(request: HttpRequest) -> HttpResponse:
    if (zoning := map_on(timezone.localdate())) is None:
        return sources.tile_response(request, lambda _tile: encode(Drawing.joined([])))
    return sources.tile_response(request, partial(zones.zone_tile, zoning), sources.zones_version(zoning))
