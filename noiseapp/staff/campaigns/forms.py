"""The forms for a campaign and its parts. A station's forms reuse some of them."""

import re
from datetime import date
from itertools import takewhile
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import UploadedFile
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.core.geometry import Position
from noiseapp.base.forms.common import Form, PositionForm, Section
from noiseapp.base.forms.fields import DayField, MomentField, NumberField, YesNoField, level_field, paragraph, radios
from noiseapp.fieldwork.recordings.forms import FilesField
from noiseapp.monitoring import weather
from noiseapp.monitoring.campaigns.models import Campaign, Purpose
from noiseapp.monitoring.stations.models import Station
from noiseapp.registers.instruments.fields import InstrumentField, IntegratingMeterField, cable_field, offer_instruments
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning import selectors as zoning
from noiseapp.registers.zoning.models import AreaType
from noiseapp.staff.pages import MOST_SITES_OFFERED

#: The most logs in one upload: two months of daily files.
MOST_AT_ONCE = 62


def mapped_area_type(position: Position | None) -> str:
    """Return the type of area that today's zoning map gives a position, or an empty string."""
    return zoning.area_type_of(zoning.zones_at(position, timezone.localdate())) if position else ""


class _DatesField(forms.Field):
    """Typed dates, cleaned to a sorted list of ISO dates."""

    def to_python(self, value: Any) -> list[str]:
        try:
            days = {DayField().clean(each) for each in re.findall(r"[^\s,;]+", (value or "")[:2000])}
        except ValidationError:
            raise ValidationError(_("Type dates like 20/01/2026, with spaces between them.")) from None
        return sorted(each.isoformat() for each in days)

    def prepare_value(self, value: Any) -> Any:
        return " ".join(f"{date.fromisoformat(each):%d/%m/%Y}" for each in value) if isinstance(value, list) else value


def source_kind_field() -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Kind of source"),
        choices=[("", _("Several, or unknown")), *NoiseKind.choices],
        required=False,
        help_text=_("The city's rules for one kind of source apply only if it is chosen here."),
    )


def site_field(help_text: Any) -> forms.ModelChoiceField:
    sites = Site.objects.filter(confirmed=True).order_by("name", "address")
    return forms.ModelChoiceField(
        sites, label=_("Site under study"), required=False, empty_label=_("None in particular"), help_text=help_text
    )


def shorten_sites(field: Any) -> None:
    """Offer only the sites with a case, permit, campaign or station, if the register is too long to list.

    Any confirmed site is still accepted.
    """
    if field.queryset.count() > MOST_SITES_OFFERED:
        known = Q(cases__isnull=False) | Q(permits__isnull=False)
        for model in (Campaign, Station):
            known |= Q(pk__in=model.objects.exclude(site=None).values("site"))
        offered = field.queryset.filter(known).distinct()
        field.widget.choices = [("", field.empty_label), *((each.pk, f"{each}") for each in offered)]
        field.help_text = f"{field.help_text} {_('To have another site listed, open a case for it.')}"


class DescriptionForm(Form):
    """A campaign without its position and type of area, which a station's report takes from the station."""

    purpose = radios(_("Purpose"), Purpose.choices)
    site = site_field(_("Its permits apply. With no site and no position, the public copy names no place."))
    source_kind = source_kind_field()
    sources = paragraph(_("The sources, and how they ran"), required=True)
    tonal_or_impulsive = YesNoField(
        label=_("Was tonal or impulsive sound perceived?"), help_text=_("Monitoring does not assess it (9.5.3).")
    )
    place = forms.CharField(label=_("Address or description of the point"), max_length=200)
    withheld = YesNoField(
        label=_("Could this spot show who complained?"),
        help_text=_("Say yes at a home or in front of one. The public copy then omits the spot."),
    )
    surroundings = paragraph(_("The surroundings, and how the microphone was mounted"), required=True)
    height = NumberField(
        label=_("Height above the ground (m)"), between=(0.1, 300), help_text=_("4 m or more is recommended (7.5.1).")
    )
    wall_distance = NumberField(
        label=_("Distance from walls and other reflectors (m)"), between=(0, 1000), help_text=_("At least 2 m (7.5.1).")
    )
    meter = IntegratingMeterField(_("Sound level meter"))
    calibrator = InstrumentField(_("Calibrator"))
    extension_cable = cable_field()
    windscreen = YesNoField(label=_("Was the windscreen fitted?"))
    electrical_checks = forms.BooleanField(
        label=_("The meter checked itself electrically at least twice a day (7.2)"), required=False
    )
    holidays = _DatesField(
        label=_("Municipal holidays"),
        required=False,
        help_text=_("Like 20/01/2026, with spaces between them. Those in the rulebook are known already."),
    )
    notes = paragraph(_("Remarks"))

    address_box = "place"
    sections = {
        "purpose": Section(_("What is monitored")),
        "place": Section(_("Microphone")),
        "meter": Section(_("Instruments")),
        "holidays": Section(_("For the report")),
    }

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        offer_instruments(self)
        shorten_sites(self.fields["site"])


