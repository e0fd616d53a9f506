"""The form with which the API and the phone record that nothing was heard."""

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import PositionForm, Section
from noiseapp.base.forms.fields import MomentField, NumberField


class QuietForm(PositionForm):
    at = MomentField(label=_("Time of the visit"))
    close = forms.BooleanField(label=_("Close the case"), required=False)
    position_error = NumberField(label=_("Position error (m)"), between=(0, 100_000), required=False)

    position_required = False
    field_order = ["at", "close"]
    sections = {"lat": Section(_("Position"), folded=True)}
