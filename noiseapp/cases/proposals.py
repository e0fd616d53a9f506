"""Finds open cases that are probably about one place. They are only proposed, and a person decides to join them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from noiseapp.base.core.geometry import Position
from noiseapp.cases import selectors
from noiseapp.cases.models import Case, Filing
from noiseapp.registers.sites import duplicates
from noiseapp.registers.sites.duplicates import Pair
from noiseapp.registers.sites.models import Site

#: Within this distance, two positions are one place whatever the noise. The same kind of noise may be further off.
SAME_SPOT_METRES = 30
_DEGREES = duplicates.NEAR_METRES / 110_000
#: Each place is compared with at most this many others, however many pins crowd a street.
_MOST_COMPARED = 50
_MOST_NEIGHBOURS = 4 * _MOST_COMPARED


@dataclass
class _Place:
    """A site with an open case, as it is compared. `row` holds its values of `duplicates.COLUMNS`."""

    row: tuple[Any, ...]
    confirmed: bool
    kinds: set[str] = field(default_factory=set)
    positions: set[Position] = field(default_factory=set)

    def __post_init__(self) -> None:
        self.pk, _name, self.key, self.district, self.tax_id, lat, lon = self.row
        self.known = None if lat is None else Position(lat, lon)
        self.positions |= {self.known} if self.known else set()


def _open() -> QuerySet[Case]:
    return Case.objects.exclude(status=Case.Status.CLOSED)


def _places(*only: Q) -> list[_Place]:
    """Return the sites that have an open case. One with no position of its own takes its residents' pins."""
    of_site = [f"site__{name}" for name in (*duplicates.COLUMNS, "confirmed")]
    of_complaint = ("complaints__kind", "complaints__lat", "complaints__lon")
    rows = _open().filter(*only).order_by("site").values_list(*of_site, *of_complaint)
    places: dict[int, _Place] = {}
    for *row, confirmed, kind, lat, lon in rows:
        place = places.get(row[0]) or places.setdefault(row[0], _Place(tuple(row), confirmed))
        place.kinds |= {kind} - {None}
        if lat is not None and not place.known:
            place.positions.add(Position(lat, lon))
    return list(places.values())


def _reason(one: _Place, other: _Place) -> str:
    """Return why two places may be one, or "" if nothing suggests it.

    Two sites that staff confirmed are never proposed merely for being neighbours.
    """
    if one.confirmed and other.confirmed:
        return ""
    alike = bool(one.kinds & other.kinds)
    metres = min((a.distance_to(b) for a in one.positions for b in other.positions), default=None)
    if metres is None:
        same = (
            alike
            and one.key
            and one.key == other.key
            and duplicates.could_be_one_district(one.district, other.district)
        )
        return _("Same street, and the same kind of noise") if same else ""
    if alike and metres <= duplicates.NEAR_METRES:
        return _("Same kind of noise, %(metres)s m apart") % {"metres": round(metres)}
    return _("%(metres)s m apart") % {"metres": round(metres)} if metres <= SAME_SPOT_METRES else ""


