import datetime as dt
import math
from typing import Any

from django.utils import timezone
from rest_framework.exceptions import ParseError
from rest_framework.request import Request
from rest_framework.response import Response

from noiseapp.api.base import View
from noiseapp.core.geometry import Position
from noiseapp.zoning import selectors


class Lookup(View):
    """The map is public, so any key will do."""

    scopes = ()

    def get(self, request: Request) -> Response:
        position = Position(_degrees(request, "lat", 90), _degrees(request, "lon", 180))
        zones = selectors.zones_at(position, _day(request))
        if not zones:
            return Response({"zone": None})
        answer: dict[str, Any] = {"zone": {"code": zones[0].code, "area_type": selectors.area_type_of(zones) or None}}
        if len(zones) > 1:
            answer["overlapping"] = [{"code": each.code, "area_type": each.area_type or None} for each in zones]
        return Response(answer)


def _degrees(request: Request, name: str, most: int) -> float:
    try:
        degrees = float(request.query_params.get(name, ""))
    except ValueError:
        degrees = math.nan
    if not abs(degrees) <= most:
        raise ParseError(f"Give {name} in decimal degrees from -{most} to {most}, like -25.4345.")
    return degrees


def _day(request: Request) -> dt.date:
    try:
        return dt.date.fromisoformat(request.query_params.get("date") or timezone.localdate().isoformat())
    except ValueError:
        raise ParseError("Write date like 2026-03-02, or leave it out for today.") from None
