"""Changes to the register of sites."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.db.models import Model
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.lib import addresses
from noiseapp.registers.sites.models import LABELS, Site


def add_unconfirmed(address: str, neighbourhood: str, name: str) -> Site:
    """Create a site in a resident's words, for staff to confirm.

    Their pin is left out: it is often where they stood.
    """
    key = addresses.key(address)
    return Site.objects.create(name=name, address=address, neighbourhood=neighbourhood, address_key=key)


def _differs(new: Any, old: Any) -> bool:
    """Return whether a value has changed. Floats are compared to the seven places to which a form shows a position."""
    return bool(abs(new - old) > 1e-7 if isinstance(new, float) and isinstance(old, float) else new != old)


def lock(site_id: int) -> Site:
    return Site.with_merged.select_for_update(no_key=True).get(pk=site_id)


@transaction.atomic
def save_site(site: Site, *, by: Model, **values: Any) -> Site:
    """Save a site as confirmed. Fields that are not given stay as they are.

    The audit trail gets the names of the fields that changed.
    """
    created, changed = not site.pk, []
    if not created:
        site.refresh_from_db(from_queryset=Site.with_merged.select_for_update(no_key=True))
        if site.merged_into_id:
            raise ValidationError(_("This site has been merged into another. Open it again."))
        changed = [name for name in LABELS if name in values and _differs(values[name], getattr(site, name))]
    confirming = not created and not site.confirmed
    save_record(site, values | {"address_key": addresses.key(values.get("address", site.address)), "confirmed": True})
    if created or confirming or changed:
        audit.record("site.saved", site, by=by, created=created, confirmed=confirming, changed=changed)
    return site


@transaction.atomic
def tell_apart(site: Site, other: Site, *, by: User) -> None:
    """Stop pointing these two out as duplicates."""
    site.distinct_from.add(other)
    audit.record("site.told_apart", site, by=by, other=other.pk)
