"""The checklist's causes that lie in the law and the procedure."""

from collections.abc import Iterator

from django.utils import timezone
from django.utils.translation import gettext as _

from evaluation.decibels import difference
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.formatting import day, level, number
from noiseapp.base.core.models import City, ReviewRule
from noiseapp.documents.assessments.calculations import VISIT
from noiseapp.documents.assessments.models import PENAL
from noiseapp.documents.assessments.shapes import MeasurementResult
from noiseapp.fieldwork.inspections import guidance
from noiseapp.fieldwork.inspections.checklist_causes.notes import (
    Note,
    State,
    finding_note,
    missing_notes,
    passed,
    staff_url,
)
from noiseapp.fieldwork.inspections.judging.verdict import PointVerdict, VisitVerdict
from noiseapp.fieldwork.inspections.measuring_screen import of_point, of_visit
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.inspections.report_parts.results import citations_of


def excess(result: MeasurementResult) -> float | None:
    """Return the decibels over the limit, by which an offence is graded."""
    rating, limit = result.get("rating_level"), result.get("limit")
    return None if rating is None or limit is None else difference(rating, limit)


def statement(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the report can state the deciding point's level, limit, excess and legal basis."""
    if judged.assessment is None:
        return
    deciding = VISIT.last(judged.assessment.calculations)["result"]["deciding_point"]
    point = next((each for each in judged.points if each.facts["label"] == deciding), None)
    if point and point.working:
        yield from _figures(point, point.working["result"])
        yield _legal_basis(point)
    else:
        yield Note(State.PENDING, _("No point is valid, so the report judges no level and supports no penalty."))


def _figures(point: PointVerdict, result: MeasurementResult) -> Iterator[Note]:
    label, address = point.facts["label"], of_point(point.point)
    if point.verdict == "inconclusive":
        why = _("The result is inconclusive, so the report states no excess and supports no penalty.")
        yield Note(State.WARNS, why, _("Measure again, or conclude with this result."), address, "inconclusive")
        others = (each for each in point.findings if each["code"] != "residual_required")
        yield from (finding_note(each, State.WARNS, address, label) for each in others)
    elif point.verdict == "exceeds" and point.point.by_nc_curves:
        why = _("%(point)s is judged by NC curves, which give no excess in dB to grade a fine by.") % {"point": label}
        cure = _("If the city's fines depend on the excess, add a point that is judged by its LAeq.")
        yield Note(State.WARNS, why, cure, of_visit(point.point.inspection_id, "points"), "curves")
    elif point.verdict == "exceeds":
        words = _("%(point)s: level %(level)s dB, limit %(limit)s dB, excess %(excess)s dB.")
        figures = {"level": level(result["rating_level"]), "limit": number(result["limit"])}
        yield passed(words % {"point": label, "excess": level(excess(result)), **figures})
    else:
        yield passed(_("The report states the levels and the rule. There is no excess to grade."))


def _legal_basis(point: PointVerdict) -> Note:
    law = point.facts["law"]
    cited = citations_of(law)
    if not all(cited):
        cure = _("Ask a supervisor to add the law and its article to the rule.")
        return Note(State.WARNS, _("The city's rule that applies here cites no law."), cure, key="citation")
    standard = [] if law and law["rule"] else [_("NBR 10151, by CONAMA Resolution 1/1990")]
    return passed(_("Legal basis: %(law)s.") % {"law": "; ".join(standard + cited).rstrip(".")})


def guidance_visit(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that a small business had its guidance visit before a visit that may lead to a fine."""
    site = inspection.case.site
    if site.small_business is False:
        yield passed(_("The site is not a small business."))
    elif visit := guidance.latest_before(site, timezone.localdate(inspection.adjusted_at or inspection.started_at)):
        yield passed(_("Given on %(day)s by %(name)s.") % {"day": day(visit.visited_on), "name": visit.given_by})
    elif judged.assessment is None:
        return
    elif judged.assessment.verdict not in PENAL:
        yield passed(_("This result leads to no penalty."))
    elif site.small_business:
        why = _("This small business had no guidance visit before this day, so a fine would be void (LC 123, art. 55).")
        cure = _("Record the earlier visit if there was one. Otherwise give guidance now, record it, and come back.")
        yield Note(State.WARNS, why, cure, staff_url("guidance", site.pk), "none")
    else:
        why = _("Nobody has recorded whether this is a small business, which must get guidance before a fine.")
        cure = _("Answer that in the site's record, or record an earlier guidance visit.")
        yield Note(State.WARNS, why, cure, staff_url("guidance", site.pk), "unknown")


def credentials(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the report can be signed, and that its author is still an inspector and has a job title."""
    person = inspection.inspector
    yield from missing_notes(inspection, judged, "")
    if not person.may(May.INSPECT):
        why = _("%(name)s is no longer an inspector.") % {"name": person}
        if inspection.is_submitted:
            yield Note(State.WARNS, why, _("They were one when they submitted it, so it can be approved."), key="left")
        else:
            yield Note(State.BLOCKS, why, _("A supervisor can hand this visit over to another inspector."))
    if not person.job_title:
        cure = _("Ask an administrator to add the job title to the account.")
        yield Note(State.WARNS, _("The report would not state the inspector's post."), cure, key="post")
    yield passed(f"{person.name}, {person.job_title} · {person.registration}")


def deadline(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check the days from the visit to its report against the city's limit.

    A correction counts the days to the first report.
    """
    if inspection.checked_at is None:
        return
    first = inspection.corrects
    while first and first.replaces:
        first = first.replaces
    days = (timezone.localdate(first.issued_at if first else None) - timezone.localdate(inspection.checked_at)).days
    most = City.current().report_days
    words = _("Days from the visit to its report: %(days)s. The city allows %(most)s.") % {"days": days, "most": most}
    if days <= most:
        yield passed(words)
    else:
        cure = _("Check the visit's dates. If they are right, a new visit is safer ground for a fine.")
        yield Note(State.WARNS, words, cure, of_visit(inspection.pk, "instruments"), "late")


def needs_review(inspection: Inspection, verdict: str) -> bool:
    """Return whether the city's rule requires a supervisor to approve this inspection's report.

    Where only excesses are reviewed, correcting an excess away needs approval as much as finding one. So does an
    inspection that was submitted before.
    """
    rule = City.current().review_rule
    before = inspection.corrects.assessment.verdict if inspection.corrects else ""
    if rule == ReviewRule.EXCESSES:
        return verdict in PENAL or before in PENAL or inspection.submissions.exists()
    return rule == ReviewRule.ALL


def supervisors_review(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Say whether the report must wait for a supervisor, and whether there is one who may review it."""
    if inspection.is_submitted or needs_review(inspection, judged.assessment.verdict if judged.assessment else ""):
        others = User.objects.exclude(pk__in=(inspection.inspector_id, inspection.begun_by_id or 0))
        alone = not any(each.may(May.SUPERVISE) for each in others)
        cure = _("No other account is a supervisor's. Ask an administrator to name one.") if alone else ""
        yield Note(State.AWAITS, _("The report is numbered only once a supervisor approves it."), cure)
    elif judged.assessment:
        yield passed(_("The city requires none for this report."))
