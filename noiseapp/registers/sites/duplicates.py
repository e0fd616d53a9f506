"""Points out sites that are probably one. Only a person merges them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator
from string import ascii_lowercase
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core import prepared_queries
from noiseapp.base.core.geometry import Position, position_of
from noiseapp.lib import addresses
from noiseapp.registers.sites import tax_ids, words
from noiseapp.registers.sites.models import Site

NEAR_METRES = 100
#: In the whole register, each site is compared with this many of those that sort next to it.
_NEIGHBOURS = 5
_BOX_DEGREES, _MOST_BOXES = 0.005, 100
COLUMNS = ("pk", "name", "address_key", "neighbourhood", "tax_id", "lat", "lon")


class Pair(NamedTuple):
    one: int
    other: int
    reason: Any


class _Traits(NamedTuple):
    pk: int
    name: str
    street: str
    #: The number without its letter, or the lot.
    number: str
    parts: addresses.Address
    neighbourhood: str
    tax_id: str
    position: Position | None


def _traits(row: tuple[Any, ...]) -> _Traits:
    pk, name, key, neighbourhood, tax_id, lat, lon = row
    parts = addresses.from_key(key)
    number = parts.number if parts.house is None else parts.number.rstrip(ascii_lowercase)
    name = name and addresses.name_key(name)
    return _Traits(pk, name, parts.street, number, parts, neighbourhood, tax_id, position_of(lat, lon))


def could_be_one_district(one: str, other: str) -> bool:
    """Return whether two neighbourhoods allow a proposal. Words at an address's end are too unsure to prevent one.

    One shared word is enough, since a suggestion fills in the official name where a resident types a short one.
    """
    own, others = map(addresses.district_words, (one, other))
    return not (own and others) or not set(own).isdisjoint(others)


def _reason(one: _Traits, other: _Traits) -> Any:
    """Return why two sites are probably one, as pages say it, or None if they are not."""
    if one.tax_id and other.tax_id:
        if one.tax_id != other.tax_id:
            return None
        if not tax_ids.is_cpf(one.tax_id):
            return _("Same CNPJ")
    same_name = one.name and one.name == other.name
    if same_name and one.position and other.position and one.position.distance_to(other.position) <= NEAR_METRES:
        return _("Same name, close by")
    return _by_address(one, other, bool(same_name)) if one.street and other.street else None


def _by_address(one: _Traits, other: _Traits, same_name: bool) -> Any:
    if one.number and one.number == other.number and (reason := _by_street(one, other)):
        letters = {one.parts.number, other.parts.number} - {one.number}
        apart = len(letters) > 1 or addresses.other_units(one.parts.unit, other.parts.unit)
        if (same_name or not apart) and could_be_one_district(one.neighbourhood, other.neighbourhood):
            return reason
    return _("Same name and street") if same_name and one.street == other.street and not _far(one, other) else None


def _far(one: _Traits, other: _Traits) -> bool:
    """Return whether two numbers are too far apart for one to be a neighbour's guess. Most streets number by metres."""
    first, second = one.parts.house, other.parts.house
    return first is not None and second is not None and abs(first - second) > NEAR_METRES


def _by_street(one: _Traits, other: _Traits) -> Any:
    """Return the reason for two sites with one number, if their streets may be one. People confuse streets' kinds."""
    if one.street == other.street or addresses.abbreviate_alike(one.street, other.street):
        return _("Same street and number")
    short, long = sorted((one.street, other.street), key=len)
    shortened = len(short) > 3 and long.endswith(f" {short}")  # Rua Deodoro for Rua Marechal Deodoro
    if shortened or addresses.spelt_alike(short, long):
        return _("Same number, in a street spelt alike")
    return None


