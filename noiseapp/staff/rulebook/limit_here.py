"""The page that gives the limit at a place and time, and why.

A position may be a complainant's home, so it is posted.
"""

from datetime import timedelta
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from evaluation import calculate
from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.localtime import this_minute, wall_time
from noiseapp.base.core.models import City
from noiseapp.registers.rulebook.law import Law, Place, Rulebook, possible_zones
from noiseapp.registers.rulebook.models import Rule
from noiseapp.registers.zoning.models import AreaType
from noiseapp.staff.rulebook import labels
from noiseapp.staff.rulebook.forms import QuestionForm

_ONE_DAY = timedelta(days=1)


@requires(May.ENTER)
def ask(request: StaffRequest) -> HttpResponse:
    form = QuestionForm(request.POST if request.method == "POST" else None, initial={"at": this_minute()})
    answer = _answer(form.cleaned_data) if form.is_valid() else {}
    return render(request, "staff/rulebook/limit_here.html", {"form": form, "looked_up": form.lookup, **answer})


def _answer(asked: dict[str, Any]) -> dict[str, Any]:
    at, location, city = wall_time(asked["at"]), asked["location"], City.current()
    area_type = (location and location.area_type) or asked["area_type"]
    place = Place(
        asked["position"],
        area_type,
        possible_zones(location, area_type) if location else (),
        asked["source_kind"],
        indoors=asked["where"] == Rule.Where.INDOORS,
        site_id=asked["site"] and asked["site"].pk,
        position_error=asked["position_error"],
    )
    law = Law(place, city, book := Rulebook(city))
    ruling, today = law.at(at), at.date()
    return {
        "at": at,
        "place": place,
        "location": location,
        "ruling": ruling,
        "area_type": AreaType(area_type).label,
        "overruled": asked["area_type"] not in ("", area_type),
        "source": NoiseKind(place.source_kind).label,
        "metres": ruling.receiver and place.position and ruling.receiver.distance_to(place.position),
        "grant": ruling.permit and labels.grant(ruling.permit),
        "site": asked["site"],
        "unplaced": not location and any(each.is_buffer or each.zone_codes for each in book.rules),
        "holidays": book.calendar.between(today - _ONE_DAY, today + _ONE_DAY).items(),
        "result": calculate(ruling.request),
        "stretches": law.stretches(at, at + _ONE_DAY),
    }
