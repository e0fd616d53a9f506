"""Zoning maps, and each code's row of Table 3."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from evaluation.nbr10151.limits import TABLE_3
from noiseapp.base.accounts.access import StaffRequest, requires
from noiseapp.base.accounts.roles import May
from noiseapp.registers.streets.basemap import sources, zones as zone_tiles
from noiseapp.registers.zoning import selectors, services
from noiseapp.registers.zoning.models import AreaType, MapImport, ZoningMap
from noiseapp.staff.pages import confirmation, editor, link
from noiseapp.staff.zoning.forms import ClassifyForm


@requires(May.ENTER)
def listing(request: StaffRequest) -> HttpResponse:
    current = selectors.map_on(timezone.localdate())
    zones = list(current.zones.all()) if current else []
    maps = list(ZoningMap.objects.all())
    rows = [
        {"type": each, "codes": [zone.code for zone in zones if zone.area_type == each], **TABLE_3[each]}
        for each in AreaType
    ]
    context = {
        "current": current,
        "maps": zip(maps, [None, *(each.valid_from for each in maps)], strict=False),
        "area_types": AreaType.choices,
        "rows": rows,
        "unclassified": [zone.code for zone in zones if not zone.area_type],
        "imports": MapImport.objects.exclude(status=MapImport.Status.LOADED).order_by("pk"),
    }
    return render(request, "staff/zoning/maps.html", context)


@requires(May.MANAGE_REGISTERS)
def classify(request: StaffRequest, pk: int) -> HttpResponse:
    zoning = get_object_or_404(ZoningMap, pk=pk)

    def save(values: dict[str, Any]) -> None:
        chosen = {int(name.removeprefix("zone_")): value for name, value in values.items()}
        services.classify(zoning, chosen, by=request.user)
        messages.success(request, _("Saved."))

    intro = _("Give each code its type of area in Table 3. Where a code has none, the inspector must choose.")
    return editor(
        request,
        ClassifyForm,
        save,
        title=zoning.name,
        intro=intro,
        back=link(_("Zones"), "zones"),
        template="staff/zoning/classify.html",
        context={"zoning": zoning, "area_types": AreaType.choices},
        zoning=zoning,
    )


@requires(May.MANAGE_REGISTERS)
def shapes(request: StaffRequest, pk: int) -> HttpResponse:
    """Respond with the sources or a tile of any zoning map, for the preview of one that may not be in force."""
    zoning = get_object_or_404(ZoningMap, pk=pk)
    if "tile" in request.GET:
        return sources.tile_response(request, partial(zone_tiles.zone_tile, zoning))
    return JsonResponse(sources.described(zoning, request.path), headers={"Cache-Control": "private, no-cache"})


@requires(May.MANAGE_REGISTERS)
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    zoning = get_object_or_404(ZoningMap, pk=pk)
    return confirmation(
        request,
        lambda: services.remove_map(zoning, by=request.user),
        title=_("Remove %(name)s?") % {"name": zoning},
        intro=_("Do this only for an entry made by mistake. Reports already issued do not change."),
        back=link(_("Zones"), "zones"),
    )
