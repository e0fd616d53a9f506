"""The pages that take a complete visit to its report: concluding, a supervisor's review, and handing over."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.models import City
from noiseapp.base.web import exports, links
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import approval, handover, services
from noiseapp.fieldwork.inspections.judging.verdict import judge
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.oversight.privacy import shows
from noiseapp.staff.forms import reason_form
from noiseapp.staff.inspections.access import inspection_link
from noiseapp.staff.inspections.closing import after_signing
from noiseapp.staff.inspections.forms import HandoverForm
from noiseapp.staff.pages import attempt, editor, link, page_of


def _answers(request: StaffRequest) -> dict[str, Any]:
    """Return who confirms the checklist, the hash of the assessment that they saw, and what they acknowledged."""
    acknowledged = request.POST.getlist("acknowledged")
    return {"by": request.user, "seen": request.POST.get("seen", ""), "acknowledged": acknowledged}


@requires(May.INSPECT)
@require_POST
@shows.home_measurements(of=Inspection)
def conclude(request: StaffRequest, pk: int) -> HttpResponse:
    """Issue the report, or send it for review where the city requires that."""
    inspection = get_object_or_404(Inspection, pk=pk)

    def finish() -> str | None:
        approval.finish(inspection, check_url=links.check_address(request), **_answers(request))
        return after_signing(inspection) if Inspection.objects.get(pk=pk).document_id else None

    return attempt(request, finish, inspection_link(inspection).address)


@requires(May.INSPECT)
@require_POST
@shows.home_measurements(of=Inspection)
def withdraw(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    return attempt(request, lambda: approval.withdraw(inspection, by=request.user), inspection_link(inspection).address)


@requires(May.SEE_EVIDENCE)
def reviews(request: StaffRequest) -> HttpResponse:
    """List the inspections that wait for this user to review, to fix or to hand over."""
    waiting = approval.to_review(request.user).select_related("inspection__case__site", "inspection__inspector")
    submitted = request.user.inspections.filter(status=Inspection.Status.SUBMITTED)
    context = {
        "page": page_of(request, waiting),
        "own": (approval.to_fix(request.user) | submitted).select_related("case__site", "corrects"),
        "stranded": Inspection.objects.filter(pk__in=handover.stranded(request.user)).select_related(
            "case__site", "corrects", "inspector"
        ),
        "back": link(_("Reports"), "reports"),
    }
    return render(request, "staff/inspections/reviews.html", context)


@requires(May.SUPERVISE)
@require_POST
@shows.home_measurements(of=Inspection)
def approve(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    back = inspection_link(inspection).address

    def issue() -> None:
        approval.approve(inspection, check_url=links.check_address(request), **_answers(request))

    return attempt(request, issue, back) if _is_reviewer(request, inspection) else redirect(back)


@requires(May.SUPERVISE)
@shows.home_measurements(of=Inspection)
def send_back(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    back = inspection_link(inspection)
    if not _is_reviewer(request, inspection):
        return redirect(back.address)

    def save(values: dict[str, Any]) -> str:
        approval.send_back(inspection, values["reason"], by=request.user)
        messages.success(request, _("Returned to %(name)s.") % {"name": inspection.inspector})
        return reverse("staff:reviews")

    form = reason_form(_("What must be mended"), _("The inspector reads this. It does not go into the report."))
    return editor(request, form, save, title=_("Return to the inspector"), button=_("Return"), back=back)


@requires(May.SUPERVISE)
@shows.home_measurements(of=Inspection)
def hand_over(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)

    def save(values: dict[str, Any]) -> None:
        handover.hand_over(inspection, values["inspector"], by=request.user)
        messages.success(request, _("Handed over to %(name)s.") % {"name": values["inspector"]})

    title, back = _("Hand this visit over"), inspection_link(inspection)
    intro = _("They can change and conclude it, and they answer for its report. The report also names who began it.")
    return editor(request, HandoverForm, save, title=title, intro=intro, button=_("Hand it over"), back=back)


def _is_reviewer(request: StaffRequest, inspection: Inspection) -> bool:
    """Return whether the user may review the inspection, and show them a message if not."""
    if not (allowed := approval.may_review(inspection, request.user)):
        messages.error(request, _("Another supervisor must review your own inspection."))
    return allowed


@requires(May.SEE_EVIDENCE)
@shows.restricted_original_in_draft
def preview(request: StaffRequest, pk: int, public: bool) -> HttpResponse:
    """Download a copy of the report as it would be issued now, if that is still what the page showed."""
    inspection = get_object_or_404(Inspection, pk=pk)
    back = inspection_link(inspection).address
    assessment = judge(inspection).assessment if inspection.status in services.UNFINISHED else None
    if assessment is None or assessment.sha256 != request.GET.get("seen"):
        messages.error(request, _("Something changed after this page was opened. Check the result again."))
        return redirect(back)
    try:
        from noiseapp.documents.reports import rendering
    except OSError:  # WeasyPrint loads Pango as it is imported
        messages.error(request, Document.Problem.RENDERER.label)
        return redirect(back)
    draft = services.draft(inspection, assessment)
    with translation.override(City.current().language):
        content = draft.public if public else draft.full
        pdf = rendering.preview(draft.template, str(draft.title), content, is_public=public)
    if not public:
        audit.record("inspection.draft_downloaded", inspection, by=request.user)
    return exports.attachment(pdf, f"draft-{pk}{'-public' if public else ''}.pdf", "application/pdf")
