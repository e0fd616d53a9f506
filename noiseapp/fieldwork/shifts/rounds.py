"""Orders an inspector's visits: by when each noise is expected, then by urgency, and then by distance."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from enum import IntEnum
from itertools import groupby, islice
from math import inf
from typing import Any

from django.db.models import Exists, F, OuterRef, Q, QuerySet, Subquery
from django.utils import timezone

from complaints.models import Complaint
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May, grants
from noiseapp.base.core import prepared_queries
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.localtime import wall_time
from noiseapp.cases import cached_counts, deadlines, diary, selectors as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.models import FRESH, Inspection, Point
from noiseapp.fieldwork.inspections.services import UNFINISHED
from noiseapp.fieldwork.shifts.hours import Window, next_window
from noiseapp.fieldwork.shifts.models import SHIFT, QuietVisit

#: How long a case stays back after a visit at which nothing was heard.
REST = timedelta(hours=2)
MOST_UNASSIGNED = 10
#: How many unassigned cases, from the head of the queue, are ranked.
_MOST_RANKED = 500
#: In a large city a job ranks them and caches the best. A page ranks the first few again, with some that changed.
_SHORTLISTED, _MOST_CHANGED = 45, 30
_SHORTLIST = "round"


class Turn(IntEnum):
    """The groups into which a round's cases fall, in the order in which they are listed."""

    BEGUN = 0
    NOW = 1
    LATER = 2
    UNKNOWN = 3
    JUST_TRIED = 4
    ANOTHER_DAY = 5
    MEASURED = 6


@dataclass(frozen=True)
class Stop:
    """One case on a round."""

    case: Case
    turn: Turn
    window: Window | None
    #: The site's position, which may be approximate, or else where a resident put the pin.
    position: Position | None
    #: The last visit at which nothing was heard.
    tried_at: datetime | None
    #: The distance from the phone, or else from the stop before.
    metres: float | None = None
    #: The usual hours of the residents' diaries, if they show any.
    usual: Collection[diary.Slot] = ()
    #: The case's complaints, oldest first, with only the fields that a round reads.
    complaints: tuple[Complaint, ...] = ()
    overdue: bool = False
    #: Where a resident last put the pin.
    pin: Position | None = None
    #: The inspector's visit, once its measuring is over.
    visit: Inspection | None = None

    @property
    def from_diary(self) -> bool:
        return bool(self.usual)

    @property
    def is_under_way(self) -> bool:
        """Whether the inspector has a visit here that they can go on with."""
        return self.turn == Turn.BEGUN or bool(self.visit and self.visit.is_fresh)

    @property
    def rank(self) -> tuple[object, ...]:
        """Return the key that orders the stops. Distance decides between those that have the same."""
        start, unsure = self.window[:2] if self.window else (datetime.max, True)
        urgency = (self.case.priority != Case.Priority.URGENT, not self.overdue, self.case.priority)
        return self.turn, start, urgency, unsure


@dataclass(frozen=True)
class Round:
    """What the page "Tonight" lists: an inspector's own cases, those measured, and the best that nobody has."""

    own: list[Stop]
    measured: list[Stop]
    unassigned: list[Stop]
    #: How many unassigned cases are not listed.
    more: int
    #: When the unassigned cases were shortlisted, or None if they were ranked just now.
    as_of: datetime | None = None


def _rankable(user: User | None, tab: str = cases.OPEN) -> QuerySet[Case]:
    """Return the queue's cases with the fields that a round reads, and with `begun` and `tried_at`."""
    begun = Exists(Inspection.objects.filter(FRESH, case=OuterRef("pk"), inspector=user))
    tried = QuietVisit.objects.filter(case=OuterRef("pk"), undone_at=None).values("at")[:1]
    rows = cases.queue(tab).prefetch_related(None).select_related(None).select_related("site")
    place = ("neighbourhood", "lat", "lon", "approximate_lat", "approximate_lon", "approximate_by")
    rows = rows.only(*cases.LISTED, *(f"site__{each}" for each in (*place, "small_business", "tax_id")))
    return rows.annotate(begun=begun, tried_at=Subquery(tried))


