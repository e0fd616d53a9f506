"""The dashboard, which shows the office's work over a period."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.cases.models import Case
from noiseapp.documents.assessments.models import Verdict
from noiseapp.enforcement.notices.models import Notice
from noiseapp.oversight.statistics import casework, figures, visits
from noiseapp.oversight.statistics.period import Period
from noiseapp.staff.forms import DaysForm


class Line(NamedTuple):
    """A row of one of the dashboard's tables, with the address of the list behind its figure."""

    words: Any
    figure: int
    address: str = ""


class Tally(NamedTuple):
    """One of the dashboard's tables."""

    lines: list[Line]

    @property
    def total(self) -> int:
        return sum(each.figure for each in self.lines)


def _list(route: str, **filters: Any) -> str:
    """Return the address of a staff list, with those of the filters that have a value."""
    return reverse(f"staff:{route}", query={name: str(value) for name, value in filters.items() if value})


@requires(May.HANDLE_CASES)
def page(request: StaffRequest) -> HttpResponse:
    form = DaysForm(request.GET)
    context: dict[str, Any] = {"offered": [(days, Period.last(days)) for days in figures.OFFERED_DAYS]}
    if form.is_valid():
        until = form.cleaned_data["until"] or timezone.localdate()
        period = Period(form.cleaned_data["since"] or until - timedelta(days=figures.USUAL_DAYS - 1), until)
        form = DaysForm(initial=period._asdict())
        context |= _figures(period)
    return render(request, "staff/statistics/dashboard.html", context | {"form": form})


def _figures(period: Period) -> dict[str, Any]:
    """Return the template context for a period's figures."""
    counted, days = figures.for_period(period), period._asdict()
    backlog, spots, notices, waits = counted.backlog, counted.spots, counted.notices, counted.waits
    visited = [
        Line(_("Cases visited"), waits.visited),
        Line(_("Still unvisited"), waits.still_unvisited, _list("queue", status="open", unvisited="on", **days)),
        Line(_("Closed with no visit"), waits.closed_unvisited),
    ]
    kinds = [Line(each.label, notices.standing[each], _list("notices", kind=each, **days)) for each in Notice.Kind]
    return {
        "period": period,
        "complaints": counted.complaints,
        "as_of": counted.as_of,
        "spots": spots,
        "mapped": any(each.drawn_at for each in spots),
        "backlog": backlog,
        "ages": Tally([_age(each) for each in backlog.ages]),
        "waits": waits,
        "visited": Tally(visited),
        "findings": _findings(counted.findings),
        "closings": _closings(counted.closings, period),
        "notices": notices,
        "kinds": Tally(kinds),
        "offenders": counted.offenders,
    }


def _age(age: casework.Age) -> Line:
    if age.oldest:
        words = _("%(least)s to %(most)s days") % {"least": age.youngest, "most": age.oldest}
    else:
        words = _("Over %(days)s days") % {"days": age.youngest - 1}
    return Line(words, age.cases, _list("queue", status="open", since=age.since, until=age.until))


def _findings(counts: dict[str, int]) -> Tally:
    words = {
        visits.NOTHING_HEARD: _("Nothing heard"),
        **dict(Verdict.choices),
        visits.UNFINISHED: _("No report yet"),
        visits.ANNULLED: _("Report annulled"),
    }
    return Tally([Line(words[each], counts[each]) for each in words if counts.get(each)])


def _closings(counts: dict[str, int], period: Period) -> Tally:
    closed = {"status": "closed", "closed_since": period.since, "closed_until": period.until}
    endings = (each for each in Case.Ending if each in counts)
    return Tally([Line(each.label, counts[each], _list("queue", ending=each, **closed)) for each in endings])
