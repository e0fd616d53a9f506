"""The fields that several studies and calculators ask, and how a form becomes requests."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any, ClassVar

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form, Section
from noiseapp.base.forms.fields import MomentField, NumberField, level_field, paragraph, radios
from noiseapp.fieldwork.studies.report import Method
from noiseapp.fieldwork.studies.shapes import Details, Private
from noiseapp.registers.instruments.fields import InstrumentField, offer_instruments
from noiseapp.registers.zoning.models import Period

Request = dict[str, Any]
COMMON = ("place", "subject", "started_at", "ended_at", "meter", "calibrator", "adjusted_to", "read_after", "notes")


class StudyForm(Form):
    """The fields that every study has. A method's subclass adds its own fields, `own_sections` and `requests`."""

    method: ClassVar[Method]
    own_sections: ClassVar[dict[str, Section]] = {}
    longest: ClassVar[timedelta] = timedelta(days=1)
    address_box = "place"

    place = forms.CharField(label=_("Address"), max_length=200)
    subject = forms.CharField(label=_("Room or element measured"), max_length=200)
    started_at = MomentField(label=_("Start of the measurements"))
    ended_at = MomentField(label=_("End of the measurements"))
    meter = InstrumentField(_("Sound level meter"))
    calibrator = InstrumentField(_("Calibrator"))
    adjusted_to = NumberField(label=_("Level adjusted to (dB)"), between=(70, 140))
    read_after = level_field(_("Level read with the calibrator at the end (dB)"))
    notes = paragraph(_("Remarks"))

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        offer_instruments(self)
        self.sections = {"place": Section(_("Place and time")), "meter": Section(_("Instruments")), **self.own_sections}
        self.add_fields()
        self.fields["notes"] = self.fields.pop("notes")
        self.sections["notes"] = Section(_("For the report"))

    def add_fields(self) -> None:
        """Add the fields that are built at run time, such as those that depend on what was typed."""

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        start, end = values.get("started_at"), values.get("ended_at")
        if start and end and not timedelta(0) < end - start <= self.longest:
            self.add_error("ended_at", _("The end must follow the start. Check both dates."))
        return values

    def requests(self, values: dict[str, Any]) -> dict[str, Request]:
        """Return the calculations' requests by name, with `main` last. It may add errors to the form instead."""
        raise NotImplementedError

    def public_requests(self, values: dict[str, Any], requests: dict[str, Request]) -> dict[str, Request]:
        """Return the public copy's requests, which give the same results and do not describe a home."""
        return requests

    def details(self, values: dict[str, Any]) -> Details:
        """Return what both copies of the report show, besides the requests."""
        return {}

    def private(self, values: dict[str, Any]) -> Private:
        """Return the typed text and descriptions, which only the original shows."""
        return {}

    def answers(self) -> dict[str, Any]:
        """Return the fields as they were typed, so that the form can be opened again."""
        return {each.name: each.data for each in self}


class RowsForm(StudyForm):
    """A study's form with a group of fields that repeats. An empty group after the first is skipped."""

    MOST_ROWS = 20
    row_title: ClassVar[Any]
    add_row: ClassVar[Any]
    first_rows: ClassVar[int] = 1

    rows = forms.CharField(widget=forms.HiddenInput, required=False)

    def row_fields(self) -> dict[str, forms.Field]:
        raise NotImplementedError

    def add_fields(self) -> None:
        asked = str((self.data if self.is_bound else self.initial).get("rows") or "")
        self.count = min(int(asked) if asked.isdecimal() and len(asked) < 4 else self.first_rows, self.MOST_ROWS) or 1
        self.initial["rows"] = self.count
        for number in range(1, self.count + 1):
            fields = {f"r{number}_{name}": field for name, field in self.row_fields().items()}
            self.sections[next(iter(fields))] = Section(self.row_title % {"label": number})
            self.unmarked += tuple(fields)
            self.fields.update(fields)

    def filled_rows(self, values: dict[str, Any]) -> Iterator[tuple[str, dict[str, Any]]]:
        """Yield the prefix and values of the first row, and of each other row that is not empty."""
        for prefix in (f"r{number}_" for number in range(1, self.count + 1)):
            row = {name.removeprefix(prefix): value for name, value in values.items() if name.startswith(prefix)}
            if prefix == "r1_" or any(value not in (None, "", []) for value in row.values()):
                yield prefix, row


def period_field() -> forms.ChoiceField:
    advice = _("ISO 1996-2 follows the sun here, and has no evening. After sunset, choose the night.")
    return radios(_("Period"), [(each.value, each.label) for each in (Period.DAY, Period.NIGHT)], help_text=advice)


class PropagationForm(Form):
    """The fields from which ISO 1996-2's conditions of propagation are worked out."""

    distance_m = NumberField(label=_("Distance from the source (m)"), between=(0.5, 20_000))
    source_height_m = NumberField(label=_("Height of the source (m)"), between=(0, 500))
    receiver_height_m = NumberField(label=_("Height of the microphone (m)"), between=(0, 500))
    period = period_field()
    wind_component = NumberField(
        label=_("Wind towards the microphone, at 10 m high (m/s)"),
        between=(-50, 50),
        required=False,
        help_text=_("Negative if it blows towards the source. It gives the meteorological window."),
    )
    rain_mm = NumberField(label=_("Last rain on the windscreen (mm)"), between=(0, 500), required=False)
    hours_since_rain = NumberField(label=_("Hours since it stopped"), between=(0, 1000), required=False)

    def conditions_request(self, values: dict[str, Any]) -> dict[str, Any]:
        given = {name: values[name] for name in PropagationForm.base_fields if values[name] is not None}
        return {"kind": "iso1996_conditions", **given}
