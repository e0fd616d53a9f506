"""The screen on which a notice is served at the door, and the receipt of such a service."""

from datetime import timedelta
from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.formatting import day
from noiseapp.base.web import exports
from noiseapp.cases.models import Case
from noiseapp.documents.reports.models import Copy
from noiseapp.enforcement.notices import deadlines, door, receipts, selectors, services, signatures
from noiseapp.enforcement.notices.models import Notice, Proof
from noiseapp.fieldwork.offline import tickets
from noiseapp.staff.notices.forms import DoorForm


@requires(May.INSPECT)
def screen(request: StaffRequest, pk: int) -> HttpResponse:
    """Show the screen that the recipient holds. It says only what their own copy says.

    It saves nothing itself: its script delivers the service as the phone's other records go, with or without a signal.
    """
    notice = services.current(get_object_or_404(selectors.notices(), pk=pk))
    context: dict[str, Any] = {"notice": notice.as_told, "messages": ()}  # a message is for staff's eyes
    # The deadlines would run while the recipient cannot read the notice, perhaps for days.
    context["stuck"] = bool(notice.document.problem) and not (notice.document.signed_at or notice.served_on)
    if notice.stands and not context["stuck"]:
        audit.record("notice.code_shown", notice, by=request.user)
        context["copy"] = notice.document.copies.get(audience=Copy.Audience.FULL).content
        context["pad"] = signatures.VIEW_BOX
        context["form"] = DoorForm(initial={"notice": notice.pk})
        context["given"] = _given(notice, request.user)
    return render(request, "staff/notices/door.html", context)


def _given(notice: Notice, inspector: User) -> dict[str, Any]:
    """Return all that the screen's script needs to finish with no signal."""
    now = timezone.localtime()
    days = [now.date(), now.date() + timedelta(1)]  # midnight may pass at the door
    office = deadlines.Office()
    term = max(notice.defence_days, 1)  # guidance has none, and shows none
    last = {each: office.last_day(each, term, working=notice.working_days) for each in days}
    return {
        "case": notice.case_id,
        "ticket": tickets.issue(inspector, notice.case_id),
        "now": now.timestamp() * 1000,
        "utc_offset": (now.utcoffset() or timedelta()).total_seconds(),
        "days": {str(each): {"served": day(each), "last": day(due)} for each, due in last.items()},
        "parties": door.parties(notice, inspector),
        "faults": door.FAULTS,
        "least_span": signatures.LEAST_SPAN,
        "most_points": signatures.MOST_POINTS,
        "pdf": reverse("staff:notice_pdf", args=[notice.pk]),
    }


def save(case: Case, values: dict[str, Any], *, by: User) -> tuple[Proof, str]:
    """Record the service that a phone delivered, and return its proof with what to tell the phone."""
    return door.serve(case, by=by, **values), _("Service recorded")


@requires(May.HANDLE_CASES)
def receipt(request: StaffRequest, pk: int) -> HttpResponse:
    """Send a proof of service as a PDF. Each download is logged, since it may name witnesses."""
    proof = get_object_or_404(Proof, pk=pk)
    try:
        pdf = receipts.pdf(proof)
    except ValidationError as refusal:
        messages.error(request, refusal.messages[0])
        return redirect("staff:notice", proof.notice_id)
    audit.record("notice.receipt_downloaded", proof.notice, by=request.user, proof=proof.sha256)
    return exports.attachment(pdf, f"{proof.notice.number}-ciencia.pdf", "application/pdf")
