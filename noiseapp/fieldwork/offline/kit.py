"""The kit that an inspector last carried, offered for one tap at the next stop.

It holds only what stays the same from stop to stop. Times, rain and the final check are evidence, and are never in it.
"""

from noiseapp.base.accounts.models import User
from noiseapp.base.core.formatting import plain_number
from noiseapp.fieldwork.inspections.distances import LOWEST_MICROPHONE_METRES
from noiseapp.fieldwork.inspections.models import Inspection, Placement, Point

#: How many of the latest visits are looked through.
_VISITS = 20
#: The top of the usual range of 7.5.1. A higher microphone was raised for one place, over a wall for example.
_HIGHEST_USUAL_METRES = 1.5


def kit_of(user: User) -> dict[str, str]:
    """Return the forms' values that the inspector's own latest visits give. What none of them gives is left out.

    A correction or a visit that was handed over says what someone carried on another night, so neither counts.
    """
    own = user.inspections.filter(corrects=None, begun_by=None, adjusted_at__isnull=False)
    visits = list(own.select_related("meter", "calibrator").order_by("-adjusted_at", "-pk")[:_VISITS])
    kit: dict[str, str] = {}
    if last := next((each for each in visits if each.meter and each.meter.in_service), None):
        kit |= {"meter": str(last.meter_id), "extension_cable": "on" if last.extension_cable else ""}
    if last := next((each for each in visits if each.calibrator and each.calibrator.in_service), None):
        kit["calibrator"] = str(last.calibrator_id)
        # The level includes the maker's correction for the microphone, so it holds only for this pair.
        pair = (
            each
            for each in visits
            if (str(each.meter_id), each.calibrator_id) == (kit.get("meter"), last.calibrator_id)
        )
        if level := next((each.adjusted_to for each in pair), None):
            kit["adjusted_to"] = plain_number(level)
    if last := next((each for each in visits if each.windscreen is not None), None):
        kit["windscreen"] = str(last.windscreen)
    if height := _usual_height(visits):
        kit["height"] = plain_number(height)
    return kit


def _usual_height(visits: list[Inspection]) -> float | None:
    usual = (LOWEST_MICROPHONE_METRES, _HIGHEST_USUAL_METRES)
    outdoors = Point.objects.filter(inspection__in=visits, placement=Placement.GROUND, height__range=usual)
    return outdoors.order_by("-inspection__adjusted_at", "-pk").values_list("height", flat=True).first()