def _unassigned() -> QuerySet[Case]:
    """Return the waiting cases that are assigned to nobody, or to someone who may not inspect."""
    people = User.objects.values_list("pk", "is_active", "roles")
    others = [pk for pk, active, roles in people if not (active and grants(roles, May.INSPECT))]
    return cases.queue(cases.OPEN).filter(Q(assignee=None) | Q(assignee__in=others), status=Case.Status.WAITING)


def _assigned() -> QuerySet[Case, Any]:
    """Query an inspector's open cases, except those whose visit is in review, reopened or set aside."""
    at_the_desk = Inspection.objects.filter(~FRESH, case=OuterRef("pk"), status__in=UNFINISHED, corrects=None)
    return cases.queue(cases.OPEN).filter(~Exists(at_the_desk), assignee__in=prepared_queries.KEYS).values_list("pk")


def _begun() -> QuerySet[Inspection, Any]:
    """Query the cases at which an inspector has begun a visit."""
    return Inspection.objects.filter(FRESH, inspector__in=prepared_queries.KEYS).values_list("case")


def _measured(user: User, now: datetime) -> dict[int, Inspection]:
    """Return, by case, the inspector's latest visit that lacks only its signature or that ended in this shift."""
    since, status = now - SHIFT, Inspection.Status
    recent = user.inspections.filter(Q(status=status.OPEN) | Q(updated_at__gt=since))
    if not recent.exists():  # which is much quicker to ask
        return {}
    to_sign = FRESH & Q(checked_at__isnull=False) & Exists(Point.objects.filter(inspection=OuterRef("pk")))
    in_review = Q(status=status.SUBMITTED, corrects=None, updated_at__gt=since)
    issued = Q(document__issued_at__gt=since, document__annulled_at=None)
    issued &= Q(corrects=None) | Q(corrects__issued_at__gt=since)
    visits = recent.filter(to_sign | in_review | issued).select_related("document__assessment")
    return {each.case_id: each for each in visits.defer("document__assessment__text").order_by("pk")}


def _ids(rows: QuerySet[Case], most: int | None = None) -> list[int]:
    return list(rows.values_list("pk", flat=True)[:most])


def refresh() -> None:
    """Cache the shortlist of the unassigned cases that are best to visit, so that a page need not rank them all."""

    def shortlist() -> list[int]:
        now = timezone.now()
        weighed = list(_rankable(None).filter(pk__in=_ids(_unassigned(), _MOST_RANKED)))
        return [each.case.pk for each in islice(_ordered(_stops(weighed, now, {}), None), _SHORTLISTED)]

    cached_counts.store(_SHORTLIST, shortlist)


def tonight(user: User, now: datetime, here: Position | None = None) -> Round:
    """Return an inspector's round: their cases, any that they have begun, and the waiting ones that nobody has."""
    unowned, stored = _unassigned(), None if here else cached_counts.fresh_figures(_SHORTLIST)
    free, waiting = [], unowned.count()
    if stored:
        left = _ids(unowned.filter(pk__in=stored.figures).order_by())
        free = sorted(left, key=stored.figures.index)[:MOST_UNASSIGNED]
        free += _ids(unowned.filter(updated_at__gte=stored.counted_at), _MOST_CHANGED)
    if len(set(free)) < min(waiting, MOST_UNASSIGNED):
        free, stored = _ids(unowned, _MOST_RANKED), None
    mine = [case for question in (_assigned, _begun) for (case,) in prepared_queries.rows(question, [user.pk])]
    visits = _measured(user, now)
    stops = _stops(list(_rankable(user).filter(pk__in=[*mine, *free, *visits])), now, visits)
    measured = sorted((each for each in stops if each.visit), key=lambda each: -visits[each.case.pk].pk)
    stops = [each for each in stops if not each.visit]
    own = list(_ordered([each for each in stops if each.case.pk in mine], here))
    unassigned = list(islice(_ordered([each for each in stops if each.case.pk in free], here), MOST_UNASSIGNED))
    more = waiting - len(unassigned) - sum(each.case.pk in free for each in measured)
    return Round(own, measured, unassigned, more, stored.counted_at if stored else None)


