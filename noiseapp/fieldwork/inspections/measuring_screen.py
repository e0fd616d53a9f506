"""The addresses of the measuring screen, on which an inspector records a visit with or without a signal."""

from django.urls import reverse

from noiseapp.fieldwork.inspections.models import Point


def of_case(case_id: int) -> str:
    """Return the address that goes on with the inspector's visit to a case, or begins one."""
    return f"{reverse('offline:app')}#case={case_id}"


def of_visit(inspection_id: int, card: str = "") -> str:
    """Return the address of an open visit. `card` is the step to unfold, or `points` for a new point."""
    return f"{reverse('offline:app')}#inspection={inspection_id}" + (f"&open={card}" if card else "")


def of_point(point: Point, *, editing: bool = False) -> str:
    """Return the address of a point's readings, or of its own form."""
    return of_visit(point.inspection_id) + f"&{'open' if editing else 'show'}=point-{point.pk}"
