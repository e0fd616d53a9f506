"""The pages that correct and annul an issued report."""

from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.documents.reports import withdrawal
from noiseapp.documents.reports.models import Copy, Document
from noiseapp.documents.reports.shapes import FullContent
from noiseapp.fieldwork.inspections import corrections as inspections, measuring_screen
from noiseapp.fieldwork.studies import services as studies
from noiseapp.fieldwork.studies.models import Study
from noiseapp.monitoring.campaigns import corrections as campaigns
from noiseapp.monitoring.campaigns.models import Campaign
from noiseapp.oversight.privacy import shows
from noiseapp.staff.forms import reason_form
from noiseapp.staff.pages import editor, link

#: Each kind of work is a document's attribute, and the route to its page.
_WORK = ("inspection", "study", "campaign")


def _work(document: Document) -> str:
    """Return whether a report is of an `inspection`, a `study` or a `campaign`."""
    return next(name for name in _WORK if hasattr(document, name))


def context(document: Document, reader: User) -> dict[str, Any]:
    """Return what a report's page needs to show its status and to offer a correction."""
    drafts = {"corrects": document, "document": None}
    if visit := inspections.under_way(document):
        correction = measuring_screen.or_closing(visit, reader)
    else:
        begun = Study.objects.filter(**drafts).first() or Campaign.objects.filter(**drafts).first()
        correction = reverse(f"staff:{_work(document)}", args=[begun.pk]) if begun else ""
    original = document.copies.get(audience=Copy.Audience.FULL) if document.replaces_id else None
    corrected = original.content_as(FullContent).get("correction") if original else None
    return {
        "in_force": not withdrawal.obstacle(document),
        "correction": correction,
        "correction_reason": corrected and corrected["reason"],
        "may_correct": withdrawal.may_correct(document, reader),
    }


def _begin(document: Document, reason: str, by: User) -> str:
    """Open a correction of a report, and return the address of its page."""
    if refusal := withdrawal.obstacle(document):  # a notice has no work to copy
        raise ValidationError(refusal)
    if _work(document) == "study":
        return reverse("staff:study", args=[studies.correct(document, reason, by=by).pk])
    if _work(document) == "campaign":
        return reverse("staff:campaign", args=[campaigns.begin(document, reason, by=by).pk])
    return measuring_screen.or_closing(inspections.begin(document.inspection, reason, by=by), by)


@requires(May.SEE_EVIDENCE)
@shows.no_personal_data
def correct(request: StaffRequest, number: str) -> HttpResponse:
    document = get_object_or_404(Document, number=number)
    if not withdrawal.may_correct(document, request.user):
        raise PermissionDenied
    intro = _("Its records are copied for %(name)s to mend. The new report will supersede this one, once it is signed.")
    advice = _("The new restricted original prints this. Its public copy does not.")
    return editor(
        request,
        reason_form(_("What is wrong in the report"), advice),
        lambda values: _begin(document, values["reason"], request.user),
        title=_("Correct this report"),
        intro=intro % {"name": document.issued_by},
        button=_("Open the correction"),
        back=link(number, "report", number),
    )


@requires(May.SUPERVISE)
@shows.no_personal_data
def annul(request: StaffRequest, number: str) -> HttpResponse:
    document = get_object_or_404(Document, number=number)
    return editor(
        request,
        reason_form(_("Why it is annulled"), _("Only inspectors and supervisors read this.")),
        lambda values: withdrawal.annul(document, values["reason"], by=request.user),
        title=_("Annul this report"),
        intro=_("It stops counting, and its QR page says so. No report takes its place. This cannot be undone."),
        button=_("Annul"),
        back=link(number, "report", number),
        context={"danger": True},
    )
