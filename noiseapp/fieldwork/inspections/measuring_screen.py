"""The addresses of the measuring screen, on which an inspector records a visit with or without a signal."""

from functools import cache

from django.urls import reverse

from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.fieldwork.inspections.models import Inspection, Point


@cache
def _screen() -> str:
    return reverse("offline:app")


def for_nothing_heard(case_id: int) -> str:
    """Return the address at which an inspector records that they heard nothing at a case."""
    return f"{_screen()}#quiet={case_id}"


def of_case(case_id: int) -> str:
    """Return the address that goes on with the inspector's visit to a case, or begins one."""
    return f"{_screen()}#case={case_id}"


def of_visit(inspection_id: int, card: str = "") -> str:
    """Return the address of an open visit. `card` is the step to unfold, or `points` for a new point."""
    return f"{_screen()}#inspection={inspection_id}" + (f"&open={card}" if card else "")


def of_point(point: Point, *, editing: bool = False) -> str:
    """Return the address of a point's readings, or of its own form."""
    return of_visit(point.inspection_id) + f"&{'open' if editing else 'show'}=point-{point.pk}"


def is_for(inspection: Inspection, user: User) -> bool:
    """Return whether the user may record this visit: it is theirs, and still open."""
    return inspection.is_open and inspection.inspector_id == user.pk and user.may(May.INSPECT)


def or_closing(inspection: Inspection, user: User) -> str:
    """Return where a link to a visit leads: here for the inspector who records it, else to its closing screen."""
    return of_visit(inspection.pk) if is_for(inspection, user) else reverse("staff:inspection", args=[inspection.pk])
