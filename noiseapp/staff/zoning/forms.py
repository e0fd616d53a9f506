"""The forms that load and classify a zoning map, and that save the type of area at an address."""

from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form, PositionForm, Section
from noiseapp.base.forms.fields import DayField, paragraph, radios, whole_field
from noiseapp.lib.addresses import key
from noiseapp.registers.zoning.models import AreaType, ZoningMap


class AddressForm(PositionForm):
    address = forms.CharField(label=_("Address"), max_length=200)
    area_type = radios(_("Type of area"), AreaType.choices)
    reason = paragraph(_("Why this type of area applies"), required=True)

    position_required = False
    field_order = ["address", "area_type", "reason"]
    sections = {"lat": Section(_("Position"), folded=True)}

    def clean_address(self) -> str:
        address: str = self.cleaned_data["address"]
        if not key(address):
            raise forms.ValidationError(_("Give the street and the number."))
        return address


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


class RetryForm(ImportForm):
    file = forms.FileField(
        label=_("Map file"), required=False, help_text=_("Yours is stored. Choose a file only to replace it.")
    )

    sections = {"layer": ImportForm.sections["layer"]._replace(folded=False)}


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
