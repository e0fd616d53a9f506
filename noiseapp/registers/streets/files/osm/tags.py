"""What OpenStreetMap's tags mean for a map, an address and a protected place. Kinds are those of `FeatureKind`."""

import re
from typing import Any

from noiseapp.registers.streets.files.names import is_part_or_vet, is_protected, street_name, tidy

Tags = dict[str, str]

#: An object with none of these is of no use.
KEYS = (
    *("highway", "railway", "waterway", "building", "natural", "landuse", "leisure", "amenity", "healthcare"),
    *("place", "admin_level", "addr:housenumber", "addr:interpolation"),
)
NODE_KEYS = ("amenity", "healthcare", "place", "addr:housenumber")
_DETAILS = (
    *("name", "official_name", "ref", "area", "tunnel", "boundary", "IBGE:GEOCODIGO"),
    *("addr:street", "addr:place", "addr:suburb", "addr:neighbourhood", "addr:postcode"),
)
_READ = frozenset((*KEYS, *_DETAILS))


def _table(key: str, **values_of_kind: str) -> dict[tuple[str, str], str]:
    return {(key, value): kind for kind, values in values_of_kind.items() for value in values.split()}


_LINES = (
    _table(
        "highway",
        highway="motorway motorway_link trunk trunk_link",
        main_road="primary primary_link secondary secondary_link",
        street="tertiary tertiary_link residential unclassified living_street pedestrian road busway",
        service_road="service track",
        path="footway path steps cycleway bridleway",
    )
    | _table("railway", railway="rail light_rail narrow_gauge tram subway monorail")
    | _table("waterway", river="river stream canal")
)
_AREAS = (
    _table("natural", water="water", green="wood scrub grassland wetland")
    | _table("waterway", water="riverbank")
    | _table("landuse", water="reservoir basin", green="forest grass meadow recreation_ground village_green cemetery")
    | _table("leisure", green="park garden pitch golf_course")
)
ROADS = frozenset(kind for (key, _value), kind in _LINES.items() if key == "highway")
_NEIGHBOURHOODS = frozenset(("suburb", "neighbourhood", "quarter", "village", "hamlet"))
_NUMBER = re.compile(r"(?:n[º°o.]*\s*)?([0-9]{1,3}\.[0-9]{3}|[0-9]{1,6})(?![0-9])(?:\s*(?:-|a)\s*([0-9]{1,6})$)?", re.I)
_MOST_NUMBERS = 20


def of(osm_object: Any) -> Tags:
    return {key: value for key, value in osm_object.tags if key in _READ}


def name(tags: Tags) -> str:
    return tidy(tags.get("name", ""))


def line_kind(tags: Tags) -> str | None:
    """Return how a way is drawn as a line. A railway or a river underground is not."""
    kind = next(filter(None, map(_LINES.get, tags.items())), None)
    return kind if kind in ROADS or tags.get("tunnel", "no") == "no" else None


def line_name(tags: Tags) -> str:
    """Return a line's name, or else a road's code, such as BR-116."""
    return street_name(name(tags)) or (tidy(tags.get("ref", "").split(";")[0]) if "highway" in tags else "")


def area_kind(tags: Tags) -> str | None:
    if tags.get("building", "no") != "no":
        return "building"
    return next(filter(None, map(_AREAS.get, tags.items())), None)


def neighbourhood(tags: Tags) -> str:
    """Return the name of the neighbourhood that this is, if it is one. In Brazil their boundaries are at level 10."""
    is_one = tags.get("place") in _NEIGHBOURHOODS or (tags.get("admin_level") == "10" and "highway" not in tags)
    return name(tags) if is_one else ""


def amenity_kind(tags: Tags) -> str | None:
    amenity = tags.get("amenity")
    if amenity in ("school", "kindergarten", "college", "university"):
        return "school" if is_protected("school", name(tags)) else None
    if amenity == "hospital" or (tags.get("healthcare") == "hospital" and amenity != "veterinary"):
        return None if is_part_or_vet(name(tags)) else "hospital"
    is_clinic = amenity in ("clinic", "doctors") and name(tags)
    return "hospital" if is_clinic and is_protected("hospital", name(tags)) else None


def street(tags: Tags) -> str:
    return street_name(tags.get("addr:street") or tags.get("addr:place", ""))


def numbers(tags: Tags) -> list[int]:
    """Return the house numbers of a list such as “12;14”, and both ends of a range such as “120-128”."""
    found: list[int] = []
    text = tags.get("addr:housenumber", "")
    for part in [] if "km" in text.lower() else re.split(r"[;,/]| e ", text)[:_MOST_NUMBERS]:
        if match := _NUMBER.match(part.strip()):
            first, last = int(match[1].replace(".", "")), int(match[2] or 0)
            # In “120-3” or “120/3”, the second is a flat.
            is_near = not found or abs(first - found[0]) <= max(found[0] / 2, 20)
            found += [first] * is_near + [last] * (first < last <= first + 100 and (last - first) % 2 == 0)
    return [number for number in dict.fromkeys(found) if number]


def cep(tags: Tags) -> str:
    digits = re.sub(r"[^0-9]", "", tags.get("addr:postcode", ""))
    return digits if len(digits) == 8 else ""
