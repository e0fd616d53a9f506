from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form
from noiseapp.meterfiles import MAX_BYTES
from noiseapp.staff.pages import PAGE_SIZE
from noiseapp.staff.rulebook import fields

_UPLOAD = {
    "data-most-bytes": MAX_BYTES,
    "data-too-large": _("This file is too large. Download your town's own, or your region's."),
    "data-sending": _("Sending…"),
}


class StreetFileForm(Form):
    file = forms.FileField(
        label=_("Street or address file"),
        help_text=_("Send either file as you downloaded it. It replaces the older file of its kind."),
        widget=forms.FileInput(_UPLOAD),
    )


class _Codes(forms.MultipleChoiceField):
    def valid_value(self, value: str) -> bool:
        """Take any code, since a place that someone has accepted meanwhile is simply passed over."""
        return True


class AcceptForm(Form):
    """Takes the ticked places, or with the button `all` every one that the page showed."""

    places = _Codes(required=False)
    shown = _Codes(required=False)
    all = forms.BooleanField(required=False)
    valid_from = fields.valid_from()

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        values["places"] = values.get("shown" if values.get("all") else "places", [])[:PAGE_SIZE]
        if not values["places"]:
            self.add_error(None, _("Tick the places that the law protects."))
        return values