def _cell(position: Position) -> tuple[int, int]:
    """Return a position's cell in a grid. A cell spans twice as much longitude, as meridians draw together."""
    return int(position.lat // _DEGREES), int(position.lon // (2 * _DEGREES))


def _candidates(places: list[_Place]) -> Iterator[tuple[_Place, _Place]]:
    """Yield the pairs, older place first, that share an address or lie in touching cells of the grid."""
    seen: dict[object, list[_Place]] = defaultdict(list)
    for place in places:
        cells = {_cell(each) for each in place.positions}
        around = {(y + up, x + right) for y, x in cells for up in (-1, 0, 1) for right in (-1, 0, 1)}
        near = {each.pk: each for key in (place.key, *around) for each in seen.get(key, [])[-_MOST_COMPARED:]}
        yield from ((near[pk], place) for pk in sorted(near)[-_MOST_COMPARED:])
        for key in (place.key, *cells):
            seen[key].append(place)


def all_pairs(*only: Q) -> list[Pair]:
    """Return the pairs of sites with open cases that may be one place, newest first. `only` filters the cases."""
    places = _places(*only)
    pairs = {pair[:2]: pair for pair in duplicates.pairs_among((each.row for each in places), set())}
    for older, newer in _candidates(places):
        pair = (older.pk, newer.pk)
        if pair not in pairs and (reason := _reason(older, newer)):
            pairs[pair] = Pair(*pair, reason)
    settled = duplicates.told_apart() if pairs else set()
    return sorted((pairs[pair] for pair in pairs.keys() - settled), key=lambda pair: (-pair.other, -pair.one))


def undecided(pairs: list[list[int]]) -> list[tuple[int, int]]:
    """Return those of the stored pairs that are still two open cases, and that nobody has marked as distinct."""
    sites, settled = set(_open().values_list("site", flat=True)), duplicates.told_apart()
    return [(one, other) for one, other in pairs if one in sites and other in sites and (one, other) not in settled]


def with_reasons(pairs: list[tuple[int, int]]) -> list[Pair]:
    """Return these pairs with their reasons, comparing only their own sites. Those no longer alike are left out."""
    return [each for each in all_pairs(Q(site__in={pk for pair in pairs for pk in pair})) if each[:2] in pairs]


def for_case(case: Case) -> list[tuple[Site, Any]]:
    """Return the other sites that a case may be about, each with its reason.

    For an unconfirmed site, these include confirmed sites that have no open case.
    """
    if case.status == Case.Status.CLOSED:
        return []
    site, proposed = case.site, dict(duplicates.of_site(case.site))
    if site.confirmed and proposed:
        with_case = set(_open().filter(site__in=proposed).values_list("site", flat=True))
        proposed = {other: reason for other, reason in proposed.items() if other.pk in with_case}
    filed = selectors.filed(case)
    pins = [each.pin for each in filed if each.pin]
    row = tuple(getattr(site, name) for name in duplicates.COLUMNS)
    own = _Place(row, site.confirmed, {each.kind for each in filed}, set() if site.position else set(pins))
    reasons = {each.pk: reason for each in _neighbours(own, case) if (reason := _reason(own, each))}
    for other in reversed(duplicates.undecided(site, reasons)):
        proposed.setdefault(other, reasons[other.pk])
    if not site.confirmed:
        for other, reason in _beside_pins(site, pins):
            proposed.setdefault(other, reason)
    return list(proposed.items())


def _neighbours(own: _Place, case: Case) -> list[_Place]:
    """Return the other places at the case's address, or with a position or a pin near its own."""
    sites = duplicates.around(own.positions, duplicates.NEAR_METRES, "site__")
    near = set(_open().filter(sites | Q(site__address_key=own.key) if own.key else sites).values_list("pk", flat=True))
    if own.positions:
        pinned = Filing.objects.filter(duplicates.around(own.positions, duplicates.NEAR_METRES, "complaint__"))
        near.update(pinned.exclude(case__status=Case.Status.CLOSED).values_list("case", flat=True))
    near.discard(case.pk)
    return _places(Q(pk__in=sorted(near)[-_MOST_NEIGHBOURS:])) if near else []


def _beside_pins(site: Site, pins: list[Position]) -> Iterator[tuple[Site, str]]:
    """Yield each confirmed site that lies at the same spot as one of the pins, with its reason."""
    if not pins:
        return
    near = Site.objects.filter(duplicates.around(pins, SAME_SPOT_METRES), confirmed=True).only("lat", "lon")
    metres = {each.pk: min(map(each.position.distance_to, pins)) for each in near if each.position}
    for other in duplicates.undecided(site, [pk for pk in metres if metres[pk] <= SAME_SPOT_METRES]):
        yield other, _("%(metres)s m apart") % {"metres": round(metres[other.pk])}
