"""The closing screen: a visit's verdict and signature, and then its report and the notice that it supports."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import level, moment
from noiseapp.documents.assessments.models import PENAL
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices import issuing, offences
from noiseapp.enforcement.notices.amounts import propose
from noiseapp.fieldwork.inspections import corrections, measuring_screen, services
from noiseapp.fieldwork.inspections.judging.verdict import VisitVerdict, judge
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.inspections.report import full_content
from noiseapp.oversight.privacy import shows
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.inspections.access import may_write
from noiseapp.staff.notices.issuing import order_page

_SIGNED = "signed"


def after_signing(inspection: Inspection) -> str:
    """Return the address at which the screen goes on with a signed visit. The plain one then leads to the report."""
    return f"{reverse('staff:inspection', args=[inspection.pk])}?{_SIGNED}"


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Inspection)
def screen(request: StaffRequest, pk: int) -> HttpResponse:
    """Show a visit to whoever signs, reviews or reads it. An inspector who has more to record goes on measuring."""
    inspection = get_object_or_404(Inspection, pk=pk)
    if report := inspection.document:
        unchallenged = report.standing == "in_force" and not (report.doubted_at or corrections.under_way(report))
        if _SIGNED in request.GET and (unchallenged or request.method == "POST"):
            return _signed(request, inspection, report)
        return redirect("staff:report", report.number)
    judged, writable = judge(inspection), may_write(request, inspection)
    measuring = measuring_screen.of_visit(inspection.pk)
    # The measuring screen is drawn by the phone, and could not show a message that waits for the next page.
    if writable and any(gap.step for gap in judged.gaps) and not messages.get_messages(request):
        return redirect(measuring)
    context = {
        "inspection": inspection,
        "judged": judged,
        "writable": writable,
        "measuring": measuring,
        "photos": inspection.photos.all(),
        "gaps": [(gap, gap.address(inspection)) for gap in judged.gaps],
        "steps": _step_rows(inspection, judged),
        "content": full_content(judged.assessment) if judged.assessment else None,
        "case": case_link(inspection.case_id),
        **_outlook(inspection, judged),
    }
    return render(request, "staff/inspections/closing.html", context)


def _outlook(inspection: Inspection, judged: VisitVerdict) -> dict[str, Any]:
    """Return what the schedule would propose once the report is signed, or the notice that the offence already has."""
    if inspection.status not in services.UNFINISHED or not judged.assessment or judged.assessment.verdict not in PENAL:
        return {}
    offence = offences.of_assessment(judged.assessment, inspection.case)
    if notice := (inspection.corrects and offences.notice_on(inspection.corrects)) or offence.existing():
        return {"notice": notice}
    return {"proposal": propose(offence)}


def _step_rows(inspection: Inspection, judged: VisitVerdict) -> list[dict[str, Any]]:
    missing = {gap.step for gap in judged.gaps}
    adjustment = f"{inspection.meter} · {level(inspection.adjusted_to)} dB · {moment(inspection.adjusted_at)}"
    source = f"{inspection.get_source_kind_display()} · {inspection.get_method_display()}"
    steps = {
        "site": (_("Site"), inspection.site.address),
        "instruments": (_("Instruments and adjustment"), adjustment),
        "weather": (_("Weather"), inspection.get_precipitation_display()),
        "source": (_("Source and method"), source),
        "check": (_("Final check"), f"{level(inspection.read_after)} dB · {moment(inspection.checked_at)}"),
    }
    return [
        {
            "title": title,
            "address": measuring_screen.of_visit(inspection.pk, name),
            "state": "todo" if name in missing else "flagged" if judged.faults.get(name) else "done",
            "summary": summary,
        }
        for name, (title, summary) in steps.items()
    ]


def _signed(request: StaffRequest, inspection: Inspection, report: Document) -> HttpResponse:
    """Show the report as it is signed, and then the form of the notice that it supports, which is sent here too."""
    template, content = "staff/inspections/signed.html", full_content(report.assessment)
    context = {"inspection": inspection, "report": report, "content": content, "case": case_link(inspection.case_id)}
    if report.assessment.verdict not in PENAL:
        return render(request, template, context)
    offence = offences.of_report(report)
    obstacles: dict[str, Any] = {}
    try:
        issuing.require_issuable(offence, request.user)
    except issuing.AlreadyIssuedError as refusal:
        obstacles = {"notice": refusal.notice}
    except ValidationError as refusal:
        obstacles = {"reasons": refusal.messages} if report.signed_at else {"proposal": propose(offence)}
    if obstacles and request.method != "POST":
        return render(request, template, context | obstacles)
    return order_page(request, offence, template, context, at_the_door=request.user.may(May.INSPECT))
