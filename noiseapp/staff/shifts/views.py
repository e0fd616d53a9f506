"""The page "Tonight", and the pages that record and withdraw a visit at which nothing was heard."""

from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import formats, timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.formatting import plain_number
from noiseapp.base.core.geometry import Position, check_position, position_of
from noiseapp.base.core.localtime import wall_time
from noiseapp.base.forms.fields import parse_number
from noiseapp.cases import diary
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.models import FRESH
from noiseapp.fieldwork.shifts import rounds, services
from noiseapp.fieldwork.shifts.hours import next_window
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.fieldwork.shifts.rounds import Stop, Turn
from noiseapp.oversight.privacy import shows
from noiseapp.staff import placement
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.pages import Link, attempt, editor, link
from noiseapp.staff.shifts.forms import QuietVisitForm


def _phone(request: StaffRequest) -> tuple[Position | None, float | None]:
    """Return the phone's position and its error in metres. A bad position counts as none.

    They come in the request's body, because addresses are logged.
    """
    lat, lon, error = (parse_number(request.POST.get(name, ""), 20) for name in ("lat", "lon", "position_error"))
    try:
        check_position(lat, lon)
    except ValidationError:
        return None, None
    position = position_of(lat, lon)
    return position, abs(error) if position and error else None


def _back(request: StaffRequest, case_id: int) -> Link:
    from_case = request.GET.get("from") == "case" or not request.user.may(May.INSPECT)
    return case_link(case_id) if from_case else link(_("Tonight"), "tonight")


def _when(stop: Stop) -> str:
    """Say when a stop's noise is expected, or why it has its place in the round."""
    if stop.turn == Turn.BEGUN:
        return str(_("You have begun this inspection"))
    if stop.turn == Turn.JUST_TRIED:
        return str(_("Just visited: try again later"))
    if stop.window is None:
        return str(_("No usual time is known"))
    start, unsure, end = stop.window
    if stop.turn == Turn.NOW and end - start > 2 * rounds.SHIFT:
        words = _("Now and then, at any hour") if unsure else _("Usually heard at any hour")
    elif stop.turn == Turn.NOW:
        words = _("Sometimes heard now, until %(end)s") if unsure else _("Usually heard now, until %(end)s")
    else:
        words = _("Sometimes heard from %(start)s") if unsure else _("Usually heard from %(start)s")
    begins = formats.date_format(start, "H:i (l)" if stop.turn == Turn.ANOTHER_DAY else "H:i")
    return words % {"start": begins, "end": f"{end:%H:%M}"}


def _distance(metres: float | None) -> str:
    if metres is None:
        return ""
    return f"{round(metres, -1):.0f} m" if metres < 995 else f"{plain_number(metres / 1000, 1)} km"


def _rows(request: StaffRequest, stops: list[Stop]) -> list[dict[str, Any]]:
    placements = placement.of_each(request, [(each.case.site, each.pin) for each in stops])
    return [
        {
            "number": str(number),
            "stop": stop,
            "placement": placed,
            "kind": NoiseKind(stop.complaints[0].kind).label if stop.complaints else "",
            "filed": len(stop.complaints),
            "when": _when(stop),
            "distance": _distance(stop.metres),
            "now": stop.turn <= Turn.NOW,
            "begun": stop.turn == Turn.BEGUN,
        }
        for number, (stop, placed) in enumerate(zip(stops, placements, strict=True), 1)
    ]


@requires(May.INSPECT)
def tonight(request: StaffRequest) -> HttpResponse:
    now, here = timezone.now(), _phone(request)[0]
    round_ = rounds.tonight(request.user, now, here)
    rows = _rows(request, round_.own + round_.unassigned)
    context = {
        "own": rows[: len(round_.own)],
        "unassigned": rows[len(round_.own) :],
        "more": round_.more,
        "as_of": round_.as_of,
        "here": here,
        "near": here,
        "near_label": _("You"),
        "quiet_visits": rounds.quiet_visits(request.user, now),
    }
    return render(request, "staff/shifts/tonight.html", context)


@requires(May.INSPECT)
@shows.no_personal_data
def nothing_heard(request: StaffRequest, pk: int) -> HttpResponse:
    case, now = get_object_or_404(Case, pk=pk), timezone.now()

    def save(values: dict[str, Any]) -> None:
        at, close = values["at"] or now, "close" in request.POST
        position, error = (None, None) if values["at"] else _phone(request)
        visit = services.nothing_heard(
            case, by=request.user, at=at, position=position, position_error=error, close=close
        )
        outcome: Any = _("The case is closed.")
        if (after := Case.objects.get(pk=visit.case_id)).status != Case.Status.CLOSED:
            outcome = (close and services.why_it_stays_open(after, request.user, at)) or _("The case stays open.")
        noted = _("Nothing heard at %(site)s.") % {"site": case.site}
        messages.success(request, f"{noted} {outcome}", extra_tags="quiet_visit")

    window = next_window(case.complaints.all(), wall_time(now), diary.usual(diary.patterns([case], now)[case.pk]))
    context = {
        "case": case,
        "stays_open": services.why_it_stays_open(case, request.user, now),
        "off_hours": window and window.start > wall_time(now),
        "begun": case.inspections.filter(FRESH, inspector=request.user).exists(),
    }
    title, back, template = _("Nothing heard"), _back(request, pk), "staff/shifts/nothing_heard.html"
    return editor(request, QuietVisitForm, save, title=title, back=back, template=template, context=context)


@requires(May.SEE_EVIDENCE)
@require_POST
def undo(request: StaffRequest, pk: int) -> HttpResponse:
    visit = get_object_or_404(QuietVisit, pk=pk)

    def withdraw() -> None:
        services.undo(visit, by=request.user)
        messages.success(request, _("The record of that visit was withdrawn."))

    return attempt(request, withdraw, _back(request, visit.case_id).address)
