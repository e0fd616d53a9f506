"""Who may change an inspection, and the link to it, for all of its pages."""

from django.core.exceptions import PermissionDenied
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.access import StaffRequest
from noiseapp.fieldwork.inspections import measuring_screen
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.staff.pages import Link, link


def inspection_link(inspection: Inspection) -> Link:
    return link(_("Inspection of %(site)s") % {"site": inspection.site}, "inspection", inspection.pk)


def require_own(request: StaffRequest, inspection: Inspection) -> None:
    if inspection.inspector_id != request.user.pk:
        raise PermissionDenied


def may_write(request: StaffRequest, inspection: Inspection) -> bool:
    return measuring_screen.is_for(inspection, request.user)
