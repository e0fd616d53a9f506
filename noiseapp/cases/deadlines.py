"""By when a case is to be visited. Days are the city's calendar days."""

from datetime import UTC, date, datetime, time, timedelta
from typing import Any

from django.apps import apps
from django.db.models import Exists, F, OuterRef, Q, QuerySet
from django.db.models.functions import Coalesce
from django.utils import timezone

from noiseapp.cases.models import Allowance, Case
from noiseapp.core import prepared

USUAL_DAYS: dict[int, int] = {
    Case.Priority.URGENT: 2,
    Case.Priority.HIGH: 7,
    Case.Priority.NORMAL: 30,
    Case.Priority.LOW: 60,
}
_NEVER = datetime(9000, 1, 1, tzinfo=UTC)


def allowances() -> dict[int, int]:
    """The days from a case's opening to its first visit, by priority."""
    return USUAL_DAYS | dict(Allowance.objects.values_list("priority", "days"))


def _visited(since: str | None = None) -> Q:
    """Visits belong to the layers above. One that was discarded or withdrawn is none."""
    # A joined case keeps its visits, and is at the site of the one that goes on.
    joined = Q(
        case__ending=Case.Ending.JOINED,
        case__joined_to__isnull=False,
        case__closed_at__range=(OuterRef("opened_at"), Coalesce(OuterRef("closed_at"), _NEVER)),
    )
    own = Q(case__site=OuterRef("site")) & (Q(case=OuterRef("pk")) | joined)
    measured = apps.get_model("inspections.Inspection").objects.filter(own, corrects=None).exclude(status="discarded")
    quiet = apps.get_model("shifts.QuietVisit").objects.filter(own, undone_at=None)
    if since:
        measured, quiet = measured.filter(started_at__gte=OuterRef(since)), quiet.filter(at__gte=OuterRef(since))
    return Q(Exists(measured)) | Q(Exists(quiet))


def unvisited() -> Q:
    return ~_visited()


def marks() -> dict[str, Any]:
    """The annotations that `due` reads."""
    return {"visited": _visited(), "visited_since": _visited("due_set_at")}


def _ever() -> QuerySet[Case, Any]:
    return Case.objects.filter(_visited()).values(key=F("pk"))


def _since_set() -> QuerySet[Case, Any]:
    return Case.objects.filter(_visited("due_set_at")).values(key=F("pk"))


def mark(cases: list[Case]) -> None:
    """The same for a page's few cases. Each is asked only what `due` will read of it."""
    for name, question, by_hand in (("visited", _ever, False), ("visited_since", _since_set, True)):
        asked = [each.pk for each in cases if each.status != Case.Status.CLOSED and bool(each.due_on) == by_hand]
        found = {pk for (pk,) in prepared.rows(question, asked)}
        for each in cases:
            vars(each)[name] = each.pk in found


def due(case: Case, days: dict[int, int]) -> date | None:
    """The last day for the visit that is owed, if one is."""
    if case.status == Case.Status.CLOSED:
        return None
    if case.due_on:
        return None if vars(case)["visited_since"] else case.due_on
    return None if vars(case)["visited"] else timezone.localdate(case.opened_at) + timedelta(days[case.priority])


def overdue(today: date | None = None, days: dict[int, int] | None = None) -> Q:
    """A filter for the cases whose `due` day has passed."""
    today, late = today or timezone.localdate(), Q()
    for priority, allowed in (days or allowances()).items():
        midnight = timezone.make_aware(datetime.combine(today - timedelta(allowed), time()))
        late |= Q(priority=priority, opened_at__lt=midnight)
    by_hand = Q(due_on__lt=today) & ~_visited("due_set_at")
    return ~Q(status=Case.Status.CLOSED) & (by_hand | (Q(due_on=None) & late & ~_visited()))
