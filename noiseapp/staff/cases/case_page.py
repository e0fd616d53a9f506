"""Builds a case's page: its next steps, complaints, visits, noise diary and timeline."""

from math import ceil
from typing import Any

from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.dates import WEEKDAYS, WEEKDAYS_ABBR

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.mail import services as mail
from noiseapp.cases import deadlines, diary, page_cache, proposals, selectors
from noiseapp.cases.diary import Slot
from noiseapp.cases.models import Case
from noiseapp.cases.page_cache import Part
from noiseapp.oversight.privacy import shows
from noiseapp.staff import placement
from noiseapp.staff.cases import contents, next_steps, timeline
from noiseapp.staff.pages import PAGE_SIZE

_MOST_PROPOSED = 5
_SHADES, _MOST_NAMED = 3, 3


@requires(May.HANDLE_CASES)
@shows.complaints_words_and_messages
def case(request: StaffRequest, pk: int) -> HttpResponse:
    reader = request.user
    record = page_cache.begin(get_object_or_404(Case.objects.select_related("site", "assignee"), pk=pk))
    proposed = proposals.for_case(record)[:_MOST_PROPOSED]
    shown, hidden = contents.complaints(record, everything=request.GET.get("complaints") == "all")
    lines = contents.linked(timeline.for_case(record, reader), hidden)
    inspections = contents.inspections(record)
    pin = next((each.pin for each in selectors.filed(record) if each.pin), None)
    context = {
        "case": record,
        "placement": placement.of(request, record.site, pin),
        "due": deadlines.due(record, deadlines.days_allowed()),
        "today": timezone.localdate(),
        "steps": next_steps.for_case(record, reader, proposed=bool(proposed)),
        "proposals": proposed,
        "merge": contents.merge(record),
        "splits": contents.splits(record),
        "diary": _diary_table(record) if page_cache.may_have(record, Part.DIARY) else None,
        "timeline": Paginator(lines, PAGE_SIZE).get_page(request.GET.get("page")),
        "complaints": shown,
        "undelivered": mail.undelivered(shown),
        "older": len(hidden),
        "inspections": inspections,
        "quiet_visits": contents.quiet_visits(record),
        "inspectors": selectors.inspectors() if selectors.dispatches(reader) else None,
        "mine": any(each.is_fresh and each.inspector == reader for each in inspections),
    }
    return render(request, "staff/cases/case.html", context)


def _hour(hour: int) -> str:
    return f"{hour % 24:02}:00"


def _diary_table(case: Case) -> dict[str, Any] | None:
    """Lay out the noise diary as hours by weekdays. The rows run from the first hour with an entry to the last."""
    if not (heard := diary.patterns([case], timezone.now())[case.pk]):
        return None
    hours, most = [slot.hour for slot in heard], max(_SHADES, *heard.values())
    rows = [
        (_hour(hour), [(dates := heard[Slot(day, hour)], ceil(_SHADES * dates / most)) for day in range(7)])
        for hour in range(min(hours), max(hours) + 1)
    ]
    best = sorted(diary.usual(heard), key=lambda slot: (-heard[slot], slot))[:_MOST_NAMED]
    return {
        "days": [(WEEKDAYS_ABBR[day], WEEKDAYS[day]) for day in range(7)],
        "rows": rows,
        "best": [(WEEKDAYS[slot.weekday], _hour(slot.hour), slot.hour >= 24) for slot in sorted(best)],
    }
