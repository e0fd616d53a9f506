"""Says what still waits at a stop that has been measured: the signature, the notice or its service."""

from typing import NamedTuple

from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.documents.assessments.models import PENAL
from noiseapp.enforcement.notices.models import Notice
from noiseapp.fieldwork.inspections.models import Inspection


class Task(NamedTuple):
    words: str
    button: str
    address: str
    #: False where the inspector has nothing left to do.
    is_owed: bool = True


def after(visits: list[Inspection]) -> dict[int, Task]:
    """Return the task that follows each visit, by its case."""
    reports = [pk for each in visits for pk in (each.document_id, each.corrects_id) if pk]
    notices = Notice.objects.filter(report__in=reports).only("report", "state").order_by("pk")
    latest = {each.report_id: each for each in notices}
    return {each.case_id: _task(each, latest.get(each.document_id) or latest.get(each.corrects_id)) for each in visits}


def _task(visit: Inspection, notice: Notice | None) -> Task:
    closing = reverse("staff:inspection", args=[visit.pk])
    if visit.is_open:
        return Task(_("Measured. The report is not signed yet."), _("See the verdict and sign"), closing)
    if visit.document is None:
        return Task(_("A supervisor is to review the report."), _("Open the visit"), closing, is_owed=False)
    if notice and notice.state == Notice.State.ISSUED:
        serving = reverse("staff:door", args=[notice.pk])
        return Task(_("The notice has not been served yet."), _("Serve the notice"), serving)
    if notice is None and visit.document.assessment.verdict in PENAL:
        return Task(_("The offence has no notice yet."), _("Issue a notice"), closing)
    return Task(_("Report %(number)s") % {"number": visit.document.number}, _("Open the visit"), closing, is_owed=False)
