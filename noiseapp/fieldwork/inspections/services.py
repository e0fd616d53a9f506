"""Starts an inspection, saves its steps, and concludes or discards it.

Locks are taken in this order: site, case, inspection, document, counter.
"""

from collections.abc import Callable, Collection
from datetime import datetime, timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from evaluation.nbr10151.visit import LONGEST_PAUSE
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.records import save_record
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.documents.assessments.models import Assessment
from noiseapp.documents.assessments.services import require_seen
from noiseapp.documents.reports import services as reports
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import acknowledgements, checklist, report, saved_addresses
from noiseapp.fieldwork.inspections.judging import pauses
from noiseapp.fieldwork.inspections.judging.verdict import judge
from noiseapp.fieldwork.inspections.models import FRESH, Inspection, Submission
from noiseapp.registers.sites import services as sites
from noiseapp.registers.sites.models import Site

LONGEST_SERIES = timedelta(hours=24)
UNFINISHED = (Inspection.Status.OPEN, Inspection.Status.SUBMITTED)
_AUDITED = """
    adjusted_at adjusted_to checked_at read_after windscreen precipitation wind_speed temperature humidity method
    tone_perceived impulses_perceived area_type impulse_lafmax impulse_laeq started_at span seconds laeq
    extension_cable lafmax positions_kept reverberation_index
"""
_NO_WEATHER: dict[str, Any] = {"precipitation": "", "strong_wind": False, "weather_justification": ""}
_NO_WEATHER |= dict.fromkeys(("windscreen", "wind_speed", "temperature", "humidity"))


@transaction.atomic
def start(case: Case, *, by: User, measuring_at: datetime | None = None, anew: bool = False) -> Inspection:
    """Return this inspector's open inspection of the case, creating it if there is none.

    A new one is also created with `anew`, or if the open one's series is over at `measuring_at`. The old one is then
    set aside.
    """
    case = cases.lock(case.pk)
    cases.begin_inspection(case)
    if measuring_at or anew:
        begun = case.inspections.select_for_update().filter(FRESH, inspector=by).first()
        if begun and (anew or (measuring_at and pauses.series_is_over(begun, measuring_at))):
            _set_aside(begun, by)
    inspection, created = Inspection.objects.filter(FRESH).get_or_create(case=case, inspector=by)
    if created:
        audit.record("inspection.started", inspection, by=by)
    return inspection


def _set_aside(inspection: Inspection, by: User) -> None:
    """Keep an inspection for its inspector to end later, or discard it if it has no point and no photo."""
    if inspection.points.exists() or inspection.photos.exists():
        save_record(inspection, {"reopened_at": timezone.now()})
        audit.record("inspection.set_aside", inspection, by=by)
    else:
        save_record(inspection, {"status": Inspection.Status.DISCARDED})
        audit.record("inspection.discarded", inspection, by=by)


@transaction.atomic
def take_up(inspection: Inspection, case: Case, *, by: User) -> Inspection:
    """Open again a visit that was discarded as nothing was heard, with its adjustment and weather.

    The caller holds the lock of the case, which has just been reopened.
    """
    cases.begin_inspection(case)
    save_record(inspection := lock_own(inspection, by), {"status": Inspection.Status.OPEN})
    audit.record("inspection.started", inspection, by=by)
    return inspection


def lock_own(inspection: Inspection, by: User) -> Inspection:
    """Lock and reload an inspection. Only the inspector whose name goes on the report may write in it."""
    inspection = Inspection.objects.select_for_update().get(pk=inspection.pk)
    if inspection.inspector_id != by.pk:
        raise PermissionDenied
    return inspection


def lock_case(inspection: Inspection) -> Case:
    """Lock an inspection's case, which comes first in issuing a report and in discarding, as both change the case.

    A change to the evidence does without this lock: it may wait for a long file, and a locked case holds up new
    complaints.
    """
    if inspection.corrects_id:  # its report may change the site
        _lock_site(inspection)
    return cases.lock(inspection.case_id)


def _lock_site(inspection: Inspection) -> Site:
    return sites.lock(Case.objects.get(pk=inspection.case_id).site_id)


def lock_open(inspection: Inspection, by: User) -> Inspection:
    """Lock and reload the user's own inspection in order to change it, refusing one that is not open."""
    inspection = lock_own(inspection, by)
    if inspection.is_submitted:
        raise ValidationError(_("This inspection waits for review and cannot be changed. Take it back first."))
    if not inspection.is_open:
        raise ValidationError(_("This inspection has ended and cannot be changed. Start a new one from the case."))
    inspection.touch()  # every change to its points, readings and photos comes through here
    return inspection


def audited_figures(values: dict[str, Any]) -> dict[str, Any]:
    """Pick the levels and times among some values, for the audit trail. Text and places stay out of it."""
    return {name: str(value) for name, value in values.items() if name in _AUDITED.split()}


@transaction.atomic
def record(inspection: Inspection, *, by: User, **values: Any) -> Inspection:
    """Save one step: instruments, weather, source or final check."""
    inspection = lock_open(inspection, by)
    before, adjusted_at = inspection.adjusted_at or inspection.started_at, values.get("adjusted_at")
    if adjusted_at and adjusted_at - before > LONGEST_PAUSE and not inspection.corrects_id:
        values = _NO_WEATHER | values  # the new adjustment opens another series, which has its own weather
    save_record(inspection, values)
    _check_series(inspection, blame="checked_at" if "checked_at" in values else "adjusted_at")
    audit.record("inspection.changed", inspection, by=by, **audited_figures(values))
    return inspection


