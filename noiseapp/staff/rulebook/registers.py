"""The pages of what rules depend on: protected places, permits and the city's own holidays."""

from collections.abc import Callable
from datetime import date
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.models import City
from noiseapp.base.forms.common import Form, values_of
from noiseapp.base.forms.fields import EARLIEST_YEAR
from noiseapp.registers.rulebook import offered_places, services, validation
from noiseapp.registers.rulebook.holidays import Calendar
from noiseapp.registers.rulebook.models import Holiday, Permit, Receiver, Rule
from noiseapp.staff.pages import confirmation, editor, link, page_of
from noiseapp.staff.rulebook import examples, labels
from noiseapp.staff.rulebook.forms import HolidayForm, PermitForm, ReceiverForm

_YEARS = range(EARLIEST_YEAR, EARLIEST_YEAR + 101)
_LISTS = {"receiver": _("Protected places"), "permit": _("Permits"), "holiday": _("Holidays")}


@requires(May.ENTER)
def receivers(request: StaffRequest) -> HttpResponse:
    page = page_of(request, Receiver.objects.all())
    used = {kind for rule in Rule.objects.all() for kind in rule.receiver_kinds}
    rows = []
    for receiver in page:
        faults = dict(validation.position_errors(receiver)).values()
        rows.append((receiver, labels.dates(receiver), labels.status_badge(receiver), receiver.kind in used, faults))
    return render(request, "staff/rulebook/receivers.html", {"page": page, "rows": rows})


@requires(May.ENTER)
def permits(request: StaffRequest) -> HttpResponse:
    page = page_of(request, Permit.objects.select_related("site"))
    rows = [(each, labels.dates(each), labels.status_badge(each), labels.grant(each)) for each in page]
    return render(request, "staff/rulebook/permits.html", {"page": page, "rows": rows})


@requires(May.ENTER)
def holidays(request: StaffRequest) -> HttpResponse:
    year = next((each for each in _YEARS if str(each) == request.GET.get("year")), timezone.localdate().year)
    own = list(Holiday.objects.all())
    days = Calendar(City.current()).between(date(year, 1, 1), date(year, 12, 31))
    local = {(each.in_year(year), each.name) for each in own}
    context = {
        "own": own,
        "days": [(on, name, (on, name) in local) for on, name in days.items()],
        "year": str(year),
        "years": [str(each) for each in (year - 1, year, year + 1) if each in _YEARS],
    }
    return render(request, "staff/rulebook/holidays.html", context)


@requires(May.MANAGE_REGISTERS)
def edit_receiver(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    receiver = get_object_or_404(Receiver, pk=pk) if pk else Receiver()
    initial = offered_places.values_for(request.GET["offered"]) if "offered" in request.GET and not pk else {}
    return _edit(request, receiver, ReceiverForm, services.save_receiver, _("Protected place"), **initial)


@requires(May.MANAGE_REGISTERS)
def edit_permit(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    if pk:
        return _edit(request, get_object_or_404(Permit, pk=pk), PermitForm, services.save_permit, _("Permit"))
    example = "example" in request.GET
    initial = {"site": request.GET.get("site"), **(examples.EVENT.values if example else {})}
    notice = examples.UNVERIFIED if example else ""
    return _edit(request, Permit(), PermitForm, services.save_permit, _("Permit"), notice, **initial)


@requires(May.MANAGE_REGISTERS)
def edit_holiday(request: StaffRequest, pk: int | None = None) -> HttpResponse:
    holiday = get_object_or_404(Holiday, pk=pk) if pk else Holiday()
    return _edit(request, holiday, HolidayForm, services.save_holiday, _("Municipal holiday"))


@requires(May.MANAGE_REGISTERS)
def remove(request: StaffRequest, pk: int, model: type[Receiver | Permit | Holiday]) -> HttpResponse:
    entry: Any = get_object_or_404(model, pk=pk)
    kind = str(model._meta.model_name)
    return confirmation(
        request,
        lambda: services.remove(entry, by=request.user),
        title=_("Remove %(name)s?") % {"name": entry},
        intro=_("It will count as never in force. Issued reports do not change. To end it, give it a last day."),
        back=link(_LISTS[kind], f"{kind}s"),
    )


def _edit(
    request: StaffRequest,
    entry: services.Entry,
    form: type[Form],
    service: Callable[..., object],
    title: Any,
    notice: Any = "",
    **initial: Any,
) -> HttpResponse:
    def save(values: dict[str, Any]) -> None:
        service(entry, by=request.user, **values)

    kind = str(entry._meta.model_name)
    return editor(
        request,
        form,
        save,
        title=title,
        back=link(_LISTS[kind], f"{kind}s"),
        template="staff/rulebook/entry_form.html",
        context={"notice": notice, "removal": entry.pk and link(_("Remove"), f"remove_{kind}", entry.pk)},
        initial=values_of(entry, form) | initial,
    )
