"""Types of area saved by address. These are measuring points, often homes, so only a supervisor sees them."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.forms.common import values_of
from noiseapp.registers.sites import searching
from noiseapp.registers.zoning import addresses
from noiseapp.registers.zoning.models import Address
from noiseapp.staff.pages import Link, confirmation, editor, link, page_of, searched
from noiseapp.staff.zoning.forms import AddressForm


def _back() -> Link:
    return link(_("Types of area by address"), "area_addresses")


@requires(May.SUPERVISE)
def listing(request: StaffRequest) -> HttpResponse:
    saved = Address.objects.all()
    if text := searched(request):
        saved = saved.filter(address__in=searching.among(text, saved.values_list("address", flat=True)))
    context = {"page": page_of(request, saved), "text": text}
    return render(request, "staff/zoning/addresses.html", context | {"back": link(_("Zones"), "zones")})


@requires(May.SUPERVISE)
def edit(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    address = get_object_or_404(Address, pk=pk) if pk else Address()

    def save(values: dict[str, Any]) -> None:
        addresses.save(address, by=request.user, **values)

    title = _("The type of area at an address")
    return editor(request, AddressForm, save, title=title, back=_back(), initial=values_of(address, AddressForm))


@requires(May.SUPERVISE)
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    address = get_object_or_404(Address, pk=pk)
    return confirmation(
        request,
        lambda: addresses.remove(address, by=request.user),
        title=_("Remove %(name)s?") % {"name": address.address},
        intro=_("The next inspector there chooses again. Points already recorded do not change."),
        back=_back(),
    )
