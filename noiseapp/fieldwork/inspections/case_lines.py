"""The lines of a case's timeline for its inspections and their reports."""

from collections.abc import Iterator

from django.urls import reverse
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.cases import selectors
from noiseapp.cases.models import Case
from noiseapp.cases.page_cache import Part, may_have
from noiseapp.cases.timeline import Line
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.models import Inspection


def visits(case: Case, reader: User) -> Iterator[Line]:
    if not may_have(case, Part.INSPECTIONS):
        return
    cases = selectors.with_joined(case)
    inspections = Inspection.objects.filter(case__in=cases).select_related("inspector", "document__assessment")
    for visit in inspections.defer("document__assessment__text"):
        title = _("Correction of a report") if visit.corrects_id else _("Inspector's visit")
        address = measuring_screen.or_closing(visit, reader) if reader.may(May.SEE_EVIDENCE) else ""
        yield Line(visit.started_at, title, (visit.get_status_display(), visit.inspector), address)
        if visit.document:
            yield from _report(visit.document)


def _report(document: Document) -> Iterator[Line]:
    """Yield a line for a report's issue, and one for its being put in doubt, superseded or annulled."""
    title = _("Report %(number)s") % {"number": document.number}
    address = reverse("staff:report", args=[document.number])
    verdict = document.assessment.verdict if document.standing == "in_force" else ""
    yield Line(document.issued_at, title, address=address, verdict=verdict)
    events = (
        (document.doubted_at, _("In doubt")),
        (document.superseded_at, _("Superseded")),
        (document.annulled_at, _("Annulled")),
    )
    for at, words in events:
        if at:
            yield Line(at, f"{title}: {words}", address=address)
