"""Types of area saved address by address, for a town with no map."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.audit import services as audit
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.records import save_record
from noiseapp.lib import addresses
from noiseapp.registers.zoning.models import Address

#: Words such as “on the pavement” fit many places, so an address that has a position holds only near it.
SAME_PLACE_METRES = 100


def entries_for(text: str, position: Position | None) -> list[Address]:
    """Return the entries for an address, but not those whose position lies far from the caller's.

    The words after the number must agree too. They may name another neighbourhood, or the far side of the street.
    """
    given = addresses.read(text)
    return [
        each
        for each in (Address.objects.filter(key=given.key) if given.key else ())
        if _is_near(each, position)
        and addresses.read(each.address).neighbourhood == given.neighbourhood
        and addresses.same(each.address, text)
    ]


def saved_at(text: str, position: Position | None) -> Address | None:
    """Return the entry for an address, unless it has several that give different types of area."""
    entries = entries_for(text, position)
    return entries[0] if len({each.area_type for each in entries}) == 1 else None


def _is_near(address: Address, position: Position | None) -> bool:
    return not (address.position and position) or address.position.distance_to(position) <= SAME_PLACE_METRES


@transaction.atomic
def save(address: Address, /, *, by: User, **values: Any) -> Address:
    """Save an entry. It may not come to repeat another, but one that an upgrade left as a repeat can be changed."""
    allowed = {each.pk for each in entries_for(address.address, address.position)}
    save_record(address, values | {"key": addresses.key(values.get("address", address.address))})
    if any(each.pk not in {address.pk, *allowed} for each in entries_for(address.address, address.position)):
        raise ValidationError({"address": _("This address is saved already. Change that entry instead.")})
    audit.record("address.classified", address, by=by, area_type=address.area_type)
    return address


@transaction.atomic
def remove(address: Address, *, by: User) -> None:
    audit.record("address.removed", address, by=by)
    address.delete()
