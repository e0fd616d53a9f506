"""Decides which site a new complaint is about. A wrong guess would show its resident another place's case."""

from django.db.models import QuerySet

from noiseapp.cases.models import Filing, Merge, Split
from noiseapp.lib import addresses
from noiseapp.registers.sites import natures, selectors
from noiseapp.registers.sites.models import Site

#: How many of a site's complaints show what sort of place it is. Every other new complaint waits while they are read.
_MOST_READ = 20


def site_at(address: str, neighbourhood: str, name: str, kind: str) -> Site | None:
    """Return the site at an address that a resident gave, or None if the complaint needs a site of its own."""
    if not addresses.names_one_building(address):
        return None
    key = addresses.key(address)
    known = sorted(Site.with_merged.filter(address_key=key), key=lambda each: (not each.confirmed, each.pk))
    name_key = addresses.name_key(name)
    here = [each for each in known if selectors.is_at(each, address, neighbourhood)]
    leads = {each: home for each in here if (home := _leads_to(each, name_key))}
    named = [each for each in leads if name_key and addresses.name_key(each.name) == name_key]
    called = {leads[each] for each in named}
    homes = {home for home in _without_emptied(set(leads.values())) if home in called or _fits(home, leads, name, kind)}
    leads = {each: home for each, home in leads.items() if home in homes}
    named = [each for each in named if each in leads]
    settled = {leads[each] for each in leads if each.confirmed} | _marked_distinct(homes)
    if len(settled) < 2:
        matches = named or list(leads)
    else:  # several places share the building, so only a name chooses among them
        unsettled = (each for each in leads if not (leads[each] in settled or each.merged_into_id))
        matches = named or [each for each in unsettled if not (name_key and each.name)]
    return leads[matches[0]] if matches else None


def _fits(home: Site, leads: dict[Site, Site], name: str, kind: str) -> bool:
    """Return whether a complaint at a site's address may be about that site, and not about a neighbour in the building.

    It may not if it gives another name, or is about a home, a business, a church or works while the site is not.
    """
    nature = natures.complained_of(kind, name)
    if not (nature or name):
        return True
    names = {home.name, *(each.name for each in leads if leads[each] == home)} - {""}
    if names and all(natures.other_names(name, each) for each in names):
        return False
    registered = natures.registered(home)
    if nature is None or nature == registered:
        return True
    if registered and natures.Nature.HOME in (nature, registered):  # one stray complaint must not open the way to more
        return False
    filed = Filing.objects.filter(case__site=home).order_by().values_list("complaint__kind", "complaint__place_name")
    known = {registered, *(natures.complained_of(*each) for each in filed[:_MOST_READ])} - {None}
    return not known or nature in known


def _without_emptied(sites: set[Site]) -> set[Site]:
    """Leave out the unconfirmed sites that staff emptied of their complaints, unless no other site is left."""
    if len(sites) < 2:
        return sites
    return {each for each in sites if each.confirmed or Filing.objects.filter(case__site=each).exists()} or sites


def _marked_distinct(sites: set[Site]) -> set[Site]:
    """Return those of the sites that staff marked as distinct from another of them."""
    if len(sites) < 2:
        return set()
    return set(Site.objects.filter(pk__in=[each.pk for each in sites], distinct_from__in=sites))


def _leads_to(site: Site, name_key: str) -> Site | None:
    """Return the site that takes a complaint which gives this site's address.

    A merged site leads to the kept one, unless staff have since moved the complaints of its address elsewhere. It leads
    nowhere if those that they moved are erased, and none that stayed shows where the address belongs.
    """
    if (kept := site.current) == site:
        return site
    splits = Split.objects.filter(source__site=kept, undone_at=None)
    if merge := Merge.objects.filter(duplicate=site, undone_at=None).first():  # moving complaints back records none
        splits = splits.filter(at__gte=merge.merged_at)
    home: Site | None = kept
    for split in splits.order_by("-pk"):
        gone = Filing.objects.filter(pk__in=split.filings.values("pk"))
        moved = _sites_by_name(site, gone)
        if not (moved or gone.filter(complaint__erased_at__isnull=False).exists()):
            continue
        stayed = _sites_by_name(site, Filing.objects.filter(case=split.source_id, complaint__received_at__lt=split.at))
        if name_key and name_key in moved and name_key not in stayed:
            return Site.with_merged.get(pk=moved[name_key]).current
        if moved and not stayed:
            return Site.with_merged.get(pk=next(iter(moved.values()))).current
        if not stayed:
            home = None
    return home


def _sites_by_name(site: Site, filings: QuerySet[Filing]) -> dict[str, int]:
    """Map each name that these complaints gave to a place at this site's address to the id of their present site."""
    rows = filings.values_list("complaint__address", "complaint__neighbourhood", "complaint__place_name", "case__site")
    return {
        addresses.name_key(name): home
        for address, district, name, home in rows.distinct()
        if selectors.is_at(site, address, district)
    }
