"""The forms that add a reading to a point, typed or from the meter's files."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from evaluation.bands import A_WEIGHTING
from evaluation.nbr10151.character import REQUIRED_BANDS
from evaluation.nbr10151.structure import OCTAVES
from noiseapp.base.forms.common import Form, Section
from noiseapp.base.forms.fields import LOUDEST_READING, MomentField, NumberField, level_field, time_field, whole_field
from noiseapp.base.forms.objections import Objection
from noiseapp.base.forms.pasted_fields import SpectrumField
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.inspections.forms.points import maximum_too_low
from noiseapp.fieldwork.inspections.models import Point
from noiseapp.fieldwork.recordings.forms import FilesField

MOST_POSITIONS = 25
#: The shortest and the longest reading, in seconds.
DURATIONS = (1, 86400)
BAD_DURATION = _("Give the duration in minutes, seconds or both: 1 s to 24 h.")
NOT_A_WEIGHTED = _("These levels are too high to be A-weighted. Check the weighting.")


class ReadingForm(Form):
    """The base of a reading's forms. It asks for the microphone's position only in a room."""

    position = whole_field(_("Microphone position in the room"), 1, MOST_POSITIONS)

    def __init__(self, *args: Any, point: Point, **options: Any) -> None:
        super().__init__(*args, **options)
        if not point.is_room:
            del self.fields["position"]


class TypedForm(ReadingForm):
    """A reading that is typed from the meter's display. An A-weighted spectrum is converted to Z."""

    # The start has no default: one that was a few minutes late could move a reading from day into night.
    started_at = MomentField(label=_("Start of the reading"), seconds=True)
    minutes = NumberField(label=_("Duration: minutes"), between=(0, 1440), places=0, required=False)
    seconds = NumberField(label=_("Duration: seconds"), between=(0, 86400), required=False)
    laeq = level_field(_("LAeq (dB)"))
    lafmax = level_field(
        _("LAFmax (dB)"), required=False, help_text=_("The detailed method needs it for the total sound (8.2).")
    )
    photo = forms.FileField(
        label=_("Photo of the display"),
        required=False,
        widget=forms.FileInput({"accept": photos.ACCEPTED}),
        help_text=_("Only the restricted original shows it. Its location data is removed."),
    )
    remove_photo = forms.BooleanField(label=_("Remove the photo"), required=False)
    bands = SpectrumField(
        _("Third-octave levels"),
        REQUIRED_BANDS,
        required=False,
        help_text=_("The 24 levels from 50 Hz to 10 kHz, in a row or a column, with or without their frequencies."),
    )
    weighting = forms.ChoiceField(
        label=_("Weighting of these levels"), choices=[("Z", _("Z (none)")), ("A", "A")], initial="Z", required=False
    )

    unmarked: tuple[str, ...] = ("minutes", "seconds", "lafmax", "weighting")
    sections = {"bands": Section(_("Spectrum, for the detailed method"), folded=True)}

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        if isinstance(bands := self.fields["bands"], SpectrumField):
            bands.weighted = self["weighting"].data == "A"
        if not self.initial.pop("photo", None):
            del self.fields["remove_photo"]

    def objections(self) -> Iterator[Objection]:
        yield maximum_too_low("lafmax", "laeq")

    def clean_photo(self) -> bytes | None:
        upload = self.cleaned_data["photo"]
        return photos.redraw_upload(upload) if upload else None

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if "minutes" in values and "seconds" in values:
            values["seconds"] = 60 * (values.pop("minutes") or 0) + (values["seconds"] or 0)
            if not DURATIONS[0] <= values["seconds"] <= DURATIONS[1]:
                self.add_error("minutes", BAD_DURATION)
        if "bands" in values:
            values["bands"] = dict(values["bands"])
        if values.pop("weighting", "") == "A" and "bands" in values:
            values["bands"] = {band: level - A_WEIGHTING[band] for band, level in values["bands"].items()}
            if max(values["bands"].values(), default=0) > LOUDEST_READING:
                self.add_error("bands", NOT_A_WEIGHTED)
        return values


class OctavesForm(TypedForm):
    """A typed reading in a room that is judged by the NC curves, which needs bands and no LAeq."""

    laeq = level_field(_("LAeq (dB)"), required=False)
    lafmax = level_field(_("LAFmax (dB)"), required=False)
    bands = SpectrumField(
        _("Octave levels"),
        REQUIRED_BANDS,
        OCTAVES,
        help_text=_("The 8 octaves from 63 Hz to 8 kHz, or the 24 third octaves from 50 Hz to 10 kHz."),
    )

    unmarked = ("minutes", "seconds", "weighting")
    sections = {}

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        if "bands" in values and not values["bands"].keys() >= set(REQUIRED_BANDS):
            values["bands"] = {band: values["bands"][band] for band in OCTAVES}
        return values


class RecordingForm(Form):
    """Takes a meter's files whose stretches will be marked afterwards."""

    uploads = FilesField(
        label=_("The meter's files"),
        help_text=_(
            "A log as the meter saved it, a spreadsheet or a WAV. Choose a log and its spectrum file together."
        ),
    )


class FilesForm(RecordingForm, ReadingForm):
    """Takes a meter's files, or one stretch of them, as a reading."""

    since = time_field(_("From"), seconds=True)
    until = time_field(_("Until"), seconds=True)

    sections = {
        "since": Section(
            _("Use only a stretch of the file"),
            folded=True,
            help=_("By the meter's clock. You can also mark stretches and intrusive sounds afterwards, on the chart."),
        )
    }


class ClockForm(Form):
    started_at = MomentField(label=_("When this reading really started"), seconds=True)
