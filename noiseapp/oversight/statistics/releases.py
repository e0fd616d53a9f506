"""The totals that anyone may read.

Every count is rounded down to a multiple of five, and withheld if that leaves nothing. Rounded parts and a rounded
total can still pin a count: five parts under five that add up to twenty are all four. With six parts that cannot
happen, and each count keeps all five of its possible values. So the tables that add up have six rows, and the table
of areas has no row for the rest. A month is counted once, so that nothing is learnt by coming back.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import date, timedelta
from typing import Any

from django.db.models import Count, DateField, Min, QuerySet
from django.db.models.functions import TruncMonth
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from complaints.models import Complaint
from noiseapp.base.core.choices import NoiseKind
from noiseapp.cases.models import Case
from noiseapp.lib import addresses
from noiseapp.oversight.statistics import casework
from noiseapp.oversight.statistics.models import Release
from noiseapp.oversight.statistics.period import Period

STEP = 5
ALL, OTHER = "all", "other"
KINDS: dict[str, Any] = dict(NoiseKind.choices)
_NAMED_ENDINGS = ("nothing_heard", "resolved", "within_limits", "forwarded", "other_body")
OUTCOMES = {each: Case.Ending(each).label for each in _NAMED_ENDINGS} | {OTHER: _("Closed for another reason")}

Table = list[tuple[str, int | None]]


def rounded(count: int) -> int | None:
    """Round a count down to a multiple of five, or return None to withhold one under five."""
    return count - count % STEP or None


def published() -> list[Release]:
    """Return the release of every whole month since the first complaint, latest first, making any that is missing."""
    until = timezone.localdate().replace(day=1) - timedelta(days=1)
    if not Release.objects.filter(month=until.replace(day=1)).exists():
        first = Complaint.objects.aggregate(first=Min("received_at"))["first"]
        latest = Release.objects.first()
        since = _next(latest.month) if latest else first and timezone.localdate(first).replace(day=1)
        if since and since <= until:
            Release.objects.bulk_create(_counted(Period(since, until)), ignore_conflicts=True)
    return list(Release.objects.all())


def _next(month: date) -> date:
    return (month + timedelta(days=31)).replace(day=1)


def _by_month(records: QuerySet, moment: str, category: str, period: Period) -> dict[date, Counter[str]]:
    """Count records by the month of their field `moment`, and within it by their field `category`."""
    counts: dict[date, Counter[str]] = defaultdict(Counter)
    dated = records.filter(period.holds(moment)).annotate(month=TruncMonth(moment, output_field=DateField()))
    for month, name, count in dated.values_list("month", category).annotate(Count("pk")).order_by():
        counts[month][name] = count
    return counts


def _counted(period: Period) -> Iterator[Release]:
    """Yield an unsaved release for each month of the period."""
    kinds = _by_month(Complaint.objects.all(), "received_at", "kind", period)
    # Until staff confirm a site, its neighbourhood is a resident's words.
    placed = Complaint.objects.filter(filing__case__site__confirmed=True)
    areas = _by_month(placed, "received_at", "filing__case__site__neighbourhood", period)
    endings = _by_month(casework.closed(), "closed_at", "ending", period)
    month = period.since
    while month <= period.until:
        tables = {
            "complaints": [(ALL, rounded(kinds[month].total()))],
            "kind": _parts(kinds[month], KINDS),
            "area": _areas(areas[month]),
            "closed": [(ALL, rounded(endings[month].total()))],
            "outcome": _parts(endings[month], OUTCOMES),
        }
        yield Release(month=month, tables=tables)
        month = _next(month)


def _parts(counts: Counter[str], categories: dict[str, Any]) -> Table:
    """Return a rounded row for each category. The row `OTHER` takes all that the others leave."""
    named = {each: counts[each] for each in categories if each != OTHER}
    return [(each, rounded(count)) for each, count in (*named.items(), (OTHER, counts.total() - sum(named.values())))]


def _areas(counts: Counter[str]) -> Table:
    """Return a rounded row for each neighbourhood. Spellings of one name count together, under the commonest.

    An area whose count is withheld gets no row, since even its name would reveal a complaint.
    """
    spellings: dict[str, list[str]] = defaultdict(list)
    for name in sorted(counts, key=lambda name: (-counts[name], name)):
        spellings[addresses.district_key(name)].append(name)
    totals = {names[0]: sum(counts[name] for name in names) for key, names in sorted(spellings.items()) if key}
    return [(name, rounded(total)) for name, total in totals.items() if rounded(total)]
