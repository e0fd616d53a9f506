"""A map as light GeoJSON. Its outlines are simplified once, when it is imported."""

import gzip
import hashlib
import json
import threading
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import shapely
from django.http import HttpRequest, HttpResponse
from django.middleware.gzip import re_accepts_gzip
from django.utils.cache import get_conditional_response

from noiseapp.registers.zoning.models import Outlines, ZoningMap

_TOLERANCE_DEGREES = 0.00002  # about 2 m
_COMPRESSION = 4
#: Visitors who come at once after a change wait for one drawing, and do not each make their own.
_drawing = threading.Lock()


class Edition(NamedTuple):
    """All that a drawing depends on. `map` is None where there is no map."""

    map: int | None
    imported_at: str
    area_types: tuple[tuple[str, str], ...]

    @property
    def tag(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()[:32]


class Drawn(NamedTuple):
    plain: bytes
    gzipped: bytes


def pack(codes: Sequence[str], geometries: Sequence[Any]) -> bytes:
    """Simplify a map's polygons for `Outlines`.

    The result is gzip of a line for each polygon, with its code and its geometry in JSON, and a tab between.
    """
    light = shapely.transform(shapely.simplify(geometries, _TOLERANCE_DEGREES), lambda xy: xy.round(6))
    lines = (f"{json.dumps(code)}\t{shape}" for code, shape in zip(codes, shapely.to_geojson(light), strict=True))
    return gzip.compress("\n".join(lines).encode(), _COMPRESSION)


def edition(zoning: ZoningMap | None) -> Edition:
    if zoning is None:
        return Edition(None, "", ())
    return Edition(zoning.pk, zoning.imported_at.isoformat(), tuple(zoning.zones.values_list("code", "area_type")))


def drawn(wanted: Edition) -> Drawn:
    """Return an edition's GeoJSON, plain and gzipped, from the cache if it is there."""
    with _drawing:
        return _drawn(wanted)


@lru_cache(maxsize=1)
def _drawn(wanted: Edition) -> Drawn:
    properties = {
        json.dumps(code).encode(): json.dumps({"code": code, "area_type": area_type}).encode()
        for code, area_type in wanted.area_types
    }
    packed = Outlines.objects.filter(map=wanted.map).values_list("packed", flat=True).first()
    rows = (line.split(b"\t") for line in (gzip.decompress(packed).splitlines() if packed else ()))
    features = (b'{"type":"Feature","properties":%b,"geometry":%b}' % (properties[code], shape) for code, shape in rows)
    plain = b'{"type":"FeatureCollection","features":[%b]}' % b",".join(features)
    return Drawn(plain, gzip.compress(plain, _COMPRESSION, mtime=0))


def geojson(request: HttpRequest, zoning: ZoningMap | None) -> HttpResponse:
    """Respond with a map's GeoJSON. The browser caches it, and asks each time whether it has changed."""
    wanted = edition(zoning)
    tag = f'W/"{wanted.tag}"'
    headers = {"ETag": tag, "Cache-Control": "private, no-cache", "Vary": "Accept-Encoding"}
    response = HttpResponse(content_type="application/geo+json", headers=headers)
    if (unchanged := get_conditional_response(request, etag=tag, response=response)) is not response:
        return unchanged or response
    if re_accepts_gzip.search(request.headers.get("Accept-Encoding", "")):
        response.content, response["Content-Encoding"] = drawn(wanted).gzipped, "gzip"
    else:
        response.content = drawn(wanted).plain
    return response
