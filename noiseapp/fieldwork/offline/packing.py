"""Gathers what a phone needs for an inspector's visits.

The pack holds nothing of a complaint but the address, the kind of noise and, for want of any other position, a rounded
pin.
"""

from datetime import date, timedelta
from typing import Any

from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.formatting import plain_number
from noiseapp.base.core.localtime import wall_time
from noiseapp.base.core.models import City
from noiseapp.cases import selectors as cases
from noiseapp.cases.models import Case
from noiseapp.documents.reports.selectors import missing_for_signing
from noiseapp.fieldwork.inspections import guidance
from noiseapp.fieldwork.inspections.judging import pauses
from noiseapp.fieldwork.inspections.models import FRESH, Objective
from noiseapp.fieldwork.offline import areas, limits, tickets
from noiseapp.fieldwork.offline.drafts import site_version
from noiseapp.registers.instruments import selectors as instruments
from noiseapp.registers.instruments.models import Instrument
from noiseapp.registers.rulebook.law import Rulebook

#: How far ahead the limits and the instruments' fitness reach: a long weekend.
DAYS = 4


def pack(user: User, user_agent: str = "") -> dict[str, Any]:
    """Return the inspector's visits, their limits and maps, and the instruments, as the JSON that the phone stores."""
    now, city = timezone.localtime(), City.current()
    book, start = Rulebook(city), wall_time(now) - timedelta(hours=1)
    span = (start, start + timedelta(DAYS))
    days = [start.date() + timedelta(each) for each in range(DAYS + 1)]
    visits = []
    for case in _own_cases(user):
        kind = max(case.complaints.all(), key=lambda each: each.pk).kind if case.complaints.all() else ""
        visit = _visit(case, kind, user) | areas.whereabouts(case, user_agent, city)
        visits.append(visit | {"limits": limits.around(case.site, kind, span, city, book)})
    offered = instruments.with_history().filter(in_service=True, kind__in=("meter", "calibrator"))
    return {
        "owner": user.pk,
        "now": round(now.timestamp() * 1000),
        "utc_offset": (now.utcoffset() or timedelta()).total_seconds(),
        "cautions": list(missing_for_signing(user, city)),
        "instruments": [_instrument(each, days) for each in offered],
        "visits": visits,
        "map": areas.to_keep(visits),
    }


def _own_cases(user: User) -> list[Case]:
    """Return the cases assigned to the inspector, and any other in which they have begun a visit.

    A begun visit is included because the signal may be lost halfway through it.
    """
    assigned = list(cases.assigned_to(user))
    begun = Case.objects.filter(pk__in=user.inspections.filter(FRESH).values("case")).order_by("pk")
    return assigned + list(begun.exclude(assignee=user))


def _visit(case: Case, kind: str, user: User) -> dict[str, Any]:
    site = case.site
    begun = case.inspections.filter(FRESH, inspector=user, meter__isnull=False).first()
    visit: dict[str, Any] = {
        "case": case.pk,
        "site": site.pk,
        "site_version": site_version(site),
        "ticket": tickets.issue(user, case.pk),
        "begun": begun is not None and not pauses.is_resumed(begun),
        "owed_guidance": bool(site.small_business) and not guidance.latest_before(site, timezone.localdate()),
        "kind": str(NoiseKind(kind).label) if kind else "",
        "source": {"source_kind": kind, "objective": Objective.COMPLAINT if kind else Objective.ROUTINE},
    }
    if not site.confirmed:
        # The place cannot be found without its address. The name that a resident gave it may point to them.
        return visit | {"reported_address": " · ".join(filter(None, (site.address, site.neighbourhood)))}
    position = {name: plain_number(each) for name, each in site.position._asdict().items()} if site.position else {}
    address = {"name": site.name, "address": site.address, "neighbourhood": site.neighbourhood}
    return visit | {"confirmed": address | position}


def _instrument(instrument: Instrument, days: list[date]) -> dict[str, Any]:
    return {
        "id": instrument.pk,
        "kind": instrument.kind,
        "name": instrument.name_in_lists,
        "lacks_filters": instrument.kind == "meter" and instruments.filter_fitness(instrument, days[0]) is False,
        "unfit_on": [day.isoformat() for day in days if not instruments.is_fit(instrument, day)],
    }
