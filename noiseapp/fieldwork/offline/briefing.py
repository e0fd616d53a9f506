"""Gathers what a phone needs from the registers to show a limit and to name a slip with no signal."""

from collections import defaultdict
from datetime import date, timedelta
from functools import cached_property
from typing import Any

import shapely
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from evaluation.nbr10151.instruments import Event, class_faults, mentions_cable
from evaluation.words import FINDINGS
from noiseapp.base.core.geometry import METRES_PER_DEGREE, Position, northern_edge
from noiseapp.base.core.localtime import wall_time
from noiseapp.base.core.models import City
from noiseapp.fieldwork.offline.timetables import Timetables
from noiseapp.registers.instruments import selectors as instruments
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.rulebook.models import Permit
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import addresses, selectors as zoning
from noiseapp.registers.zoning.models import Address, Zone, ZoningMap

#: How far ahead the limits and the instruments' fitness reach: a long weekend.
DAYS = 4
#: How far back they reach, for a reading that is typed at the end of the shift.
HOURS_BACK = 12
#: How many metres the zones' outlines reach on each side of a stop. An intricate map takes the first that fits.
REACHES = (300, 150, 75)
MOST_CORNERS = 300
#: Outlines are simplified by this many metres, and given in decimetres. `static/js/visit/zones.js` allows for both.
_SIMPLIFIED_BY = 0.25


