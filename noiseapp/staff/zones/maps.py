"""Zoning maps, and each code's row of Table 3."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from evaluation.nbr10151.limits import TABLE_3
from noiseapp.accounts.access import StaffRequest, requires
from noiseapp.accounts.roles import May
from noiseapp.core.fields import DayField, whole_field
from noiseapp.core.forms import Form, Section, tiles
from noiseapp.staff.pages import confirmation, editor, link
from noiseapp.zoning import mapfiles, selectors, services
from noiseapp.zoning.models import AreaType, ZoningMap


class ImportForm(Form):
    file = forms.FileField(label=_("Map file"), help_text=_("GeoJSON, a zipped Shapefile, KML, KMZ or a GeoPackage."))
    attribute = forms.CharField(
        label=_("Attribute with the zone's code"),
        max_length=100,
        required=False,
        help_text=_("Leave it empty to see which ones the file has."),
    )
    name = forms.CharField(label=_("Law that sets these zones"), max_length=120, help_text=_("Reports cite it."))
    valid_from = DayField(
        label=_("In force from"),
        initial=timezone.localdate,
        help_text=_("A measurement is judged by the map in force on its day."),
    )

    layer = forms.CharField(label=_("Layer"), max_length=200, required=False)
    projection = whole_field(
        _("EPSG code of the projection"),
        1024,
        99999,
        required=False,
        help_text=_("SIRGAS 2000 UTM runs from 31978, for zone 18S, to 31985, for 25S. It overrules the file."),
    )

    unmarked = ("attribute",)
    sections = {"layer": Section(_("If the file has several layers, or states no projection"), folded=True)}


class ClassifyForm(Form):
    def __init__(self, *args: Any, zoning: ZoningMap, **options: Any) -> None:
        super().__init__(*args, **options)
        choices = [("", _("Not classified")), *AreaType.choices]
        for zone in zoning.zones.all():
            self.fields[f"zone_{zone.pk}"] = forms.ChoiceField(
                label=zone.code,
                choices=choices,
                required=False,
                initial=zone.area_type,
                widget=forms.Select({"data-zone": zone.code}),
            )
        self.unmarked = tuple(self.fields)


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
        "tiles": tiles(),
    }
    return render(request, "staff/zones.html", context)


@requires(May.MANAGE_REGISTERS)
def import_map(request: StaffRequest) -> HttpResponse:
    def save(values: dict[str, Any]) -> str:
        done = services.import_map(values.pop("file").read(mapfiles.MAX_BYTES + 1), by=request.user, **values)
        messages.success(request, _("Map loaded. Polygons: %(count)s.") % {"count": done.features})
        if done.repaired_codes:
            notice = _("Broken outlines were repaired in: %(codes)s. Look at them on the map.")
            messages.warning(request, notice % {"codes": ", ".join(done.repaired_codes)})
        if done.skipped:
            notice = _("Records that are not areas were passed over: %(count)s.")
            messages.warning(request, notice % {"count": done.skipped})
        if done.outside_brazil:
            messages.warning(request, _("The map lies outside Brazil. Remove it, and check its projection."))
        return link("", "classify", done.map.pk).address

    title = _("Load a zoning map")
    return editor(request, ImportForm, save, title=title, button=_("Load"), back=link(_("Zones"), "zones"))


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
        template="staff/zone_classify.html",
        context={"zoning": zoning, "tiles": tiles(), "area_types": AreaType.choices},
        zoning=zoning,
    )


@requires(May.MANAGE_REGISTERS)
def shapes(request: StaffRequest, pk: int) -> HttpResponse:
    """For the preview of a map that may not be in force."""
    return JsonResponse(selectors.display_map(get_object_or_404(ZoningMap, pk=pk)))


@requires(May.MANAGE_REGISTERS)
def remove(request: StaffRequest, pk: int) -> HttpResponse:
    zoning = get_object_or_404(ZoningMap, pk=pk)
    return confirmation(
        request,
        lambda: services.remove_map(zoning, by=request.user),
        title=_("Remove %(name)s?") % {"name": zoning},
        intro=_("Do this only for an entry made by mistake. Reports already issued do not change."),
        button=_("Remove"),
        back=link(_("Zones"), "zones"),
    )
