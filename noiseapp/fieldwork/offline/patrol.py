"""Turns a place found on patrol into a site with an open case, and finds the known sites near an inspector."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.geometry import Position
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.lib import addresses
from noiseapp.registers.sites import selectors, services as sites
from noiseapp.registers.sites.models import Site

#: How far a site may lie from an inspector who hears it.
NEARBY_METRES = 150
MOST_NEARBY = 5
#: How far from a known site its name and address may be given. Any further, and it is another place.
_SAME_PLACE_METRES = 300
#: A pin that is this near a site's position has not been moved.
_UNMOVED_METRES = 2


@transaction.atomic
def case_at(by: User, site_id: int | None, values: dict[str, Any]) -> tuple[Case, bool]:
    """Return the locked open case of the place that the values of a site's form describe, and whether its site is new.

    A known site is joined if the inspector chose it, or if it has the same name at the same address. In doubt the place
    gets a site of its own, since a wrong join counts against an innocent owner. A case that another inspector holds
    stays theirs. A known site is never changed, since the patrol's ticket needs no login.
    """
    found = Site(**{name: values[name] for name in ("name", "address", "neighbourhood", "lat", "lon")})
    known = _chosen(site_id, found) if site_id else _certain(found)
    case = cases.open_case(known or sites.save_site(Site(), by=by, **values), by=by)
    if not (case.assignee and case.assignee.may(May.INSPECT)):
        cases.assign(case, by, by=by)
        case.refresh_from_db()
    return case, known is None


def _chosen(site_id: int, found: Site) -> Site:
    site = Site.with_merged.filter(pk=site_id, confirmed=True).first()
    if site is None or _lie_apart(site.current, found):
        raise ValidationError(
            _("The site that you chose is not at this position. Check the position, or enter a new site.")
        )
    site = site.current
    renamed = any(getattr(site, name) != getattr(found, name) for name in ("name", "address", "neighbourhood"))
    if renamed or (site.position and found.position and site.position.distance_to(found.position) > _UNMOVED_METRES):
        raise ValidationError(unchangeable())
    return site


def unchangeable() -> str:
    return _(
        "A known site cannot be changed before its visit has begun. Choose it again and confirm it as it is. "
        "Then open “Site” to correct it."
    )


def _certain(found: Site) -> Site | None:
    site = selectors.registered_as(found) if found.name and addresses.names_one_building(found.address) else None
    return None if site is None or _lie_apart(site, found) else site


def _lie_apart(known: Site, found: Site) -> bool:
    there, here = known.rough_position, found.position
    return bool(there and here and there.distance_to(here) > _SAME_PLACE_METRES)


def sites_near(here: Position) -> list[tuple[Site, float]]:
    """Return the nearest confirmed sites with their distances in metres. An unconfirmed one is a resident's words."""
    low, high = (here.moved(each, each) for each in (-NEARBY_METRES, NEARBY_METRES))
    confirmed, lats, lons = Site.objects.filter(confirmed=True), (low.lat, high.lat), (low.lon, high.lon)
    boxed = [
        *confirmed.filter(lat__range=lats, lon__range=lons),
        *confirmed.filter(lat=None, approximate_lat__range=lats, approximate_lon__range=lons),
    ]
    measured = [(each, here.distance_to(there)) for each in boxed if (there := each.rough_position)]
    return sorted((each for each in measured if each[1] <= NEARBY_METRES), key=lambda each: each[1])[:MOST_NEARBY]
