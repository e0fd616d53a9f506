"""Finds sites, and hides the unconfirmed ones, which are in a resident's words, from those who may not see them."""

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import ApiKey, User
from noiseapp.base.accounts.roles import May, Scope
from noiseapp.lib import addresses
from noiseapp.registers.sites.models import Site


def _readable(reader: User | ApiKey | None) -> Q:
    if isinstance(reader, ApiKey):
        return Q() if reader.reaches(Scope.PERSONAL_DATA) else Q(confirmed=True)
    return Q() if reader is None or reader.may(May.SEE_COMPLAINANT) else Q(confirmed=True)


def visible_to(reader: User | ApiKey | None) -> QuerySet[Site]:
    """Return the sites that a reader may see, merged ones included. An unconfirmed site is a resident's words."""
    return Site.with_merged.filter(_readable(reader))


def masked(site: Site, reader: User | None = None) -> Site:
    """Return the site, or an unsaved stand-in if it is a resident's words and the reader may not see them."""
    if site.confirmed or (reader and reader.may(May.SEE_COMPLAINANT)):
        return site
    name = _("Unconfirmed site no. %(id)s") % {"id": site.pk}
    return Site(pk=site.pk, name=name, merged_into_id=site.merged_into_id)


def neighbourhood_spellings(name: str) -> list[str]:
    """Return the spellings that a neighbourhood has in the register."""
    spellings = Site.with_merged.exclude(neighbourhood="").values_list("neighbourhood", flat=True).distinct()
    return [each for each in spellings if addresses.district_key(each) == addresses.district_key(name)]


def registered_as(new: Site) -> Site | None:
    """Return the confirmed site of the same business at the same address, if there is one.

    CPFs are not compared, because a match would confirm a guessed one.
    """
    for each in Site.with_merged.filter(address_key=addresses.key(new.address), confirmed=True).order_by("pk"):
        same_name = addresses.name_key(each.name) == addresses.name_key(new.name)
        same = each.cnpj == new.cnpj if each.cnpj and new.cnpj else same_name
        if same and is_at(each, new.address, new.neighbourhood):
            return each.current
    return None


def family(site: Site) -> list[Site]:
    """Return the site, and all that were merged into it."""
    return [site, *(each for merged in Site.with_merged.filter(merged_into=site) for each in family(merged))]


def is_at(site: Site, address: str, neighbourhood: str) -> bool:
    """Return whether a site has this address, in a part of town that could be this one."""
    return site.address_key == addresses.key(address) and addresses.same_district(
        addresses.district(site.address, site.neighbourhood), addresses.district(address, neighbourhood)
    )
