"""Loads, classifies and removes zoning maps."""

from collections.abc import Callable, Mapping
from datetime import date
from typing import Any, NamedTuple

import shapely
from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.geometry import check_position
from noiseapp.base.jobs import outbox
from noiseapp.registers.zoning import mapfiles
from noiseapp.registers.zoning.models import Shape, Zone, ZoningMap

#: With no data. A map was loaded or removed, or a zone was given another type of area.
MAP_CHANGED = "zoning.map_changed"
#: How far an import has come, in percent, once its polygons are read.
_READ = 90


class Prepared(NamedTuple):
    """A map that is read and checked, so that saving it holds the database briefly."""

    #: Each polygon's code and well-known binary.
    shapes: list[tuple[str, bytes]]
    repaired_codes: list[str]
    #: Records that are not areas.
    skipped: int


class Imported(NamedTuple):
    map: ZoningMap
    features: int
    repaired_codes: list[str]
    skipped: int


def import_map(data: bytes, *, name: str, valid_from: date, by: User | None, **choices: Any) -> Imported:
    """Read a map and save it at once. `choices` are those of `prepare_map`."""
    return save_map(prepare_map(data, **choices), name=name, valid_from=valid_from, by=by)


def prepare_map(
    data: bytes,
    *,
    attribute: str,
    layer: str = "",
    projection: int | None = None,
    progress: Callable[[int], object] = lambda percent: None,
) -> Prepared:
    """Read and check a map, and save nothing. `progress` is called with the percentage that is done."""
    features, skipped = mapfiles.read(
        data, attribute, layer=layer, projection=projection, progress=lambda share: progress(round(share * _READ))
    )
    codes, geometries = [each.code for each in features], [each.geometry for each in features]
    _require_in_brazil(*shapely.total_bounds(geometries))
    progress(_READ)
    repaired = sorted({each.code for each in features if each.repaired})
    return Prepared(list(zip(codes, shapely.to_wkb(geometries), strict=True)), repaired, skipped)


def _require_in_brazil(west: float, south: float, east: float, north: float) -> None:
    """Refuse a map outside Brazil or the city's state. It would replace the right one, and leave no zones."""
    try:
        check_position(south, west)
        check_position(north, east)
    except ValidationError:
        message = _(
            "The map lies outside Brazil or the city's state, from %(south).2f, %(west).2f to %(north).2f, %(east).2f. "
            "Check its projection, and that the longitude comes first."
        )
        edges = {"west": west, "south": south, "east": east, "north": north}
        raise ValidationError({"projection": message % edges}) from None


@transaction.atomic
def save_map(prepared: Prepared, *, name: str, valid_from: date, by: User | None) -> Imported:
    """Save a prepared map. Codes that the latest map has keep their types of area."""
    known = dict(Zone.objects.filter(map=ZoningMap.objects.first()).values_list("code", "area_type"))
    zoning = ZoningMap.objects.create(name=name, valid_from=valid_from)
    codes = sorted({code for code, _wkb in prepared.shapes})
    zones = {code: Zone(map=zoning, code=code, area_type=known.get(code, "")) for code in codes}
    Zone.objects.bulk_create(zones.values(), 500)
    Shape.objects.bulk_create((Shape(zone_id=zones[code].pk, wkb=wkb) for code, wkb in prepared.shapes), 500)
    audit.record("map.imported", zoning, by=by, features=len(prepared.shapes))
    outbox.publish(MAP_CHANGED)
    return Imported(zoning, len(prepared.shapes), prepared.repaired_codes, prepared.skipped)


@transaction.atomic
def classify(zoning: ZoningMap, area_types: Mapping[int, str], *, by: User) -> None:
    """Give zones, by id, their rows of Table 3."""
    changed = [zone for zone in zoning.zones.filter(pk__in=area_types) if zone.area_type != area_types[zone.pk]]
    for zone in changed:
        audit.record("zone.classified", zone, by=by, before=zone.area_type, after=area_types[zone.pk])
        zone.area_type = area_types[zone.pk]
        zone.save(update_fields=["area_type"])
    if changed:
        outbox.publish(MAP_CHANGED)


@transaction.atomic
def remove_map(zoning: ZoningMap, *, by: User) -> None:
    """Remove a map that was loaded by mistake. Issued reports keep their own copy of what it said."""
    audit.record("map.removed", zoning, by=by)
    zoning.delete()
    Zone.objects.update()  # another map may now be in force, which is news to whoever keeps a copy
    outbox.publish(MAP_CHANGED)
