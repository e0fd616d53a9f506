"""Reads what is stored of a visit back as entries, whose values their forms take again unchanged."""

import re
from datetime import datetime
from typing import Any, NamedTuple

from django.db.models import Model
from django.utils import formats

from noiseapp.base.core.localtime import wall_time
from noiseapp.base.forms.json_forms import digits
from noiseapp.fieldwork.inspections.models import Inspection, Photo, Point, Reading
from noiseapp.fieldwork.offline.drafts import digest_of, site_version
from noiseapp.fieldwork.offline.models import Receipt
from noiseapp.fieldwork.recordings.models import Delivery
from noiseapp.staff.offline.parts import EXTRAS, PARTS, STEPS

#: What an entry can become, apart from a step or an extra, which are fields of the inspection or of a point.
Record = Point | Reading | Photo | Delivery
_NAME = re.compile(r"(point|reading|photo|delivery)-([0-9]{1,18})")
#: The field that tells whether each step or extra has been recorded.
_TELLING = {
    "instruments": "meter_id",
    "weather": "precipitation",
    "source": "method",
    "check": "checked_at",
    "elsewhere": "residual_place",
    "impulses": "impulse_lafmax",
    "louder": "louder_residual_reason",
}
_TICKS = ("extension_cable", "strong_wind", "from_source")


class Stored(NamedTuple):
    """One entry as it is stored."""

    part: str
    values: dict[str, Any]
    #: A hash that changes when the entry does, whatever the reader's language.
    version: str

    @property
    def typed(self) -> dict[str, str]:
        """The values as the part's form would post them."""
        return {name: _typed(name, value) for name, value in self.values.items()}


def name_of(record: Model) -> str:
    """Return a record's name, like `point-12`."""
    return f"{record._meta.model_name}-{record.pk}"


def find(inspection: Inspection, name: str) -> Record | None:
    """Return the visit's record of that name, if it still has it."""
    kind, _, pk = name.partition("-")
    if kind == "delivery":
        points = [f"{Point._meta.label_lower}:{each}" for each in inspection.points.values_list("pk", flat=True)]
        return Delivery.objects.filter(pk=pk, subject__in=points).first()
    if kind == "reading":
        return Reading.objects.select_related("point").filter(pk=pk, point__inspection=inspection).first()
    return (inspection.points if kind == "point" else inspection.photos).filter(pk=pk).first()


def names_by_key(inspection: Inspection) -> dict[str, str]:
    """Return the name of the newest record that each of the phones' keys became in a visit."""
    receipts = Receipt.objects.filter(inspection=inspection).order_by("pk").values_list("entries", flat=True)
    given = [(key, saved["record"]) for entries in receipts for key, saved in entries.items() if "record" in saved]
    return dict(sorted(given, key=lambda pair: int(pair[1].rpartition("-")[2])))


def name_for(key: str, names: dict[str, str]) -> str:
    """Return the name of a key's record, or an empty string. A record that no phone made has its name for a key."""
    return names.get(key, key if _NAME.fullmatch(key) else "")


def of_step(inspection: Inspection, part: str) -> Stored | None:
    """Return one of the `STEPS`, if it has been recorded. An unconfirmed site has only a resident's words."""
    if part != "site":
        return _stored(part, inspection) if getattr(inspection, _TELLING[part]) else None
    site = inspection.site
    return _stored(part, site)._replace(version=site_version(site)) if site.confirmed else None


def of_extra(point: Point, part: str) -> Stored | None:
    """Return one of a point's `EXTRAS`, if it has been recorded."""
    if not getattr(point, _TELLING[part]):
        return None
    renamed = {"lat": point.residual_lat, "lon": point.residual_lon} if part == "elsewhere" else {}
    return _stored(part, point, **renamed, **({"from_source": True} if part == "impulses" else {}))


def of_record(record: Point | Reading | Photo) -> Stored:
    if isinstance(record, Point):
        return _stored(record.placement, record)
    if isinstance(record, Photo):
        return _stored("photo", record)
    return _of_reading(record)


def version_with_readings(point: Point) -> str:
    """Return a point's version and, after a hyphen, the id of its newest reading, which matters only to a removal."""
    return f"{of_record(point).version}-{max((each.pk for each in point.readings.all()), default=0)}"


def of_part(inspection: Inspection, part: str, point: Point | None, record: Record | None) -> Stored | None:
    """Return what is stored of any entry, given its point and the record that it became. An upload has nothing."""
    if part in STEPS:
        return of_step(inspection, part)
    if part in EXTRAS:
        return of_extra(point, part) if point else None
    return None if record is None or isinstance(record, Delivery) else of_record(record)


def _of_reading(reading: Reading) -> Stored:
    minutes, seconds = divmod(reading.seconds, 60)
    more = {"minutes": minutes, "seconds": round(seconds, 2), "weighting": "Z"}
    if reading.recording_id:  # the phone's checks need its time and level, though it cannot edit them
        levels = {name: round(each, 2) for name in ("laeq", "lafmax") if (each := getattr(reading, name)) is not None}
        stored = _stored("total", reading, **more, **levels)._replace(part=f"{reading.sound}-marked")
    else:
        stored = _stored(reading.sound + ("-octaves" if reading.point.by_nc_curves else ""), reading, **more)
    return stored._replace(version=digest_of(stored.values, reading.sound, reading.photo_id))


def _stored(part: str, record: Model, **given: Any) -> Stored:
    names = [name for name in PARTS[part].form.base_fields if name != "photo" and hasattr(type(record), name)]
    values = {name: record.serializable_value(name) for name in names} | given
    values = {name: wall_time(each) if isinstance(each, datetime) else each for name, each in values.items()}
    return Stored(part, values, digest_of(values))


def _typed(name: str, value: Any) -> str:
    match value:
        case bool() if name in _TICKS:
            return "on" if value else ""
        case datetime():
            return value.isoformat(timespec="seconds")
        case float():
            return digits(value).replace(".", formats.get_format("DECIMAL_SEPARATOR"))
        case dict():
            return "\n".join(f"{band} Hz\t{digits(round(float(value[band]), 6))}" for band in sorted(value, key=float))
    return "" if value is None else str(value)
