"""The page that ends an inspection with no report."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.text import format_lazy
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.fieldwork.inspections import services
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.oversight.privacy import shows
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.inspections.access import inspection_link, require_own
from noiseapp.staff.pages import IN_VISIT, confirmation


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
