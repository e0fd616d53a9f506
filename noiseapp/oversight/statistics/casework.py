"""Counts where complaints come from, what is still open, and how cases ended."""

from datetime import date, timedelta
from typing import NamedTuple

from django.db.models import Avg, Count, Min, Q, QuerySet
from django.utils import timezone

from complaints.models import Complaint
from noiseapp.base.core.geometry import Position
from noiseapp.base.core.localtime import midnight
from noiseapp.cases import deadlines
from noiseapp.cases.models import Case, Filing
from noiseapp.oversight.statistics.period import Period
from noiseapp.registers.sites.models import Site

HOT_SPOTS = 10
#: The bands of the backlog, in days since a case was opened.
AGES = ((0, 7), (8, 30), (31, 90), (91, None))
#: Pins are rounded to these decimals, about 100 m, since a resident's pin may be their home.
_PIN_PLACES = 3


class Spot(NamedTuple):
    """A site with many complaints, and where to draw it."""

    site: Site
    complaints: int
    #: The site's position when it was counted, or else the middle of its residents' pins.
    position: Position | None

    @property
    def drawn_at(self) -> Position | None:
        """An approximate position is never stored with the figures, since erasure must take it away at once."""
        return self.site.rough_position or self.position


class Age(NamedTuple):
    """One band of the backlog: its ages in days, its dates of opening, and its number of cases."""

    youngest: int
    oldest: int | None
    since: date | None
    until: date
    cases: int


class Backlog(NamedTuple):
    cases: int
    overdue: int
    oldest_days: int | None
    ages: list[Age]


def complaints(period: Period) -> int:
    return Complaint.objects.filter(period.holds("received_at")).count()


def hot_spots(period: Period) -> list[Spot]:
    """Return the sites with most complaints. One with no position is placed among its residents' pins."""
    filings = Filing.objects.filter(period.holds("complaint__received_at")).values_list("case__site")
    counted = filings.annotate(count=Count("pk"), lat=Avg("complaint__lat"), lon=Avg("complaint__lon"))
    rows = list(counted.order_by("-count", "case__site_id")[:HOT_SPOTS])
    sites = Site.with_merged.in_bulk([row[0] for row in rows])
    return [Spot(sites[pk], count, sites[pk].position or _roughly(lat, lon)) for pk, count, lat, lon in rows]


def _roughly(lat: float | None, lon: float | None) -> Position | None:
    return None if lat is None or lon is None else Position(round(lat, _PIN_PLACES), round(lon, _PIN_PLACES))


def backlog() -> Backlog:
    """Count the cases that are open now, whatever the dashboard's period."""
    today = timezone.localdate()
    spans = [(today - timedelta(old) if old else None, today - timedelta(young)) for young, old in AGES]
    counts = Case.objects.exclude(status=Case.Status.CLOSED).aggregate(
        all=Count("pk"),
        late=Count("pk", filter=deadlines.overdue()),
        first=Min("opened_at"),
        **{f"age{at}": Count("pk", filter=_opened(*span)) for at, span in enumerate(spans)},
    )
    ages = [Age(AGES[at][0], AGES[at][1], since, until, counts[f"age{at}"]) for at, (since, until) in enumerate(spans)]
    oldest = (today - timezone.localdate(counts["first"])).days if counts["first"] else None
    return Backlog(counts["all"], counts["late"], oldest, ages)


def _opened(since: date | None, until: date) -> Q:
    return Period(since, until).holds("opened_at") if since else Q(opened_at__lt=midnight(until + timedelta(1)))


def closed() -> QuerySet[Case]:
    """Return the closed cases. A joined case is left out, because it goes on in another."""
    return Case.objects.filter(status=Case.Status.CLOSED).exclude(ending=Case.Ending.JOINED)


def closings(period: Period) -> dict[str, int]:
    """Count the cases closed in the period, by their reason for closing."""
    return dict(closed().filter(period.holds("closed_at")).values_list("ending").annotate(Count("pk")))
