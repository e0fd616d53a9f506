"""The server's side of the screen “Nothing heard”: what it warns of, and how its record is saved."""

from datetime import datetime, timedelta
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.geometry import position_of
from noiseapp.base.core.localtime import wall_time
from noiseapp.base.forms.fields import CLOCK_SLACK
from noiseapp.cases.models import Case
from noiseapp.fieldwork.offline.briefing import DAYS
from noiseapp.fieldwork.shifts import services
from noiseapp.fieldwork.shifts.hours import windows_between
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.fieldwork.shifts.rounds import Stop


def cautions(stops: list[Stop], user: User, now: datetime) -> dict[int, dict[str, Any]]:
    """Return, by case, why it could not be closed, and when its noise is expected in the days that a pack lasts."""
    reasons = services.why_they_stay_open([each.case.pk for each in stops], user, now)
    return {
        each.case.pk: {
            "stays_open": _("The case is closed.") if each.case.closed_at else reasons[each.case.pk],
            "usual": _usual_hours(each, now) if each.window else None,
        }
        for each in stops
    }


def _usual_hours(stop: Stop, now: datetime) -> list[list[str]]:
    since = wall_time(now) - timedelta(hours=1)
    windows = windows_between(stop.complaints, since, since + timedelta(DAYS), stop.usual)
    return [[f"{each:%Y-%m-%dT%H:%M:%S}" for each in (start, end)] for start, _unsure, end in windows]


def save(case: Case, values: dict[str, Any], *, by: User) -> tuple[QuietVisit, str]:
    """Record a `QuietForm`'s values, and return the visit with a sentence on what became of the case.

    A late record closes only the inspector's own case, since the office may have taken it from them meanwhile. Nor does
    a record close a case that its own was joined to. The sentence names no site, as a phone can send after a logout.
    """
    at = values["at"]
    out_of_hand = case.assignee_id != by.pk and timezone.now() - at > CLOCK_SLACK
    position, error = position_of(values["lat"], values["lon"]), values["position_error"]
    wanted = values["close"] and not case.joined_to_id
    close = wanted and not out_of_hand
    visit = services.nothing_heard(case, by=by, at=at, position=position, position_error=error, close=close)
    case = Case.objects.get(pk=visit.case_id)
    if case.closed_at:
        return visit, _("The case is closed.")
    if not wanted:
        return visit, _("The case stays open.")
    not_yours = _("The case stays open, as the visit was earlier and the case is not assigned to you.")
    return visit, services.why_it_stays_open(case, by, at) or not_yours
