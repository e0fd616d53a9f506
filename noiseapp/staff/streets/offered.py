"""The page on which the street files' schools and hospitals are accepted as protected places."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.urls import reverse
from django.utils.http import urlencode
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.lib import addresses
from noiseapp.registers.rulebook import offered_places
from noiseapp.registers.rulebook.models import ReceiverKind
from noiseapp.registers.streets.records import Amenity
from noiseapp.staff.pages import editor, link, page_of
from noiseapp.staff.streets.forms import AcceptForm


@requires(May.MANAGE_REGISTERS)
def places(request: StaffRequest) -> HttpResponse:
    def save(values: dict[str, Any]) -> str:
        count = offered_places.accept(values["places"], valid_from=values["valid_from"], by=request.user)
        messages.success(request, _("Protected places added: %(count)s.") % {"count": count})
        return request.get_full_path()

    page, ticked = page_of(request, offered_places.offered()), request.POST.getlist("places")
    return editor(
        request,
        AcceptForm,
        save,
        title=_("Schools and hospitals to accept"),
        back=link(_("Protected places"), "receivers"),
        template="staff/streets/offered.html",
        context={"page": page, "rows": [_row(each) for each in page], "ticked": ticked},
    )


def _row(place: Amenity) -> dict[str, Any]:
    review = f"{reverse('staff:add_receiver')}?{urlencode({'offered': (code := offered_places.code(place))})}"
    shown = {"name": offered_places.name_of(place), "address": addresses.spelt(place.address)}
    return shown | {"code": code, "kind": ReceiverKind(place.kind).label, "review": review}
