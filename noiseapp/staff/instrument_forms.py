from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from evaluation.nbr10151.conditions import OperatingRange
from noiseapp.core.fields import LOUDEST_READING, NumberField, PastDayField, YesNoField, paragraph, radios, whole_field
from noiseapp.core.forms import Form, Section
from noiseapp.instruments.models import Grade, Incident

_USUAL = OperatingRange()


class CalibratorForm(Form):
    maker = forms.CharField(label=_("Maker"), max_length=80)
    model = forms.CharField(label=_("Model"), max_length=80)
    serial = forms.CharField(label=_("Serial number"), max_length=60)
    grade = radios(_("Class"), Grade.choices[:2])
    standards = forms.CharField(label=_("IEC standards met"), max_length=160, initial="IEC 60942")
    in_service = forms.BooleanField(label=_("In service"), required=False, initial=True)


class MeterForm(CalibratorForm):
    grade = radios(_("Class"), Grade.choices)
    standards = forms.CharField(
        label=_("IEC standards met"),
        max_length=160,
        initial="IEC 61672-1",
        help_text=_("Add IEC 61260 if it has third-octave filters."),
    )
    microphone = forms.CharField(label=_("Microphone: model and serial number"), max_length=120, required=False)
    max_wind_speed = NumberField(label=_("Highest wind speed (m/s)"), between=(0, 50), initial=_USUAL.max_wind_speed)
    min_temperature = NumberField(label=_("Lowest temperature (°C)"), between=(-50, 90), initial=_USUAL.min_temperature)
    max_temperature = NumberField(
        label=_("Highest temperature (°C)"), between=(-50, 90), initial=_USUAL.max_temperature
    )
    min_humidity = NumberField(label=_("Lowest relative humidity"), between=(0, 100), initial=_USUAL.min_humidity)
    max_humidity = NumberField(label=_("Highest relative humidity"), between=(0, 100), initial=_USUAL.max_humidity)
    min_level = NumberField(label=_("Lowest level (dB)"), between=(0, 100), required=False)
    max_level = NumberField(label=_("Highest level (dB)"), between=(60, LOUDEST_READING), required=False)

    field_order = ["maker", "model", "serial", "grade", "standards", "microphone", "in_service"]
    sections = {
        "max_wind_speed": Section(
            _("Operating range"), help=_("From the maker's manual. Outside it, the weather counts as adverse (7.3).")
        ),
        "min_level": Section(
            _("Useful range of levels"),
            help=_("A-weighted, from the manual and the certificate. A file's rows outside it are left out (5.1)."),
        ),
    }

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if values.get("min_level") is not None or values.get("max_level") is not None:
            for name in ("min_level", "max_level"):
                self.require(name, _("Give both ends of the range, or neither."))
        for quantity in ("temperature", "humidity", "level"):
            lowest, highest = values.get(f"min_{quantity}"), values.get(f"max_{quantity}")
            if lowest is not None and highest is not None and lowest >= highest:
                self.add_error(f"max_{quantity}", _("The highest value must be above the lowest."))
        return values


class CertificateForm(Form):
    number = forms.CharField(label=_("Certificate number"), max_length=60)
    laboratory = forms.CharField(label=_("Laboratory"), max_length=120)
    calibrated_on = PastDayField(label=_("Date of calibration"))
    valid_months = whole_field(
        _("Months until the next calibration"), 1, 120, help_text=_("The maker's interval. More than 24 counts as 24.")
    )
    accredited = YesNoField(label=_("Is the laboratory Inmetro, in the RBC, or accredited abroad?"))
    passed = YesNoField(label=_("Did the instrument meet every requirement?"))


class IncidentForm(Form):
    kind = radios(_("What happened?"), Incident.Kind.choices)
    happened_on = PastDayField(label=_("Date"))
    note = paragraph(_("Note"))