class Briefing:
    """The registers as they stand now, read once for a pack or for a stop."""

    def __init__(self, city: City) -> None:
        now = wall_time(timezone.now()).replace(minute=0, second=0, microsecond=0)
        self._city, self._law = city, Timetables((now - timedelta(hours=HOURS_BACK), now + timedelta(DAYS)), city)
        self._days = self._law.days

    def for_pack(self) -> dict[str, Any]:
        """Return the instruments on offer, the city's limits, and the highest latitude in its state."""
        offered = list(instruments.with_history().filter(in_service=True, kind__in=("meter", "calibrator")))
        calibrators = [each for each in offered if each.kind == "calibrator"]
        return {
            "instruments": [self._instrument(each, calibrators) for each in offered],
            "limits": self._law.table(),
            "north": northern_edge(self._city),
        }

    def for_stop(self, site: Site | None, around: Position | None) -> dict[str, Any]:
        """Return the zones round a stop, and the limits of its own that a site with a permit has."""
        permits = self._permits.get(site.pk) if site else None
        return {"zones": self._zones(around), "limits": self._law.table(permits) if permits else None}

    def _instrument(self, instrument: Instrument, calibrators: list[Instrument]) -> dict[str, Any]:
        described = {
            "id": instrument.pk,
            "kind": instrument.kind,
            "name": instrument.name_in_lists,
            "unfit_on": [day.isoformat() for day in self._days if not instruments.is_fit(instrument, day)],
        }
        return described | self._meter(instrument, calibrators) if instrument.kind == "meter" else described

    def _meter(self, meter: Instrument, calibrators: list[Instrument]) -> dict[str, Any]:
        """Return what a meter can be used for, with which calibrators, and in what weather."""
        today = timezone.localdate()
        faults = {each.pk: class_faults(meter.grade, each.grade) for each in calibrators}
        return {
            "integrates": meter.integrating is not False,
            "takes_cable": mentions_cable([Event(**each) for each in instruments.history(meter)], today),
            "class_faults": {pk: [found[0][2], _(FINDINGS[found[0][0]])] for pk, found in faults.items() if found},
            "lacks": [
                bands
                for bands in ("octave_filters", "third_octave_filters")
                if instruments.filter_fitness(meter, today, bands) is False
            ],
            "weather": instruments.operating_range(meter),
        }

    @cached_property
    def _permits(self) -> dict[int, list[Permit]]:
        """The permits that touch the span, by site. One that ended yesterday may run past midnight."""
        running = Q(valid_until=None) | Q(valid_until__gte=self._days[0] - timedelta(1))
        by_site = defaultdict(list)
        for permit in Permit.objects.filter(running, valid_from__lte=self._days[-1]):
            by_site[permit.site_id].append(permit)
        return by_site

    @cached_property
    def _maps(self) -> list[tuple[date, ZoningMap | None]]:
        """Each zoning map that is in force in the span, with its first day. None stands for the time before any."""
        first = zoning.map_on(self._days[0])
        later = ZoningMap.objects.filter(valid_from__gt=self._days[0], valid_from__lte=self._days[-1])
        return [
            (first.valid_from if first else date.min, first),
            *((each.valid_from, each) for each in reversed(later)),
        ]

    def _zones(self, around: Position | None) -> dict[str, Any]:
        """Return the maps and the protected places within `reach` metres of `centre`.

        A map is not `mapped` for the time before any is in force. Its `shapes` are None at a stop with no position.
        """
        for reach in REACHES:
            cuts = [_outlines(each, around, reach) if each and around else None for _day, each in self._maps]
            if sum(shapely.get_num_coordinates(cut[1]).sum() for cut in cuts if cut) <= MOST_CORNERS:
                break
        maps = [
            {"from": day.isoformat(), "mapped": each is not None, "shapes": cut and self._shapes(*cut)}
            for (day, each), cut in zip(self._maps, cuts, strict=True)
        ]
        return {
            "centre": around,
            "reach": reach,
            "maps": maps,
            "protected": self._protected(around, reach) if around else [],
            "saved": [] if self._maps[0][1] else self._saved_types(around, reach),
        }

    def _shapes(self, zone_ids: list[int], polygons: Any) -> list[dict[str, Any]]:
        """Describe polygons for the phone. A ring lists each corner's two figures in turn."""
        return [
            {
                "code": self._zones_by_id[pk].code,
                "area": self._zones_by_id[pk].area_type,
                "rings": [
                    shapely.get_coordinates(ring)[:-1].round().astype(int).ravel().tolist()
                    for ring in shapely.get_rings(polygon)
                ],
            }
            for pk, polygon in zip(zone_ids, polygons, strict=True)
        ]

    @cached_property
    def _zones_by_id(self) -> dict[int, Zone]:
        return Zone.objects.filter(map__in=[each for _day, each in self._maps if each]).in_bulk()

    def _protected(self, centre: Position, reach: int) -> list[dict[str, Any]]:
        """Return each circle in which a buffer rule holds, if it comes near the square."""
        return [
            {
                "rule": rule.pk,
                "at": (each.lat, each.lon),
                "radius": each.radius,
                "metres": rule.buffer_metres or 0,
                "days": (each.valid_from.isoformat(), (each.valid_until or date.max).isoformat()),
            }
            for rule in self._law.buffers
            for each in self._law.book.receivers
            if each.kind in rule.receiver_kinds and each.distance_to(centre) <= (rule.buffer_metres or 0) + 1.5 * reach
        ]

    def _saved_types(self, centre: Position | None, reach: int) -> list[str]:
        """Return the types of area that saved addresses near a stop have. The addresses may be homes, and stay here."""
        metres = 1.5 * reach + addresses.SAME_PLACE_METRES
        return sorted(
            {
                area
                for lat, lon, area in self._saved
                if centre is None or lat is None or lon is None or centre.distance_to(Position(lat, lon)) <= metres
            }
        )

    @cached_property
    def _saved(self) -> list[tuple[float | None, float | None, str]]:
        return list(Address.objects.values_list("lat", "lon", "area_type"))


def _outlines(version: ZoningMap, centre: Position, reach: int) -> tuple[list[int], Any]:
    """Return the zones' ids and polygons in a square, in decimetres east and north of its centre."""
    index = zoning.index_of(version)
    square = shapely.box(*centre.moved(-reach, -reach)[::-1], *centre.moved(reach, reach)[::-1])
    hits = index.tree.query(square, predicate="intersects")
    parts, origins = shapely.get_parts(shapely.intersection(index.tree.geometries[hits], square), return_index=True)
    kept = shapely.area(parts) > 0
    scale = (10 * centre.metres_per_degree_east, 10 * METRES_PER_DEGREE)
    flat = shapely.transform(parts[kept], lambda corners: (corners - (centre.lon, centre.lat)) * scale)
    return [index.zone_ids[hit] for hit in hits[origins[kept]]], shapely.simplify(flat, 10 * _SIMPLIFIED_BY)
