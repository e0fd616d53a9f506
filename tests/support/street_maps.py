"""Fictional streets, buildings and addresses, placed in metres east and north of the usual source."""

import json
from datetime import date

import shapely

from noiseapp.registers.streets import loading
from noiseapp.registers.streets.basemap.grid import tiles_over, world_box
from noiseapp.registers.streets.records import AddressPoint, Feature, FeatureKind, FileKind
from noiseapp.registers.zoning.services import import_map
from tests.support.city import SOURCE


def in_degrees(shape):
    return shapely.transform(shape, lambda xy: [SOURCE.moved(*each)[::-1] for each in xy] + 0 * xy)


def in_metres(shape):
    return shapely.transform(shape, lambda xy: [SOURCE.offset_to(SOURCE._make(each[::-1])) for each in xy] + 0 * xy)


def street(name, *points, kind=FeatureKind.STREET):
    return Feature(kind, name, in_degrees(shapely.LineString(points)))


def area(kind, *box, name=""):
    return Feature(kind, name, in_degrees(shapely.box(*box)))


def address(name, number, east, north, **rest):
    return AddressPoint(name, number, "CENTRO", "", *SOURCE.moved(east, north), **rest)


def both_sides(name, north, start=0, end=600):
    """Addresses every 15 m, at the gates on each side of a street that runs east."""
    return [
        address(name, east + odd + 1, east, north + 12 * odd - 6) for east in range(start, end, 15) for odd in (0, 1)
    ]


def load_streets(*items):
    return loading.install(FileKind.OSM, items)


def load_addresses(*items):
    return loading.install(FileKind.CNEFE, items)


def load_zones(zones, since=date(2020, 1, 1)):
    features = [{"properties": {"code": code}, "geometry": in_degrees(box).__geo_interface__} for code, box in zones]
    return import_map(
        json.dumps({"features": features}).encode(), attribute="code", name="Lei", valid_from=since, by=None
    ).map


def tile_at(level, east=0, north=0):
    return next(tiles_over(world_box(SOURCE.moved(east, north)[::-1] * 2), level))


def tile_address(client, layer, tile):
    return client.get("/map/sources.json").json()[layer].replace("{tile}", str(tile))


def fetched(client, layer, tile):
    return json.loads(client.get(tile_address(client, layer, tile)).content)
