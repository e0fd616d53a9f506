"""How long residents waited for a visit, and what visits found."""

import math
from datetime import timedelta
from typing import NamedTuple

from django.db.models import Count, DurationField, ExpressionWrapper, F, Min, OuterRef, Q, QuerySet, Subquery
from django.db.models.functions import Coalesce, Least
from django.utils import timezone

from noiseapp.cases.models import Case, Filing
from noiseapp.inspections.models import ONCE_A_VISIT, Inspection
from noiseapp.overview.period import Period
from noiseapp.shifts.models import QuietVisit

NOTHING_HEARD, UNFINISHED, ANNULLED = "nothing_heard", "unfinished", "annulled"


class Waits(NamedTuple):
    visited: int
    still_unvisited: int
    closed_unvisited: int
    median: timedelta | None
    ninetieth: timedelta | None


def measured() -> QuerySet[Inspection]:
    """A visit may be typed in days later, so its time is that of the meter's adjustment."""
    made = Inspection.objects.filter(ONCE_A_VISIT).exclude(status=Inspection.Status.DISCARDED)
    return made.annotate(at=Coalesce("adjusted_at", "started_at"))


def quiet() -> QuerySet[QuietVisit]:
    return QuietVisit.objects.filter(undone_at=None)


def _first(visits: QuerySet) -> Subquery:
    """A joined case keeps its visits, but moves to the site of the case that goes on, however many joins follow."""
    joined_meanwhile = Q(
        case__ending=Case.Ending.JOINED,
        case__closed_at__gte=OuterRef("asked"),
        case__closed_at__lte=Coalesce(OuterRef("closed_at"), timezone.now()),
    )
    own = visits.filter(Q(case=OuterRef("pk")) | joined_meanwhile, case__site=OuterRef("site"))
    return Subquery(own.order_by("at").values("at")[:1])


def waits(period: Period) -> Waits:
    """Of the cases opened in the period that hold a complaint."""
    filings = Filing.objects.filter(case=OuterRef("pk")).values("case")
    cases = (
        Case.objects.filter(period.holds("opened_at"))
        .annotate(asked=Subquery(filings.annotate(first=Min("complaint__received_at")).values("first")))
        .exclude(asked=None)
        .alias(measured=_first(measured()), quiet=_first(quiet()))
        # SQLite's least of a time and nothing is nothing.
        .annotate(visited=Least(Coalesce("measured", "quiet"), Coalesce("quiet", "measured")))
    )
    unvisited, closed = Q(visited__isnull=True), Q(status=Case.Status.CLOSED)
    counts = cases.aggregate(
        seen=Count("visited"), open=Count("pk", filter=unvisited & ~closed), shut=Count("pk", filter=unvisited & closed)
    )
    seen, wait = counts["seen"], ExpressionWrapper(F("visited") - F("asked"), DurationField())
    ranked = cases.filter(visited__isnull=False).annotate(wait=wait).order_by("wait").values_list("wait", flat=True)

    def mean_of_ranks(first: int, last: int) -> timedelta | None:
        found = [max(each, timedelta()) for each in ranked[first - 1 : last]] if seen else []
        return sum(found, timedelta()) / len(found) if found else None

    high = math.ceil(seen * 9 / 10)
    median = mean_of_ranks((seen + 1) // 2, seen // 2 + 1)
    return Waits(seen, counts["open"], counts["shut"], median, mean_of_ranks(high, high))


def findings(period: Period) -> dict[str, int]:
    """The period's visits by their report's verdict, or by why they have none."""
    found = {NOTHING_HEARD: quiet().filter(period.holds("at")).count()}
    visits = measured().filter(period.holds("at")).annotate(void=Q(document__annulled_at__isnull=False))
    for verdict, void, count in visits.values_list("document__assessment__verdict", "void").annotate(Count("pk")):
        finding = ANNULLED if void else verdict or UNFINISHED
        found[finding] = found.get(finding, 0) + count
    return found