class CampaignForm(PositionForm, DescriptionForm):
    area_type = forms.ChoiceField(
        label=_("Type of area"), choices=[("", _("As the zoning map says")), *AreaType.choices], required=False
    )

    position_required = False
    confirmation = _("The pin is where the microphone stands")
    nearest_advice = _("It may be the home of whoever complained.")
    unmarked = ("lat", "lon", "area_type")
    field_order = [*takewhile(lambda name: name != "meter", DescriptionForm.base_fields), *unmarked]
    sections = DescriptionForm.sections | {
        "lat": Section(
            _("Limit"),
            help=_(
                "Give the microphone's position, or choose the type of area. "
                "The city's rules for some zones or near protected places need the position."
            ),
        )
    }

    def clean(self) -> dict[str, Any]:
        """Take the type of area from the zoning map where it gives one, and refuse a choice that contradicts it."""
        values = super().clean()
        placed = values.get("lat") is not None and values.get("lon") is not None
        mapped = mapped_area_type(Position(values["lat"], values["lon"]) if placed else None)
        if mapped and values.get("area_type") not in ("", None, mapped):
            message = _("The zoning map says “%(area)s” here. Follow it, or correct the position.")
            self.add_error("area_type", message % {"area": AreaType(mapped).label})
        elif mapped:
            values["area_type"] = mapped
        else:
            self.require("area_type", _("Choose the type of area, or give a position that the zoning map covers."))
        return values


class LogsForm(Form):
    uploads = FilesField(
        label=_("The meter's logs"),
        most=MOST_AT_ONCE,
        help_text=_("As the meter saved them, or as a table of times and LAeq. Choose several at once if you like."),
    )


class ClockForm(Form):
    really_started_at = MomentField(label=_("When did this log really begin?"), seconds=True)
    all_logs = forms.BooleanField(label=_("Correct all the campaign's logs by as much"), required=False, initial=True)


class WeatherForm(Form):
    upload = forms.FileField(
        label=_("Weather file"),
        help_text=_(
            "An INMET hourly file, or a CSV or xlsx table in local time, with headings like "
            "“Data; Hora; Chuva (mm); Vento (m/s)”."
        ),
    )
    on_site = YesNoField(label=_("Was it recorded beside the microphone?"))

    def clean_upload(self) -> UploadedFile:
        upload: UploadedFile = self.cleaned_data["upload"]
        if (upload.size or 0) > weather.MAX_BYTES:
            raise ValidationError(
                _("The file is over %(size)s MiB. Export a shorter period."),
                params={"size": weather.MAX_BYTES // 2**20},
            )
        return upload


class TimeRangeForm(Form):
    """The base of forms with a start and an end. `ends` names those two fields."""

    ends: tuple[str, str]

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        start, end = map(values.get, self.ends)
        if start and end and end <= start:
            self.add_error(self.ends[1], _("The end must follow the start. Check both dates."))
        return values


class FieldCheckForm(TimeRangeForm):
    adjusted_at = MomentField(label=_("When the calibrator came off, after the adjustment"))
    adjusted_to = NumberField(label=_("Level adjusted to (dB)"), between=(70, 140))
    checked_at = MomentField(label=_("When the calibrator went on, for the final check"))
    read_after = level_field(_("Level read with the calibrator at the end (dB)"))

    ends = ("adjusted_at", "checked_at")


class ExclusionForm(TimeRangeForm):
    started_at = MomentField(label=_("Start of the intrusive sound"), seconds=True)
    ended_at = MomentField(label=_("End of the intrusive sound"), seconds=True)
    reason = forms.CharField(label=_("What it was, and how you know"), max_length=200)

    ends = ("started_at", "ended_at")
