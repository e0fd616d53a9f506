"""The list of notices, on screen and for a spreadsheet."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django.db.models import F, Q, QuerySet, Sum
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.web import exports
from noiseapp.enforcement.notices import notifications, selectors
from noiseapp.enforcement.notices.models import Notice
from noiseapp.registers.sites import searching
from noiseapp.staff.notices.forms import NEEDS, FilterForm
from noiseapp.staff.pages import page_of

_HEADINGS = (
    *(_("Number"), _("Kind of notice"), _("Offence"), _("When it was seen"), _("Name of the place"), _("Address")),
    *("CNPJ", _("Report"), _("Issued on"), _("Stage"), _("Suspended"), _("Day of service"), _("Defence until")),
    *(_("Appeal until"), _("Payment until"), _("Fine, in reais"), _("Amount paid, in reais")),
)


def _only(notices: QuerySet[Notice], need: str) -> QuerySet[Notice]:
    """Narrow the notices by one of the "Show only" choices."""
    if need in ("suspended", "recount"):
        return notices.exclude(suspended_at=None) if need == "suspended" else notices.filter(recount=True)
    if need == "tell":
        return notices.filter(Q(must_tell=True) | Q(pk__in=notifications.undelivered()))
    # SQLite adds decimals as floats, so half a cent is allowed for.
    received = Sum("payments__amount", filter=Q(payments__undone_at=None), default=0) + Decimal("0.005")
    fines = notices.filter(amount__isnull=False, cancelled_at=None).annotate(received=received).order_by("-pk")
    if need == "paid":
        return fines.filter(amount__lte=F("received"))
    unpaid = fines.filter(amount__gt=F("received"))
    overdue = unpaid.filter(suspended_at=None, recount=False, payment_due__lt=timezone.localdate())
    return overdue if need == "overdue" else unpaid


def _filtered(values: dict[str, Any]) -> QuerySet[Notice]:
    lookups = {"since": "document__issued_at__date__gte", "until": "document__issued_at__date__lte"}
    lookups |= {name: name for name in ("kind", "ground", "state")}
    notices = selectors.notices().filter(**{lookup: values[name] for name, lookup in lookups.items() if values[name]})
    if text := values["q"]:
        named = Q(document__number__icontains=text) | Q(recipient__icontains=text)
        notices = notices.filter(named | Q(site__in=searching.sites(text)))
    return _only(notices, values["only"]) if values["only"] else notices


def _rows(notices: QuerySet[Notice]) -> Iterator[tuple[object, ...]]:
    """Yield a spreadsheet row for each notice.

    The place is the one that the notice names, since the site's record may have passed to the next tenant.
    """
    for each in notices.iterator(chunk_size=500):
        named, suspended = each.content["site"], each.is_suspended
        payment_due = None if each.recount else each.payment_due
        stopped = suspended or each.is_cancelled
        dues = (None if stopped else due for due in (each.defence_due, each.appeal_due, payment_due))
        yield (
            *(each.number, each.get_kind_display(), each.offence, each.offence_at, named["name"], named["address"]),
            *(exports.Code(named["cnpj"]), each.report, each.document.issued_at, each.get_state_display(), suspended),
            *(each.served_on, *dues, each.amount, each.paid),
        )


@requires(May.HANDLE_CASES)
def listing(request: StaffRequest) -> HttpResponseBase:
    form = FilterForm(request.GET)
    notices = _filtered(form.cleaned_data) if form.is_valid() else Notice.objects.none()
    if "csv" in request.GET and form.is_valid():
        audit.record("notices.exported", request.user, by=request.user)
        return exports.download(str(_("Notices")), _HEADINGS, _rows(notices))
    waiting = [(code, name, _only(Notice.objects.all(), code).count()) for code, name in NEEDS[:4]]
    context = {"form": form, "page": page_of(request, notices), "waiting": [each for each in waiting if each[2]]}
    return render(request, "staff/notices/list.html", context | {"filtered": form.has_changed()})