def stops_at(case_ids: Collection[int], user: User, now: datetime) -> list[Stop]:
    """Return these cases as stops, in the order that they would have on the inspector's round."""
    listed = _rankable(user, cases.ALL).filter(pk__in=case_ids).order_by("priority", "opened_at", "pk")
    return list(_ordered(_stops(list(listed), now, _measured(user, now)), None))


def quiet_visits(user: User, now: datetime) -> QuerySet[QuietVisit]:
    """Return the visits with nothing heard that the user recorded in this shift, the latest first."""
    recent = QuietVisit.objects.filter(inspector=user, undone_at=None, recorded_at__gt=now - SHIFT)
    return recent.select_related("case__site").order_by("-pk") if recent.exists() else recent.none()


def _complaints(listed: list[Case]) -> dict[int, list[Complaint]]:
    complaints = Complaint.objects.only("kind", "times", "frequency", "withdrawn_at", "lat", "lon").order_by("pk")
    by_case: dict[int, list[Complaint]] = defaultdict(list)
    for each in complaints.filter(filing__case__in=[case.pk for case in listed]).annotate(case=F("filing__case")):
        by_case[each.case].append(each)
    return by_case


def _still_counts(visit: Inspection, case: Case) -> bool:
    """Return whether a measured visit is the last word on its case: none was begun since, and it is not reopened."""
    if visit.is_fresh:
        return True
    return not (vars(case)["begun"] or (visit.document and case.waiting_since > visit.document.issued_at))


def _stop(
    case: Case, filed: list[Complaint], now: datetime, usual: set[diary.Slot], visit: Inspection | None, *, late: bool
) -> Stop:
    complaints, begun, tried_at = filed[::-1], vars(case)["begun"], vars(case)["tried_at"]
    window = next_window(complaints, wall := wall_time(now), usual)
    visit = visit if visit and _still_counts(visit, case) else None
    if visit:
        turn = Turn.MEASURED
    elif begun:
        turn = Turn.BEGUN
    elif window and window.start - wall >= SHIFT:
        turn = Turn.ANOTHER_DAY
    elif tried_at and now - tried_at < REST:
        turn = Turn.JUST_TRIED
    elif window:
        turn = Turn.NOW if window.start == wall else Turn.LATER
    else:
        turn = Turn.UNKNOWN
    pin = next((each.pin for each in complaints if each.pin), None)
    position = case.site.position_before(pin) or pin
    return Stop(
        case, turn, window, position, tried_at, usual=usual, complaints=tuple(filed), overdue=late, pin=pin, visit=visit
    )


def _stops(listed: list[Case], now: datetime, measured: dict[int, Inspection]) -> list[Stop]:
    """Make a stop of each case, and sort them by rank."""
    heard, days, today = diary.patterns(listed, now), deadlines.days_allowed(), timezone.localdate(now)
    deadlines.set_visited(listed)
    filed, late = _complaints(listed), {each.pk for each in listed if (deadlines.due(each, days) or today) < today}
    stops = (
        _stop(each, filed[each.pk], now, diary.usual(heard[each.pk]), measured.get(each.pk), late=each.pk in late)
        for each in listed
    )
    return sorted(stops, key=lambda each: each.rank)


def _ordered(stops: list[Stop], here: Position | None) -> Iterator[Stop]:
    """Yield ranked stops with their distances.

    Among equals the nearest goes first, and then the one that has waited longest.
    """
    origin = here
    for _, equals in groupby(stops, lambda each: each.rank):
        left = list(equals)
        while left:
            metres = [origin.distance_to(each.position) if origin and each.position else inf for each in left]
            _, _, index = min((metres[n], each.position is None, n) for n, each in enumerate(left))
            stop = left.pop(index)
            yield replace(stop, metres=None if metres[index] == inf else metres[index])
            origin = here or stop.position or origin
