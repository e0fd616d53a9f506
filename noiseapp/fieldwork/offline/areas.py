"""Says where each of a phone's visits is, and which tiles of the map the phone should keep round it."""

import sqlite3
from collections.abc import Sequence
from typing import Any

from django.utils import timezone

from noiseapp.base.core.geometry import Position
from noiseapp.base.core.models import City
from noiseapp.cases.models import Case
from noiseapp.registers.sites import directions
from noiseapp.registers.streets.basemap import sources
from noiseapp.registers.zoning.selectors import map_on

#: How far the kept map reaches on each side of a visit, at the least.
METRES = 400
#: How many visits get a map. Others have GPS and typed coordinates.
MOST_AREAS = 30


def whereabouts(case: Case, user_agent: str, city: City) -> dict[str, Any]:
    """Return the directions to a visit and the middle of its map. Neither is ever copied into a draft.

    A resident's pin is often their home, so it is rounded, and used only where it says more than the site's position.
    """
    newest_first = sorted(case.complaints.all(), key=lambda each: -each.pk)
    site, pin = case.site, next((each.pin for each in newest_first if each.pin), None)
    rounded = Position(*(round(each, directions.PIN_PLACES) for each in pin)) if pin else None
    position = site.position_before(pin)
    return {
        "directions": directions.link(site, user_agent, pin, city),
        "around": position or rounded,
        "placed": "exactly" if site.position else "by_address" if position else pin and "by_pin",
    }


def to_keep(visits: Sequence[dict[str, Any]]) -> dict[str, Any] | None:
    """Return the map's sources and, for each visit, the addresses of its tiles. None where no streets are loaded.

    A tile server's pictures are not ours to keep, so the phone's map has none.
    """
    try:
        described = sources.described(map_on(timezone.localdate())) | {"background": ""}
    except sqlite3.Error:  # a damaged street file must not keep the visits from the phone
        return None
    if "streets" not in described:
        return None
    placed = [each for each in visits if each["around"]][:MOST_AREAS]
    tiles = {each["case"]: sources.addresses_around(described, [each["around"]], METRES) for each in placed}
    return {"sources": described, "tiles": tiles}