@transaction.atomic
def record_site(inspection: Inspection, *, by: User, **values: Any) -> Inspection:
    """Confirm the site in the register. A correction keeps its changes to itself until its report is issued."""
    site = _lock_site(inspection)
    inspection = lock_open(inspection, by)
    if inspection.corrects_id:
        changes = {name: value for name, value in values.items() if not site.confirmed or value != getattr(site, name)}
        save_record(inspection, {"site_changes": changes})
        audit.record("inspection.changed", inspection, by=by, site=sorted(changes))
    else:
        sites.save_site(site, by=by, **values)
    return inspection


def _check_series(inspection: Inspection, blame: str) -> None:
    """Require the final check to follow the adjustment within 24 hours. `blame` is the field that changed."""
    if inspection.adjusted_at is None or inspection.checked_at is None:
        return
    if timedelta(0) <= inspection.checked_at - inspection.adjusted_at <= LONGEST_SERIES:
        return
    if blame == "checked_at":
        message = _("The final check must follow the adjustment, within 24 hours. Check the date.")
        raise ValidationError({blame: message})
    # The adjustment was moved away from the final check, which must now be recorded again.
    save_record(inspection, {"checked_at": None, "read_after": None})


@transaction.atomic
def conclude(
    inspection: Inspection, *, by: User, seen: str, check_url: Callable[[str], str], acknowledged: Collection[str] = ()
) -> Document:
    """Freeze the evidence whose hash the inspector has `seen`, and queue its report. A second call changes nothing."""
    lock_case(inspection)
    if document := lock_own(inspection, by).document:
        return document
    inspection = lock_open(inspection, by)
    assessment = accept(inspection, by=by, seen=seen, acknowledged=acknowledged)
    if checklist.needs_review(inspection, assessment.verdict):
        raise ValidationError(_("The city requires a supervisor's approval of this report. Send it for review."))
    return issue(inspection, draft(inspection, assessment), by=by, check_url=check_url)


def accept(inspection: Inspection, *, by: User, seen: str, acknowledged: Collection[str]) -> Assessment:
    """Return the assessment that was `seen`, and record that its faults were `acknowledged`.

    Refuse if the assessment has changed, if something blocks it, or if a fault was not acknowledged.
    """
    judged = judge(inspection)
    assessment = require_seen(judged.assessment, seen)
    checks = checklist.checks(inspection, judged)
    if blocks := [each.cure for check in checks for each in check.problems if each.state == checklist.State.BLOCKS]:
        raise ValidationError(blocks)
    faults = [check for check in checks if check.needs_acknowledging]
    if unread := [str(each.title) for each in faults if each.token not in acknowledged]:
        raise ValidationError(_("Mend or acknowledge each of these first: %(list)s.") % {"list": "; ".join(unread)})
    acknowledgements.record(inspection, faults, by=by, seen=seen)
    return assessment


def draft(inspection: Inspection, assessment: Assessment) -> reports.Draft:
    """Return the draft of an inspection's report, which names the report that it corrects, if any."""
    return report.draft(assessment).correcting(inspection.corrects, inspection.correction_reason)


def issue(inspection: Inspection, draft: reports.Draft, *, by: User, check_url: Callable[[str], str]) -> Document:
    """Issue the report and conclude the inspection. The caller holds the locks of the case and the inspection.

    The report is its inspector's, even when `by` is the supervisor who approved it.
    """
    document = reports.issue(draft, by=inspection.inspector, check_url=check_url)
    if inspection.site_changes:
        sites.save_site(inspection.case.site.current, by=by, **inspection.site_changes)
    save_record(inspection, {"status": Inspection.Status.CONCLUDED, "document": document, "site_changes": {}})
    Case.objects.filter(pk=inspection.case_id).update()  # marks the case as changed, since it lists its reports
    if inspection.corrects:
        saved_addresses.forget_choices(inspection.corrects, by=by)
    saved_addresses.save_choices(inspection, document.number, by=inspection.inspector)
    audit.record("inspection.concluded", inspection, by=by, verdict=draft.assessment.verdict)
    return document


@transaction.atomic
def discard(inspection: Inspection, *, by: User) -> None:
    """End an inspection with no report. What was recorded is kept."""
    if inspection.inspector_id != by.pk and not by.may(May.SUPERVISE):
        raise PermissionDenied
    case = lock_case(inspection)
    if Inspection.objects.filter(pk=inspection.pk, status__in=UNFINISHED).update(status=Inspection.Status.DISCARDED):
        inspection.submissions.filter(outcome=Submission.Outcome.WAITING).update(
            outcome=Submission.Outcome.WITHDRAWN, decided_by=by, decided_at=timezone.now()
        )
        audit.record("inspection.discarded", inspection, by=by)
        release_case(case, reported=False)


def release_case(case: Case, *, reported: bool) -> None:
    """End a locked case's time under inspection, unless another visit is still under way. A correction is no visit."""
    under_way = Q(status__in=UNFINISHED) | Q(document__isnull=False, document__signed_at=None)
    if case.status == Case.Status.INSPECTING and not case.inspections.filter(under_way, corrects=None).exists():
        cases.end_inspection(case, reported=reported)
