"""The card of a stop, which one template draws for the page "Tonight" and for the phone's pack."""

from collections.abc import Collection
from datetime import datetime
from typing import Any

from django.template.loader import render_to_string
from django.utils import formats, timezone
from django.utils.translation import gettext as _

from noiseapp.base.accounts.access import StaffRequest
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.formatting import plain_number
from noiseapp.fieldwork.inspections import last_visit, measuring_screen
from noiseapp.fieldwork.shifts import rounds
from noiseapp.fieldwork.shifts.models import SHIFT
from noiseapp.fieldwork.shifts.rounds import Stop, Turn
from noiseapp.registers.sites.models import NO_ADDRESS, Site
from noiseapp.staff import placement
from noiseapp.staff.shifts import quiet, standing, tasks


def of_each(request: StaffRequest, stops: list[Stop], now: datetime) -> list[dict[str, Any]]:
    """Return what `staff/shifts/stop.html` shows of each stop, in as few queries for many as for one."""
    sites = [each.case.site for each in stops]
    placements = placement.of_each(request, [(each.case.site, each.pin) for each in stops])
    against, left = standing.against(sites, now), tasks.after([each.visit for each in stops if each.visit])
    repeatable = last_visit.sites_with_one([each.pk for each in sites])
    return [
        {
            "number": str(number),
            "stop": stop,
            "name": str(stop.case.site),
            "address": stop.case.site.address if stop.case.site.name else "",
            "position": stop.position,
            "placement": placed,
            "kind": NoiseKind(stop.complaints[0].kind).label if stop.complaints else "",
            "filed": len(stop.complaints),
            "when": _when(stop),
            "distance": _distance(stop.metres),
            "now": stop.turn <= Turn.NOW,
            "begun": stop.turn == Turn.BEGUN,
            "standing": against[stop.case.site_id],
            "task": left.get(stop.case.pk),
            "measure": measuring_screen.of_case(stop.case.pk),
            "quiet": measuring_screen.for_nothing_heard(stop.case.pk),
            "repeatable": stop.case.site_id in repeatable,
        }
        for number, (stop, placed) in enumerate(zip(stops, placements, strict=True), 1)
    ]


def packed(request: StaffRequest, case_ids: Collection[int]) -> dict[int, dict[str, Any]]:
    """Return each case's `card` and `quiet` for the phone to keep, in the round's order.

    The phone keeps nothing that points to a resident: not their name for the place, their pin, or a distance from it.
    """
    now, found = timezone.now(), {}
    stops = rounds.stops_at(case_ids, request.user, now)
    cautions = quiet.cautions(stops, request.user, now)
    for row in of_each(request, stops, now):
        stop, site = row["stop"], row["stop"].case.site
        row |= {"position": None, "distance": ""} | ({} if site.confirmed else _nameless(site))
        card = render_to_string("staff/shifts/stop.html", {"row": row, "mine": True})
        found[stop.case.pk] = {"card": " ".join(card.split()), "quiet": cautions[stop.case.pk]}
    return found


def _nameless(site: Site) -> dict[str, str]:
    name = str(Site(pk=site.pk, address=NO_ADDRESS)) if site.address == NO_ADDRESS else site.address
    return {"name": name, "address": site.neighbourhood}


def _when(stop: Stop) -> str:
    """Say when a stop's noise is expected, or why it has its place in the round."""
    if stop.turn == Turn.BEGUN:
        return _("You have begun this inspection")
    if stop.turn == Turn.JUST_TRIED:
        return _("Just visited: try again later")
    if stop.window is None:
        return _("No usual time is known")
    start, unsure, end = stop.window
    if stop.turn == Turn.NOW and end - start > 2 * SHIFT:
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