def around(positions: Iterable[Position], metres: float, path: str = "") -> Q:
    """Return a filter for boxes that hold everything within `metres` of any of the positions.

    Positions that lie together share one box. `path` leads from the filtered model to `lat` and `lon`.
    """
    together: dict[tuple[float, float], list[Position]] = defaultdict(list)
    for each in positions:
        together[each.lat // _BOX_DEGREES, each.lon // _BOX_DEGREES].append(each)
    boxes, reach = Q(pk__in=[]), metres * 1.01
    for group in list(together.values())[:_MOST_BOXES]:
        lats, lons = zip(*group, strict=True)
        low = Position(min(lats), min(lons)).moved(-reach, -reach)
        high = Position(max(lats), max(lons)).moved(reach, reach)
        boxes |= Q(**{f"{path}lat__range": (low.lat, high.lat), f"{path}lon__range": (low.lon, high.lon)})
    return boxes


def of_site(site: Site) -> list[tuple[Site, Any]]:
    """Return the likely duplicates of one site, each with its reason."""
    if not site.address_key:
        return []
    own = _traits(tuple(getattr(site, name) for name in COLUMNS))
    alike = Q(pk__in=[])
    if own.name and own.street:
        alike |= words.having_all(" ".join((*addresses.words(site.name), own.street)))
    if own.number:
        district = words.having(filter(None, [addresses.district_words(own.neighbourhood)]))
        number = words.having_all(" ".join(addresses.plain(own.number)))
        alike |= number & (district and district | Q(neighbourhood=""))
    if site.tax_id:
        alike |= Q(tax_id=site.tax_id)
    if site.position and own.name:
        alike |= around([site.position], NEAR_METRES)
    rows = Site.objects.filter(alike).values_list(*COLUMNS)
    reasons = {row[0]: reason for row in rows if row[0] != site.pk and (reason := _reason(own, _traits(row)))}
    return [(other, reasons[other.pk]) for other in undecided(site, reasons)]


def undecided(site: Site, ids: Collection[int]) -> list[Site]:
    """Return the sites with these ids that staff have not marked as distinct from `site`, oldest first."""
    if not ids:
        return []
    settled = {other for (other,) in prepared_queries.rows(_told_apart, [site.pk])}
    return list(Site.objects.filter(pk__in=set(ids) - settled).order_by("pk"))


def _told_apart() -> QuerySet[Any, Any]:
    pairs: QuerySet[Any, Any] = Site.distinct_from.through.objects.filter(to_site__in=prepared_queries.KEYS)
    return pairs.values_list("from_site")


def all_pairs() -> list[Pair]:
    """Return the likely pairs of the whole register, newest first."""
    return pairs_among(Site.objects.values_list(*COLUMNS), told_apart())


def told_apart() -> set[tuple[int, int]]:
    """Return the pairs of ids that staff have marked as distinct, in both orders."""
    return set(Site.distinct_from.through.objects.values_list("from_site", "to_site"))


def pairs_among(rows: Iterable[tuple[Any, ...]], settled: set[tuple[int, int]]) -> list[Pair]:
    """Return the likely pairs among `rows` that are not `settled`, newest first. Each row holds a site's `COLUMNS`."""
    reasons: dict[tuple[int, int], Any] = {}
    for group in _groups([_traits(row) for row in rows]):
        for at, one in enumerate(group):
            for other in group[at + 1 : at + 1 + _NEIGHBOURS]:
                pair = (max(one.pk, other.pk), min(one.pk, other.pk))
                if pair not in settled and pair not in reasons and (reason := _reason(one, other)):
                    reasons[pair] = reason
    return [Pair(older, newer, reasons[newer, older]) for newer, older in sorted(reasons, reverse=True)]


def _groups(sites: list[_Traits]) -> Iterator[list[_Traits]]:
    """Yield the sites that share a tax id, a name or a number, sorted so that the likeliest pairs are neighbours."""
    groups: dict[tuple[str, str], list[_Traits]] = defaultdict(list)
    for site in sorted(sites, key=lambda each: (each.street, each.number, each.name)):
        for shared in ("tax_id", "name", "number"):
            if value := getattr(site, shared):
                groups[shared, value].append(site)
    for (shared, _value), group in groups.items():
        yield group
        if shared == "name":
            yield sorted((each for each in group if each.position), key=lambda each: each.position or ())
