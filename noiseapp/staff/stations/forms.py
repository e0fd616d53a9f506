"""The forms for a station, its field checks and its reports."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Section
from noiseapp.base.forms.fields import PastDayField
from noiseapp.monitoring.stations.services import SILENCE_MINUTES
from noiseapp.registers.instruments.fields import InstrumentField, IntegratingMeterField, cable_field, offer_instruments
from noiseapp.registers.zoning.models import AreaType
from noiseapp.staff.addresses.forms import FindingForm
from noiseapp.staff.campaigns.forms import DescriptionForm, FieldCheckForm, shorten_sites, site_field, source_kind_field


class _EmailsField(forms.Field):
    """A list of e-mail addresses, separated by spaces, commas, semicolons or lines."""

    widget = forms.Textarea({"rows": 3})

    def to_python(self, value: Any) -> list[str]:
        addresses = re.findall(r"[^\s,;]+", value or "")
        for address in addresses:
            try:
                forms.EmailField(max_length=254).clean(address)
            except ValidationError:
                message = _("“%(text)s” is not an e-mail address.")
                raise ValidationError(message, params={"text": address[:80]}) from None
        return addresses

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value


class StationForm(FindingForm):
    name = forms.CharField(label=_("Name"), max_length=120, help_text=_("It goes into e-mails, so name no resident."))
    area_type = forms.ChoiceField(
        label=_("Type of area"),
        choices=[("", _("Choose…")), *AreaType.choices],
        help_text=_("It counts only where the zoning map gives none."),
    )
    source_kind = source_kind_field()
    site = site_field(_("If the station watches one site, whose permits then apply."))
    meter = IntegratingMeterField(_("Sound level meter"))
    calibrator = InstrumentField(_("Calibrator"))
    extension_cable = cable_field()
    applies_from = PastDayField(
        label=_("A new type of area or meter applies from"),
        required=False,
        help_text=_("Today, if left empty. To correct a mistake, give the station's first date."),
    )
    alerting = forms.BooleanField(label=_("Raise alerts"), required=False, initial=True)
    silent_after_min = forms.IntegerField(
        label=_("Silent after (minutes)"),
        min_value=SILENCE_MINUTES[0],
        max_value=SILENCE_MINUTES[1],
        initial=120,
        help_text=_("Allow at least twice the time between its batches."),
    )
    alert_emails = _EmailsField(label=_("E-mail the alerts to"), required=False, help_text=_("One address a line."))

    confirmation = _("The pin is where the microphone stands")
    field_order = ["name", "area_type", "source_kind", "site"]
    sections = {
        "lat": Section(_("Microphone")),
        "meter": Section(_("Instruments")),
        "alerting": Section(_("Alerts")),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        offer_instruments(self)
        shorten_sites(self.fields["site"])
        if "area_type" not in self.initial:
            del self.fields["applies_from"]
        self.fields["meter"].required = self.fields["calibrator"].required = False


class CheckForm(FieldCheckForm):
    """A field check whose final check may be entered later."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["checked_at"].required = self.fields["read_after"].required = False


class ReportForm(DescriptionForm):
    """The dates of a station's report, and the description of the campaign that they are copied into."""

    first = PastDayField(label=_("First date"))
    last = PastDayField(label=_("Last date"), help_text=_("With the night that follows it."))

    field_order = ["first", "last"]
