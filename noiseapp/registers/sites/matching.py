"""Finds the site that each row of a spreadsheet speaks of. A site is a place, so it is sought by address."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from noiseapp.base.core.choices import NoiseKind
from noiseapp.lib import addresses
from noiseapp.registers.sites import natures
from noiseapp.registers.sites.models import Site
from noiseapp.registers.sites.spreadsheet import Fault, Record

#: More than any building holds. The rows of one address are all compared with each other.
MOST_AT_AN_ADDRESS = 1000


@dataclass
class Match:
    """A row of the spreadsheet, with the registered site that it describes, or None for a new site."""

    line: int
    values: dict[str, Any]
    site: Site | None = None

    def __post_init__(self) -> None:
        self.address_key = addresses.key(self.values["address"])
        self.name_key = addresses.name_key(self.values.get("name", ""))
        self.tax_id = self.values.get("tax_id", "")

    @cached_property
    def district(self) -> addresses.District:
        return addresses.district(self.values["address"], self.values.get("neighbourhood", ""))


def match(records: Iterable[Record], sites: Iterable[Site]) -> tuple[list[Match], list[Fault]]:
    """Return the rows with their sites, and the faults. No two rows get one site, and an exact repeat is dropped."""
    rows: dict[str, list[Match]] = defaultdict(list)
    known: dict[str, list[Site]] = defaultdict(list)
    faults = []
    for row in (Match(*each) for each in records):
        if len(rows[row.address_key]) == MOST_AT_AN_ADDRESS:
            message = _("More than %(limit)s rows have this address. Add each one's number or unit.")
            faults.append(Fault(row.line, "", message % {"limit": MOST_AT_AN_ADDRESS}))
            continue
        earlier = next((each for each in rows[row.address_key] if _repeats(row, each)), None)
        if earlier is None:
            rows[row.address_key].append(row)
        elif earlier.values != row.values:
            message = _("This is the same site as on line %(line)s, with other details. Keep one row.")
            faults.append(Fault(row.line, "", message % {"line": earlier.line}))
    for site in sites:
        known[site.address_key].append(site)
    homes = _with_parties() if rows.keys() & known.keys() else set()
    for key, here in rows.items():
        if key in known:
            faults += _pair(here, known[key], homes)
    return sorted((row for here in rows.values() for row in here), key=lambda row: row.line), faults


def _with_parties() -> set[int]:
    """Return the ids of the unconfirmed sites at which residents heard a party at a home."""
    heard = Site.objects.filter(confirmed=False, cases__complaints__kind=NoiseKind.PARTY)
    return set(heard.values_list("pk", flat=True))


def _repeats(row: Match, other: Match) -> bool:
    same = row.tax_id == other.tax_id if row.tax_id and other.tax_id else row.name_key == other.name_key
    return same and addresses.same_district(row.district, other.district)


def _pair(rows: list[Match], sites: list[Site], homes: set[int]) -> list[Fault]:
    """Give the rows of one address their sites, from the surest sign to the weakest. Return the rows' faults."""
    names = {site.pk: addresses.name_key(site.name) for site in sites}
    districts = {site.pk: addresses.district(site.address, site.neighbourhood) for site in sites}

    def only_one_here(row: Match, site: Site) -> bool:
        unnamed = not (site.confirmed and site.name and row.name_key)
        alone = len(rows) == 1 and addresses.from_key(row.address_key).names_one_building
        if not (unnamed and alone) or site.merged_into_id:
            return False
        upstairs = site.pk in homes or (not site.confirmed and natures.named(site.name) == natures.Nature.HOME)
        return not (upstairs or natures.other_names(site.name, row.values.get("name", "")))

    def could_be(row: Match, site: Site) -> bool:
        other_owner = row.tax_id and site.tax_id and row.tax_id != site.tax_id
        return not other_owner and addresses.same_district(row.district, districts[site.pk])

    signs: list[Callable[[Match, Site], bool]] = [
        lambda row, site: row.tax_id == site.tax_id and row.name_key == names[site.pk] and site.confirmed,
        lambda row, site: bool(row.tax_id) and row.tax_id == site.tax_id,
        lambda row, site: row.name_key == names[site.pk] and (site.confirmed or bool(row.name_key)),
        only_one_here,
    ]
    free, waiting, faults = {site.pk: site for site in sites}, rows, []
    for sign in signs:
        unmatched = []
        for row in waiting:
            best = _best(row, [site for site in free.values() if sign(row, site) and could_be(row, site)])
            if not best:
                unmatched.append(row)
            elif len(best) > 1 and best[0].confirmed and not best[0].merged_into_id:
                message = _("Several sites match this row. Give its CNPJ, name and neighbourhood, or merge them first.")
                faults.append(Fault(row.line, "", message))
            else:
                row.site = free.pop(best[0].pk)
        waiting = unmatched
    return faults


def _best(row: Match, sites: list[Site]) -> list[Site]:
    """Return the best candidates.

    Unmerged ones come first, then confirmed ones, then those with a neighbourhood just if the row has one, and then
    those whose address is spelt as the row's.
    """

    def rank(site: Site) -> tuple[bool, ...]:
        other_detail = bool(site.neighbourhood) != bool(row.values.get("neighbourhood"))
        return bool(site.merged_into_id), not site.confirmed, other_detail, site.address != row.values["address"]

    best = min(map(rank, sites), default=None)
    return [site for site in sites if rank(site) == best]
