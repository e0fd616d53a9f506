"""An inspection's life, from its start to its report. Locks are taken in this order: case, inspection, counter."""

from collections.abc import Callable
from datetime import timedelta
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext as _

from noiseapp.accounts.models import User
from noiseapp.accounts.roles import May
from noiseapp.assessments.services import require_seen
from noiseapp.audit import services as audit
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.core.records import save_record
from noiseapp.inspections import addresses, report
from noiseapp.inspections.models import Inspection
from noiseapp.inspections.review import review
from noiseapp.reports import services as reports
from noiseapp.reports.models import Document

LONGEST_SERIES = timedelta(hours=24)
_AUDITED = """
    adjusted_at adjusted_to checked_at read_after windscreen precipitation wind_speed temperature humidity method
    tone_perceived impulses_perceived area_type impulse_lafmax impulse_laeq started_at span seconds laeq
    extension_cable
"""


@transaction.atomic
def start(case: Case, *, by: User) -> Inspection:
    """This inspector's open inspection of the case, which is created if there is none."""
    case = cases.lock(case.pk)
    cases.begin_inspection(case)
    inspection, created = Inspection.objects.get_or_create(case=case, inspector=by, status=Inspection.Status.OPEN)
    if created:
        audit.record("inspection.started", inspection, by=by)
    return inspection


def _lock_own(inspection: Inspection, by: User) -> Inspection:
    """Only the inspector whose name goes on the report may write in it."""
    if inspection.inspector_id != by.pk:
        raise PermissionDenied
    return Inspection.objects.select_for_update().get(pk=inspection.pk)


def lock_open(inspection: Inspection, by: User) -> Inspection:
    inspection = _lock_own(inspection, by)
    if not inspection.is_open:
        raise ValidationError(_("This inspection has ended and cannot be changed. Start a new one from the case."))
    return inspection


def figures(values: dict[str, Any]) -> dict[str, Any]:
    """The levels and times among some values, for the audit trail. Text and places stay out of it."""
    return {name: str(value) for name, value in values.items() if name in _AUDITED.split()}


@transaction.atomic
def record(inspection: Inspection, *, by: User, **values: Any) -> Inspection:
    """Save one step: instruments, weather, source or final check."""
    inspection = lock_open(inspection, by)
    save_record(inspection, values)
    _check_series(inspection, blame="checked_at" if "checked_at" in values else "adjusted_at")
    audit.record("inspection.changed", inspection, by=by, **figures(values))
    return inspection


def _check_series(inspection: Inspection, blame: str) -> None:
    if inspection.adjusted_at is None or inspection.checked_at is None:
        return
    if timedelta(0) <= inspection.checked_at - inspection.adjusted_at <= LONGEST_SERIES:
        return
    if blame == "checked_at":
        raise ValidationError(
            {blame: _("The final check must follow the adjustment, within 24 hours. Check the date.")}
        )
    # The adjustment was moved away from the final check, which must now be recorded again.
    save_record(inspection, {"checked_at": None})


@transaction.atomic
def conclude(inspection: Inspection, *, by: User, seen: str, check_url: Callable[[str], str]) -> Document:
    """Freeze the evidence whose hash the inspector has `seen`, and queue its report. A second call changes nothing."""
    if document := _lock_own(inspection, by).document:
        return document
    inspection = lock_open(inspection, by)
    assessment = require_seen(review(inspection).assessment, seen)
    document = reports.issue(report.draft(assessment), by=by, check_url=check_url)
    save_record(inspection, {"status": Inspection.Status.CONCLUDED, "document": document})
    addresses.save_choices(inspection, document.number, by=by)
    audit.record("inspection.concluded", inspection, by=by, verdict=assessment.verdict)
    return document


@transaction.atomic
def discard(inspection: Inspection, *, by: User) -> None:
    """End it with no report. What was recorded is kept."""
    if inspection.inspector_id != by.pk and not by.may(May.SUPERVISE):
        raise PermissionDenied
    case = cases.lock(inspection.case_id)
    if Inspection.objects.filter(pk=inspection.pk, status=Inspection.Status.OPEN).update(
        status=Inspection.Status.DISCARDED
    ):
        audit.record("inspection.discarded", inspection, by=by)
        release(case, reported=False)


def release(case: Case, *, reported: bool) -> None:
    """Hand a locked case back to the desk, unless another inspection of it is still under way."""
    under_way = Q(status=Inspection.Status.OPEN) | Q(document__isnull=False, document__signed_at=None)
    if case.status == Case.Status.INSPECTING and not case.inspections.filter(under_way).exists():
        cases.end_inspection(case, reported=reported)
