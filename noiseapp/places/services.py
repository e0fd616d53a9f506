from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.audit import services as audit
from noiseapp.core.records import save_record
from noiseapp.places import addresses, selectors
from noiseapp.places.models import LABELS, Site


def site_at(address: str, neighbourhood: str, name: str) -> Site:
    """The known site at an address that a resident gave, or a new one for staff to confirm.

    The resident's pin is not copied: it is often where they stood.
    """
    key = addresses.key(address)
    if addresses.names_one_building(key):
        known = Site.with_merged.filter(address_key=key).order_by("-confirmed", "pk")
        here = [each for each in known if selectors.is_at(each, address, neighbourhood)]
        named = [each for each in here if name and addresses.key(each.name) == addresses.key(name)]
        # Among the businesses of one building, a guess would file the complaint against an innocent one.
        several = len({each.current.pk for each in here if each.confirmed}) > 1
        unnamed = [each for each in here if not each.confirmed and not (name and each.name)] if several else here
        if found := (named if several else [each for each in named if each.confirmed]) or unnamed:
            return found[0].current
    return Site.objects.create(name=name, address=address, neighbourhood=neighbourhood, address_key=key)


def lock(site_id: int) -> Site:
    return Site.with_merged.select_for_update(no_key=True).get(pk=site_id)


@transaction.atomic
def save_site(site: Site, *, by: User, **values: Any) -> Site:
    """Fields that are not given stay as they are. The audit trail gets the names of those that changed."""
    if created := not site.pk:
        changed = []
    else:
        site.refresh_from_db(from_queryset=Site.with_merged.select_for_update(no_key=True))
        if site.merged_into_id:
            raise ValidationError(_("This site has been merged into another. Open it again."))
        changed = [name for name in LABELS if name in values and values[name] != getattr(site, name)]
    confirming = not created and not site.confirmed
    save_record(site, values | {"address_key": addresses.key(values["address"]), "confirmed": True})
    if created or confirming or changed:
        audit.record("site.saved", site, by=by, created=created, confirmed=confirming, changed=changed)
    return site


@transaction.atomic
def tell_apart(site: Site, other: Site, *, by: User) -> None:
    """Stop pointing these two out as duplicates."""
    site.distinct_from.add(other)
    audit.record("site.told_apart", site, by=by, other=other.pk)
