"""A station's report is a campaign made from a copy of some dates, in files that the report's hashes name."""

from datetime import date, datetime, timedelta
from typing import Any

import numpy as np
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import transaction
from django.db.models import Sum
from django.db.models.functions import Length
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.audit import services as audit
from noiseapp.core.records import copied
from noiseapp.monitoring import services as campaigns
from noiseapp.monitoring.models import Campaign, Exclusion, FieldCheck
from noiseapp.recordings import services as recordings
from noiseapp.stations import blocks, packing
from noiseapp.stations.batches import EARLIEST, LEVELS
from noiseapp.stations.models import Block, CalibrationCheck, Excerpt, Station
from noiseapp.stations.packing import HOUR, SCALE, Samples
from noiseapp.stations.summing import Span
from noiseapp.weather import Observation

#: A month of a level each second.
MOST_SAMPLES = 2_800_000
_CHUNK = 100_000
_WEATHER = "Start,End,Rain (mm),Wind (m/s),Gust (m/s),Temperature (°C),Humidity (%)"


def begin(station: Station, first: date, last: date, *, by: User, nonce: str, **values: Any) -> Campaign:
    """A draft, which its author reads and concludes like any other. `values` are the campaign's."""
    if made := Campaign.objects.filter(nonce=nonce).first():
        return made
    if first < EARLIEST.date():
        raise ValidationError({"first": _("The station has no levels on these dates. Choose others.")})
    if not 0 <= (last - first).days < campaigns.LONGEST_DAYS - 1:
        raise ValidationError({"last": _("Choose a last date from the first to a year after it.")})
    span = Span(station, first, last)
    since, until = timezone.make_aware(span.start), timezone.make_aware(span.end)
    areas = {span.history.on(first + timedelta(n)).area_type for n in range((last - first).days + 1)}
    if areas not in ({station.area_type}, {values.get("area_type")}):
        message = _("The station had another type of area on some of these dates. Choose it, or only this one's dates.")
        raise ValidationError({"area_type": message})
    checks = _checks(station, since, until, values)
    name = f"station-{station.pk}-{first}-{last}"
    log = recordings.read(f"{name}.csv", _log_file(_levels(span, packing.stamp(since), packing.stamp(until))))
    weather = blocks.weather(station, span.start, span.end)
    with transaction.atomic():
        campaign = campaigns.save_campaign(Campaign(), by=by, nonce=nonce, **values)
        if not Excerpt.objects.get_or_create(campaign=campaign, station=station, first=first, last=last)[1]:
            return campaign
        campaigns.add_logs(campaign.pk, [recordings.keep(log)], by=by)
        start, end = campaign.logs.get().span
        during = [each for each in weather if each.start < end and each.end > start]
        if any((each.rain, each.wind, each.gust) != (None,) * 3 for each in during):
            file = ContentFile(_weather_file(during), f"{name}-weather.csv")
            campaigns.add_weather(campaign, file, by=by, on_site=True)
        for check in checks:
            FieldCheck.objects.create(
                campaign=campaign, **copied(check, "adjusted_at adjusted_to checked_at read_after")
            )
        for each in span.intrusions:
            Exclusion.objects.create(campaign=campaign, **copied(each, "started_at ended_at reason"))
        audit.record("station.report_begun", station, by=by, campaign=campaign.pk)
    return campaign


def _checks(station: Station, since: datetime, until: datetime, values: dict[str, Any]) -> list[CalibrationCheck]:
    checks = list(station.calibration_checks.filter(adjusted_at__lt=until, checked_at__gt=since))
    for kind in ("meter", "calibrator"):
        if any(getattr(each, kind) not in (None, values[kind]) for each in checks):
            message = _("The checks of these dates name another instrument. Choose it, or only this one's dates.")
            raise ValidationError({kind: message})
    if any(each.extension_cable for each in checks) and not values["extension_cable"]:
        message = _("The checks of these dates were made with an extension cable. Say so, or choose other dates.")
        raise ValidationError({"extension_cable": message})
    return checks


def _levels(span: Span, since: int, until: int) -> Samples:
    """A sample that crosses a bound is cut there."""
    stored = Block.objects.filter(station=span.station, quantity=LEVELS, hour__range=(since // HOUR, until // HOUR))
    if (stored.aggregate(size=Sum(Length("readings")))["size"] or 0) > 3 * MOST_SAMPLES:
        raise ValidationError({"last": _("These dates hold too many levels for one report. Choose fewer.")})
    if not len(found := blocks.between(span.station, [LEVELS], span.start, span.end)[LEVELS]):
        raise ValidationError({"first": _("The station has no levels on these dates. Choose others.")})
    return Samples(found.starts.clip(min=since), found.ends.clip(max=until), found.values)


def _log_file(samples: Samples) -> bytes:
    parts = [b"Start,Duration (s),LAeq\n"]
    for first in range(0, len(samples), _CHUNK):
        rows = samples[first : first + _CHUNK]
        starts = np.datetime_as_string(rows.starts.astype("datetime64[ms]")).tolist()
        lengths, levels = _texts(rows.ends - rows.starts, 1000), _texts(rows.values, SCALE)
        lines = (f"{at}Z,{length},{level}\n" for at, length, level in zip(starts, lengths, levels, strict=True))
        parts.append("".join(lines).encode())
    return b"".join(parts)


def _texts(numbers: packing.Integers, scale: int) -> list[str]:
    distinct, places = np.unique(numbers, return_inverse=True)
    texts = [str(each) for each in (distinct / scale).tolist()]
    return [texts[each] for each in places.tolist()]


def _weather_file(observations: list[Observation]) -> bytes:
    rows = (
        [moment.isoformat(" ", "milliseconds") for moment in (each.start, each.end)]
        + ["" if value is None else np.format_float_positional(value, 9, trim="0") for value in each[3:]]
        for each in observations
    )
    return "\n".join([_WEATHER, *map(",".join, rows)]).encode()
