"""What a page says of where a site is: how sure its position is, its zone, and the way there."""

from collections.abc import Sequence
from typing import NamedTuple

from django.http import HttpRequest
from django.utils import timezone

from noiseapp.base.core.geometry import Position
from noiseapp.base.core.models import City
from noiseapp.registers.sites import directions
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import Zone


class Placement(NamedTuple):
    approximate: bool
    #: Those at the site's own position. A resident's pin gives none, since it may be where they stood.
    zones: list[Zone]
    #: The link for a map application, or an empty text.
    directions: str


def of_each(request: HttpRequest, places: Sequence[tuple[Site, Position | None]]) -> list[Placement]:
    """Describe sites, each with a resident's pin if there is one, in as few queries for many as for one."""
    positions = [site.position_before(pin) for site, pin in places]
    zones = zoning.zones_at_each([each for each in positions if each], timezone.localdate())
    city = City.current() if any(site.confirmed and not site.rough_position for site, _pin in places) else None
    return [
        Placement(
            approximate=bool(position) and not site.position,
            zones=zones[position] if position else [],
            directions=directions.link(site, request.headers.get("User-Agent", ""), pin, city),
        )
        for (site, pin), position in zip(places, positions, strict=True)
    ]


def of(request: HttpRequest, site: Site, pin: Position | None = None) -> Placement:
    return of_each(request, [(site, pin)])[0]
