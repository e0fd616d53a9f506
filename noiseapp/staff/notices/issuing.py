"""The pages that issue a notice, starting from a case or from a report."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.forms.common import form_page
from noiseapp.base.web import exports, links
from noiseapp.cases.models import Case
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices import issuing, offences
from noiseapp.enforcement.notices.amounts import propose
from noiseapp.enforcement.notices.models import Ground
from noiseapp.enforcement.notices.offences import Offence
from noiseapp.oversight.privacy import shows
from noiseapp.staff.notices.forms import OffenceForm, OrderForm
from noiseapp.staff.pages import Link, link


def _case_link(case: Case) -> Link:
    return link(_("Back to the case"), "case", case.pk)


@requires(May.ISSUE_NOTICES)
@shows.no_personal_data
def on_case(request: StaffRequest, pk: int) -> HttpResponse:
    """Ask which offence was seen, and then show the notice's form. The answer stays in the address."""
    case = get_object_or_404(Case, pk=pk)
    form = OffenceForm(request.GET or None)
    if form.is_valid():
        ground, _colon, name = form.cleaned_data["offence"].partition(":")
        return _order(request, Offence(case, Ground(ground), form.cleaned_data["at"], name), _case_link(case))
    reports = [each for each in offences.penal_reports(case) if not offences.notice_on(each)]
    context = {"case": case, "form": form, "reports": reports, "back": _case_link(case)}
    return render(request, "staff/notices/choose.html", context)


@requires(May.ISSUE_NOTICES)
@shows.no_personal_data
def on_report(request: StaffRequest, number: str) -> HttpResponse:
    report, back = get_object_or_404(Document, number=number), link(number, "report", number)
    try:
        offence = offences.of_report(report)
    except ValidationError as refusal:
        return render(request, "staff/notices/refused.html", {"reasons": refusal.messages, "back": back})
    return _order(request, offence, back)


def _order(request: StaffRequest, offence: Offence, back: Link) -> HttpResponse:
    """Show the page of a new notice, or else why there can be none."""
    if request.method != "POST" and not offence.existing():  # a POST is refused on its form, with all that was typed
        try:
            issuing.require_issuable(offence, request.user)
        except ValidationError as refusal:
            shown = {"reasons": refusal.messages, "site": offence.case.site, "back": back}
            return render(request, "staff/notices/refused.html", shown)
    return order_page(request, offence, "staff/notices/issue.html", {"back": back})


def order_page(
    request: StaffRequest, offence: Offence, template: str, context: dict[str, Any], *, at_the_door: bool = False
) -> HttpResponse:
    """Show the proposal and the form of a new notice, and then preview or issue it.

    The `template` includes `staff/notices/order.html`. The new notice opens on its page, or `at_the_door`.
    """

    def to_existing(refusal: issuing.AlreadyIssuedError) -> HttpResponse:
        notice = refusal.notice
        if at_the_door and notice.report == offence.report and notice.document.issued_by == request.user:
            return redirect("staff:door", notice.pk)  # as the first tap did
        messages.warning(request, refusal.messages[0])
        return redirect("staff:notice", notice.pk)

    def save(values: dict[str, Any]) -> HttpResponse:
        order, base_url = issuing.Order(**values), links.absolute(request, "/").removesuffix("/")
        if "preview" in request.POST:
            pdf = issuing.preview(offence, order, by=request.user, base_url=base_url)
            return exports.attachment(pdf, "draft.pdf", "application/pdf")
        try:
            seen = request.POST.get("seen", "")
            notice = issuing.issue(offence, order, by=request.user, base_url=base_url, seen=seen)
        except issuing.AlreadyIssuedError as refusal:
            return to_existing(refusal)
        return redirect("staff:door" if at_the_door else "staff:notice", notice.pk)

    if existing := offence.existing():
        return to_existing(issuing.AlreadyIssuedError(existing))
    proposal = propose(offence)
    context = context | {"offence": offence, "site": offence.case.site, "proposal": proposal}
    return form_page(request, OrderForm, save, template, context, offence=offence, proposal=proposal)
