"""Records and withdraws a visit at which nothing was heard."""

from collections.abc import Collection
from datetime import datetime, timedelta

from django.core.exceptions import PermissionDenied, ValidationError
from django.db import models, transaction
from django.db.models import Exists, OuterRef, Q, Value, When
from django.utils import timezone
from django.utils.translation import gettext as _

from complaints import services as complaints
from complaints.models import Complaint, Update
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.records import save_record
from noiseapp.base.forms.fields import CLOCK_SLACK
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.documents.assessments.models import PENAL
from noiseapp.fieldwork.inspections import services as inspections
from noiseapp.fieldwork.inspections.models import FRESH, Inspection
from noiseapp.fieldwork.shifts.models import SHIFT, QuietVisit

#: One inspector's records of a case that are this close in time are of one visit.
SAME_VISIT = timedelta(minutes=10)


@transaction.atomic
def nothing_heard(
    case: Case,
    *,
    by: User,
    at: datetime,
    position: Position | None = None,
    position_error: float | None = None,
    close: bool = False,
) -> QuietVisit:
    """Record the visit once, and close the case if that is asked and `why_it_stays_open` finds no reason."""
    if not by.may(May.INSPECT):
        raise PermissionDenied
    case = cases.lock(case.pk)
    if at > timezone.now() + CLOCK_SLACK:
        raise ValidationError({"at": _("This time has not come yet. Check the date.")})
    if at < case.opened_at - CLOCK_SLACK:
        raise ValidationError({"at": _("This is before the case was opened. Check the date.")})
    while case.joined_to_id:
        case = cases.lock(case.joined_to_id)
    visit = case.quiet_visits.filter(inspector=by, undone_at=None, at__range=(at - SAME_VISIT, at + SAME_VISIT)).first()
    if visit is None:
        where = {"lat": position.lat, "lon": position.lon, "position_error": position_error} if position else {}
        visit = QuietVisit.objects.create(case=case, inspector=by, at=at, **where)
        complaints.post_past(case.complaints.filter(received_at__lte=at + CLOCK_SLACK), Update.Kind.NOTHING_HEARD, at)
        audit.record("case.nothing_heard", case, by=by, visit=visit.pk, at=at.isoformat())
    if close and not visit.closed_at and case.status != Case.Status.CLOSED and not why_it_stays_open(case, by, at):
        for begun in case.inspections.filter(FRESH):
            inspections.discard(begun, by=by)
        cases.close(case, Case.Ending.NOTHING_HEARD, by=by)
        save_record(visit, {"closed_at": cases.lock(case.pk).closed_at})
    return visit


def why_it_stays_open(case: Case, by: User, at: datetime) -> str:
    """Return why hearing nothing cannot close this case, or an empty string if it can."""
    return why_they_stay_open([case.pk], by, at)[case.pk]


def why_they_stay_open(case_ids: Collection[int], by: User, at: datetime) -> dict[int, str]:
    """Return each case's `why_it_stays_open`, in one query.

    The inspector's own inspection is no reason while it has no point, unless they began it after the visit. A record
    may arrive hours late, so whatever happened to the case after `at` is a reason.
    """
    visits = Inspection.objects.filter(case=OuterRef("pk"))
    unsigned = Q(document__isnull=False, document__signed_at=None)
    begun = FRESH & Q(inspector=by, points=None, started_at__lte=at)
    ended = Q(status__in=(Inspection.Status.CONCLUDED, Inspection.Status.DISCARDED))
    under_way = Exists(visits.filter(unsigned | ~(ended | begun)))
    complained = Exists(Complaint.objects.filter(filing__case=OuterRef("pk"), received_at__gt=at + CLOCK_SLACK))
    measured = Exists(visits.filter(status=Inspection.Status.CONCLUDED, corrects=None, started_at__gt=at))
    reasons = (
        (under_way, _("The case stays open, as an inspection is under way.")),
        (Q(verdict__in=PENAL), _("The case stays open, as its last report found an offence.")),
        (complained, _("The case stays open, as a complaint came after the visit.")),
        (measured, _("The case stays open, as it was measured after the visit.")),
        (Q(reopened_at__gt=at + CLOCK_SLACK), _("The case stays open, as it was reopened after the visit.")),
    )
    first = models.Case(*(When(holds, then=Value(words)) for holds, words in reasons), default=Value(""))
    return dict(Case.objects.filter(pk__in=case_ids).values_list("pk", first))


@transaction.atomic
def reopen_to_measure(case: Case, *, by: User, at: datetime | None = None) -> Case:
    """Reopen a case that “Nothing heard” closed after a measurement made `at`, or in the shift before it.

    The noise may start after someone gave up on it, with no signal to reopen the case by.
    """
    closings = case.quiet_visits.filter(undone_at=None, closed_at__gt=(at or timezone.now()) - SHIFT)
    if case.closed_at and closings.filter(closed_at=case.closed_at).exists() and not cases.open_case_of(case.site_id):
        cases.reopen(case, by=by, closed_by_mistake=True)
        return cases.lock(case.pk)
    return case


def may_undo(visit: QuietVisit, user: User) -> bool:
    return visit.inspector_id == user.pk or user.may(May.SUPERVISE)


@transaction.atomic
def undo(visit: QuietVisit, *, by: User) -> None:
    """Withdraw the record, and reopen the case if it closed it. A second call changes nothing."""
    if not may_undo(visit, by):
        raise PermissionDenied
    visit.case.refresh_from_db(fields=["site"])
    present = cases.open_case_of(visit.case.site_id)
    case = cases.lock(visit.case_id)
    if not QuietVisit.objects.filter(pk=visit.pk, undone_at=None).update(undone_at=timezone.now()):
        return
    visit.refresh_from_db()
    told = Update.objects.filter(kind=Update.Kind.NOTHING_HEARD, at=visit.at)
    filed = cases.lock(case.joined_to_id) if case.joined_to_id else case
    complaints.post_update(filed.complaints.filter(updates__in=told).distinct(), Update.Kind.WITHDRAWN)
    audit.record("case.nothing_heard_undone", case, by=by, visit=visit.pk)
    if visit.closed_at and visit.closed_at == case.closed_at and present is None:
        cases.reopen(case, by=by, closed_by_mistake=True)
