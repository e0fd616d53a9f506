"""Saves the types of area that an inspector chose in a town with no zoning map, for the next visit to that address."""

from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections.models import Inspection, Point
from noiseapp.lib.addresses import read
from noiseapp.registers.zoning import addresses
from noiseapp.registers.zoning.models import Address
from noiseapp.registers.zoning.selectors import map_on


def saved_address(point: Point) -> Address | None:
    return addresses.saved_at(point.description, point.position)


def save_choices(inspection: Inspection, report_number: str, *, by: User) -> None:
    """Save the type of area that was chosen for each point's address, unless the address is saved already.

    The report's number is saved as the reason, because the inspector's own words may name a neighbour.
    """
    if map_on(timezone.localdate(inspection.adjusted_at)):
        return
    for point in inspection.points.exclude(area_type=""):
        if read(point.description).names_one_building and not addresses.entries_for(point.description, point.position):
            values = {"address": point.description, "reason": report_number}
            addresses.save(Address(), by=by, lat=point.lat, lon=point.lon, area_type=point.area_type, **values)


def forget_choices(report: Document, *, by: User) -> None:
    """Remove the addresses that were saved from a report which has since been corrected or annulled.

    An address whose reason or type of area was changed in the meantime stays.
    """
    for point in Point.objects.filter(inspection__document=report):
        for saved in addresses.entries_for(point.description, point.position):
            if (saved.reason, saved.area_type) == (report.number, point.area_type):
                addresses.remove(saved, by=by)
