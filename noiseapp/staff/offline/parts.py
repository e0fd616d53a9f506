"""The parts of a draft. Each is a form that the API uses too, so that there is one set of rules."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django import forms
from django.db.models import Model
from django.utils.translation import gettext_lazy as _

from noiseapp.fieldwork.inspections.forms.points import FORMS, ElsewhereForm, ImpulseForm, LouderResidualForm
from noiseapp.fieldwork.inspections.forms.readings import FilesForm, OctavesForm, RecordingForm, TypedForm
from noiseapp.fieldwork.inspections.forms.visit import (
    FinalCheckForm,
    InstrumentsForm,
    PhotoForm,
    SourceForm,
    WeatherForm,
)
from noiseapp.fieldwork.inspections.models import Placement
from noiseapp.fieldwork.offline.drafts import Entry
from noiseapp.fieldwork.shifts.forms import QuietForm
from noiseapp.fieldwork.shifts.services import undo
from noiseapp.staff.notices import door
from noiseapp.staff.notices.forms import DoorForm
from noiseapp.staff.shifts import quiet
from noiseapp.staff.sites.forms import SiteForm
from noiseapp.staff.sites.views import SITE_ADVICE


class Step(NamedTuple):
    """One form of a visit."""

    title: Any
    form: type[forms.Form]
    intro: Any = ""


class OneOff(NamedTuple):
    """A record of a case that is a draft of one entry, and makes no inspection."""

    form: type[forms.Form]
    #: Takes the ticket's own case (also if it has been joined to another), the form's values and `by`. Returns the
    #: record, and a sentence that names nobody. It refuses with `ValidationError` or `PermissionDenied`.
    save: Callable[..., tuple[Model, str]]
    #: Takes the record and `by`, when the entry is removed.
    undo: Callable[..., None] | None = None


_TOTAL = _("With the source running. Leave out sounds that have nothing to do with it (9.2.1).")
_RESIDUAL = _("At the same point, with the source off (9.2.2).")
_ELSEWHERE = _("Only where the source cannot be stopped (9.2.2). Its time is that of its readings.")
_IMPULSES = _("Measure over a time when the source's impulses sound (9.3).")

STEPS = {
    "site": Step(_("Site"), SiteForm, SITE_ADVICE),
    "instruments": Step(_("Instruments and adjustment"), InstrumentsForm),
    "weather": Step(_("Weather"), WeatherForm),
    "source": Step(_("Source and method"), SourceForm),
    "check": Step(_("Final check"), FinalCheckForm, _("A drift over 0.5 dB spoils the visit. Then measure again.")),
}
POINTS = {each.value: Step(each.label, FORMS[each]) for each in Placement}
#: A reading's part is its sound and, after a hyphen, how it was taken.
AT_POINTS = {
    "elsewhere": Step(_("Residual sound measured elsewhere"), ElsewhereForm, _ELSEWHERE),
    "impulses": Step(_("Impulsive sound"), ImpulseForm, _IMPULSES),
    "louder": Step(_("A residual louder than the total"), LouderResidualForm),
    "total": Step(_("Total sound"), TypedForm, _TOTAL),
    "residual": Step(_("Residual sound"), TypedForm, _RESIDUAL),
    "total-octaves": Step(_("Total sound"), OctavesForm, _TOTAL),
    "residual-octaves": Step(_("Residual sound"), OctavesForm, _RESIDUAL),
    "total-file": Step(_("Total sound, from a file"), FilesForm, _TOTAL),
    "residual-file": Step(_("Residual sound, from a file"), FilesForm, _RESIDUAL),
    "recording": Step(_("A recording to analyse later"), RecordingForm),
}
#: All parts that the measuring screen has a form for. Phones store their names, so the names must not change.
PARTS = {
    **STEPS,
    **POINTS,
    **AT_POINTS,
    "photo": Step(_("Photo"), PhotoForm),
    "quiet": Step(_("Nothing heard"), QuietForm),
}
#: A reading that came from a file. It has no form, and can only be swapped or removed.
MARKED = ("total-marked", "residual-marked")
ONE_OFFS = {
    "service": OneOff(DoorForm, door.save),
    "quiet": OneOff(QuietForm, quiet.save, undo),
}
#: The parts that are fields of their point.
EXTRAS = ("elsewhere", "impulses", "louder")
UPLOADS = ("total-file", "residual-file", "recording")


def in_saving_order(entries: list[Entry]) -> list[Entry]:
    """Sort entries so that each follows those that it may depend on, and otherwise keep the order they were made in.

    Removals make room, an adjustment may clear the weather and the final check, and a reading needs its point.
    """
    places = {name: place for place, name in enumerate(STEPS)}
    places |= dict.fromkeys((*POINTS, *MARKED), len(STEPS))
    return sorted(entries, key=lambda each: (not each.removed, places.get(each.part, len(places))))
