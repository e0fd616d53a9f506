"""The pages that start an inspection, show its overview, take its steps and discard it."""

from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import PermissionDenied
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import level, moment
from noiseapp.fieldwork.inspections import measuring_screen, services
from noiseapp.fieldwork.inspections.forms.visit import FinalCheckForm, InstrumentsForm, SourceForm, WeatherForm
from noiseapp.fieldwork.inspections.judging.verdict import VisitVerdict, judge
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.inspections.report import full_content
from noiseapp.oversight.privacy import shows
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.pages import IN_VISIT, Link, confirmation, link
from noiseapp.staff.sites.forms import SiteForm
from noiseapp.staff.sites.views import SITE_ADVICE


class Step(NamedTuple):
    """One form that concerns the whole visit."""

    title: Any
    form: type[forms.Form]
    intro: Any = ""


STEPS = {
    "site": Step(_("Site"), SiteForm, SITE_ADVICE),
    "instruments": Step(_("Instruments and adjustment"), InstrumentsForm),
    "weather": Step(_("Weather"), WeatherForm),
    "source": Step(_("Source and method"), SourceForm),
    "check": Step(_("Final check"), FinalCheckForm),
}


def inspection_link(inspection: Inspection) -> Link:
    return link(_("Inspection of %(site)s") % {"site": inspection.site}, "inspection", inspection.pk)


def require_own(request: StaffRequest, inspection: Inspection) -> None:
    if inspection.inspector_id != request.user.pk:
        raise PermissionDenied


def may_write(request: StaffRequest, inspection: Inspection) -> bool:
    return measuring_screen.is_for(inspection, request.user)


@requires(May.INSPECT)
@shows.no_personal_data
def start(request: StaffRequest, pk: int) -> HttpResponse:
    return redirect(measuring_screen.of_case(pk))


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Inspection)
def overview(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    if inspection.document:
        return redirect("staff:report", inspection.document.number)
    judged = judge(inspection)
    context = {
        "inspection": inspection,
        "judged": judged,
        "writable": may_write(request, inspection),
        "photos": inspection.photos.all(),
        "gaps": [(gap, gap.address(inspection)) for gap in judged.gaps],
        "steps": _step_rows(inspection, judged),
        "content": full_content(judged.assessment) if judged.assessment else None,
        "back": case_link(inspection.case_id),
    }
    return render(request, "staff/inspections/overview.html", context)


def _step_rows(inspection: Inspection, judged: VisitVerdict) -> list[dict[str, Any]]:
    missing = {gap.step for gap in judged.gaps}
    summaries = {
        "site": inspection.site.address,
        "instruments": f"{inspection.meter} · {level(inspection.adjusted_to)} dB · {moment(inspection.adjusted_at)}",
        "weather": inspection.get_precipitation_display(),
        "source": f"{inspection.get_source_kind_display()} · {inspection.get_method_display()}",
        "check": f"{level(inspection.read_after)} dB · {moment(inspection.checked_at)}",
    }
    return [
        {
            "title": each.title,
            "address": measuring_screen.of_visit(inspection.pk, name),
            "state": "todo" if name in missing else "flagged" if judged.faults.get(name) else "done",
            "summary": summaries[name],
        }
        for name, each in STEPS.items()
    ]


@requires(May.SEE_EVIDENCE)
@shows.home_measurements(of=Inspection)
def discard(request: StaffRequest, pk: int) -> HttpResponse:
    inspection = get_object_or_404(Inspection, pk=pk)
    if not request.user.may(May.SUPERVISE):
        require_own(request, inspection)
    title = _("Discard this inspection?")
    intro = _("It ends with no report and cannot be resumed. What was recorded stays in the case.")
    if inspection.corrects:
        title = _("Discard this correction?")
        intro = format_lazy(_("{number} stays as it is."), number=inspection.corrects.number)
    return confirmation(
        request,
        lambda: services.discard(inspection, by=request.user),
        title=title,
        intro=intro,
        button=_("Discard"),
        back=inspection_link(inspection),
        frame=IN_VISIT,
        then=case_link(inspection.case_id).address,
    )
