"""The limits round a site for the next days, in words, so that a phone has nothing to work out."""

from datetime import datetime
from typing import Any

from django.utils.translation import gettext as _

from noiseapp.assessments.templatetags.working import word
from noiseapp.core.models import City
from noiseapp.core.templatetags.figures import level
from noiseapp.places.models import Site
from noiseapp.rulebook.law import Book, Law, Place, Ruling, Stretch, possible_zones
from noiseapp.zoning import selectors as zoning
from noiseapp.zoning.models import AreaType

#: A measuring point seldom lies further from the source.
NEARBY_METRES = 150


def around(site: Site, kind: str, span: tuple[datetime, datetime], city: City, book: Book) -> list[dict[str, Any]]:
    """For each type of area that a point could lie in: every type, where the map or the site's position is lacking."""
    position = site.position if site.confirmed else None
    location = zoning.locate(position, span[1].date(), NEARBY_METRES) if position else None
    own = zoning.area_type_of(location.zones) if location else ""
    found = []
    for area in sorted(AreaType, key=lambda each: each != own):
        if location and not location.allows(area):
            continue
        codes = possible_zones(location, area) if location else ()
        place = Place(position=position, area_type=area, zone_codes=codes, source_kind=kind, site_id=site.pk)
        stretches = [_described(each) for each in Law(place, city, book).stretches(*span)]
        found.append({"area": str(area.label), "stretches": stretches})
    return found


def _described(stretch: Stretch) -> dict[str, Any]:
    ruling = stretch.ruling
    return {
        "start": stretch.start.isoformat(timespec="seconds"),
        "end": stretch.end.isoformat(timespec="seconds"),
        "limit": f"{_allowance(ruling)} ({word(ruling.period).lower()})",
        "readings": ruling.minimum_readings,
        "citation": ruling.citation,
    }


def _allowance(ruling: Ruling) -> str:
    if ruling.effect != "limit":
        return word(ruling.effect)
    limit = f"{level(ruling.limit)} dB"
    if ruling.background_margin is None:
        return limit
    margin = level(ruling.background_margin)
    return _("%(limit)s, and at most %(margin)s dB over the residual sound") % {"limit": limit, "margin": margin}
