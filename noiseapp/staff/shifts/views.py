"""The page "Tonight", and the button that withdraws a visit at which nothing was heard."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_POST

from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.geometry import Position, check_position, position_of
from noiseapp.base.forms.fields import parse_number
from noiseapp.fieldwork.shifts import rounds, services
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.staff.cases.views import case_link
from noiseapp.staff.pages import attempt
from noiseapp.staff.shifts import cards
from noiseapp.staff.shifts.labels import LABELS


def _phone(request: StaffRequest) -> Position | None:
    """Return the phone's position. A bad one counts as none.

    It comes in the request's body, because addresses are logged.
    """
    lat, lon = (parse_number(request.POST.get(name, ""), 20) for name in ("lat", "lon"))
    try:
        check_position(lat, lon)
    except ValidationError:
        return None
    return position_of(lat, lon)


@requires(May.INSPECT)
def tonight(request: StaffRequest) -> HttpResponse:
    now, here = timezone.now(), _phone(request)
    round_ = rounds.tonight(request.user, now, here)
    drawn = cards.of_each(request, round_.own + round_.unassigned + round_.measured, now)
    to_visit = len(round_.own) + len(round_.unassigned)
    context = {
        "own": drawn[: len(round_.own)],
        "unassigned": drawn[len(round_.own) : to_visit],
        "measured": drawn[to_visit:],
        "unfinished": sum(each["task"].is_owed for each in drawn[to_visit:]),
        "more": round_.more,
        "as_of": round_.as_of,
        "here": here,
        "near": here,
        "near_label": _("You"),
        "quiet_visits": rounds.quiet_visits(request.user, now),
        "words": LABELS,
    }
    return render(request, "staff/shifts/tonight.html", context)


@requires(May.SEE_EVIDENCE)
@require_POST
def undo(request: StaffRequest, pk: int) -> HttpResponse:
    visit = get_object_or_404(QuietVisit, pk=pk)

    def withdraw() -> None:
        services.undo(visit, by=request.user)
        messages.success(request, _("The record of that visit was withdrawn."))

    from_case = request.GET.get("from") == "case" or not request.user.may(May.INSPECT)
    return attempt(request, withdraw, case_link(visit.case_id).address if from_case else reverse("staff:tonight"))
