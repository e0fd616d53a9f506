"""The views that give the measuring screen what it starts from: the pack, one stop, or the sites nearby."""

from collections.abc import Iterable
from typing import Any

from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.gzip import gzip_page
from django.views.decorators.http import require_POST

from complaints.models import Complaint
from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.models import User
from noiseapp.base.accounts.roles import May
from noiseapp.base.audit import services as audit
from noiseapp.base.core.geometry import Position
from noiseapp.base.forms.common import PositionForm
from noiseapp.cases.models import Case
from noiseapp.fieldwork.offline import areas, packing, patrol
from noiseapp.fieldwork.offline.drafts import site_version
from noiseapp.oversight.privacy import shows
from noiseapp.oversight.privacy.access_log import SAME_LIST, What
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from noiseapp.staff.shifts import cards


@requires(May.INSPECT)
@gzip_page
def pack(request: StaffRequest) -> HttpResponse:
    """Send the inspector's pack."""
    packed = packing.pack(request.user, request.headers.get("User-Agent", ""))
    packed["visits"] = _with_cards(request, packed["visits"])
    packed["map"] = areas.to_keep(packed["visits"])  # only the first stops get one, so it follows the ordering
    _log_places(packed["visits"], request.user)
    return JsonResponse(packed)


@requires(May.INSPECT)
@shows.what_it_logs_itself
def one_stop(request: StaffRequest, pk: int) -> HttpResponse:
    """Send the stop at any case. With `?repeat`, its last visit has the points at homes too."""
    made = stop(request, get_object_or_404(Case, pk=pk), repeat="repeat" in request.GET)
    return JsonResponse({"owner": request.user.pk, "stop": made})


def stop(request: StaffRequest, case: Case, *, repeat: bool = False) -> dict[str, Any]:
    """Return a case's stop for a logged-in inspector, and log what it shows of a complainant.

    It is the pack's stop, with `site_name_offer`.
    """
    packer = packing.Packer([case], request.user, request.headers.get("User-Agent", ""))
    [made] = _with_cards(request, [packer.stop(case, with_homes=repeat)])
    made["site_name_offer"] = packer.name_offer(case.site)
    _log_places([made], request.user)
    if repeat and (last := packer.last_visits.get(case.site_id)):
        audit.looked(shows.at_homes_of(last), What.HOME, by=request.user)
    return made


@requires(May.INSPECT)
@require_POST
def nearby(request: StaffRequest) -> HttpResponse:
    """Send the confirmed sites near an inspector, and the nearest address. The position comes in the body."""
    form = PositionForm(request.POST)
    if not form.is_valid():
        return JsonResponse({"errors": form.errors}, status=400)
    here = Position(form.cleaned_data["lat"], form.cleaned_data["lon"])
    near, found = patrol.sites_near(here), gazetteer.nearest(here)
    open_cases = Case.objects.exclude(status=Case.Status.CLOSED).filter(site__in=[site for site, _metres in near])
    case_of = dict(open_cases.values_list("site", "pk"))
    sites = [
        {
            "site": site.pk,
            "site_version": site_version(site),
            "name": str(site),
            "address": site.address,
            "metres": round(metres),
            "case": case_of.get(site.pk),
            "values": packing.site_values(site),
        }
        for site, metres in near
    ]
    address = found and {"address": found.address, "neighbourhood": found.neighbourhood}
    return JsonResponse({"owner": request.user.pk, "sites": sites, "address": address})


def _with_cards(request: StaffRequest, stops: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Return the stops in the round's order, each with what the round shows of it."""
    by_case = {each["case"]: each for each in stops}
    return [by_case[case] | shown for case, shown in cards.packed(request, list(by_case)).items()]


def _log_places(stops: Iterable[dict[str, Any]], reader: User) -> None:
    """Log the stops that lie at a resident's rounded pin, which the access log would not recognise by itself."""
    pinned = [each["case"] for each in stops if each["placed"] == "by_pin"]
    complaints = Complaint.objects.only("pk").filter(filing__case__in=pinned, lat__isnull=False)
    audit.looked(complaints, What.PLACE, by=reader, within=SAME_LIST)
