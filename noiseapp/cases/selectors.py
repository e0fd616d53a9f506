"""Queries for the queue, for a case's complaints, and for the staff who can take a case."""

from django.db.models import Count, OuterRef, Q, QuerySet, Subquery

from complaints.models import Complaint
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May, Role, grants
from noiseapp.base.core.geometry import Position
from noiseapp.cases import deadlines
from noiseapp.cases.models import Case, Filing
from noiseapp.cases.page_cache import Part, may_have, once
from noiseapp.registers.sites import searching
from noiseapp.registers.sites.models import Site

OPEN, ALL = "open", "all"
#: The fields that a row of a list reads. The access log needs to know whether the site is confirmed.
LISTED = (
    *("status", "priority", "opened_at", "reopened_at", "closed_at", "due_on"),
    *("site__name", "site__address", "site__confirmed"),
)


def queue(status: str, cases: QuerySet[Case] | None = None) -> QuerySet[Case]:
    """Return the cases under one tab of the queue, out of all of them or of those given.

    Open cases come by priority and then longest wait, with the reported ones last. Closed cases come by latest closing,
    and the tab of all cases by newest.
    """
    cases = Case.objects.all() if cases is None else cases
    cases = cases.select_related("site", "assignee").prefetch_related("complaints")
    if status == ALL:
        return cases.order_by("-pk")
    if status == OPEN:
        cases = cases.exclude(status=Case.Status.CLOSED).alias(last=Q(status=Case.Status.REPORTED))
        return cases.order_by("last", "priority", "opened_at", "pk")
    return cases.filter(status=status).order_by("-closed_at", "priority", "opened_at", "pk")


def found_by(text: str) -> QuerySet[Case]:
    """Return the cases that a search finds, by a complaint's protocol or else by site. An empty text finds all."""
    if not text:
        return Case.objects.all()
    if by_protocol := list(Filing.objects.filter(complaint__protocol=text).values_list("case", flat=True)):
        return Case.objects.filter(pk__in=by_protocol)
    return Case.objects.filter(site__in=searching.sites(text))


def as_listed(ids: list[int]) -> list[Case]:
    """Return the cases in the order of `ids`, each with `visited`, its number of complaints and the first's kind."""
    filings = Filing.objects.filter(case=OuterRef("pk"))
    listed = Case.objects.select_related("site", "assignee").only(*LISTED, "verdict", "assignee__name")
    cases = listed.annotate(
        filed=Subquery(filings.values("case").annotate(count=Count("pk")).values("count")),
        kind=Subquery(filings.order_by("complaint_id").values("complaint__kind")[:1]),
    )
    ordered: list[Case] = sorted(cases.filter(pk__in=ids), key=lambda each: ids.index(each.pk))
    deadlines.set_visited(ordered)
    return ordered


def assigned_to(user: User) -> QuerySet[Case]:
    """Return an inspector's open cases, in the order of the queue."""
    return queue(OPEN).filter(assignee=user)


def inspectors() -> list[User]:
    return [each for each in User.objects.filter(is_active=True).order_by("name") if each.may(May.INSPECT)]


def inspector_names() -> dict[int, str]:
    """Return the active inspectors' names by id. It builds no objects, as a large city has a hundred inspectors."""
    staff = User.objects.filter(is_active=True).order_by("name").values_list("pk", "name", "roles")
    return {pk: name for pk, name, held in staff if grants(held, May.INSPECT)}


def dispatches(user: User) -> bool:
    """Return whether a user may give a case to anyone. An inspector only takes one, or hands it back."""
    return user.may(May.SUPERVISE) or (user.is_active and Role.CLERK in user.roles)


def filed(case: Case) -> list[Complaint]:
    """Return a case's complaints, newest first."""

    def read() -> list[Complaint]:
        complaints = Complaint.objects.filter(filing__case=case).select_related("contact")
        return list(complaints.order_by("-received_at", "-pk"))

    return once(case, "filed", read)


def with_joined(case: Case) -> list[Case]:
    """Return the case, and all that were joined to it."""
    if not may_have(case, Part.JOINED):
        return [case]
    joined = once(case, "joined", lambda: list(Case.objects.filter(joined_to=case)))
    return [case, *(each for other in joined for each in with_joined(other))]


def reported_position(site: Site) -> Position | None:
    """Return where a resident last put the pin for a site. Use it only to centre a map."""
    pinned = Filing.objects.filter(case__site=site, complaint__lat__isnull=False)
    filing = pinned.select_related("complaint").last()
    return filing.complaint.pin if filing else None
