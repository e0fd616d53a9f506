"""The parts of a draft. Each is a form that the API uses too, so that there is one set of rules."""

from collections.abc import Callable
from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.base.accounts.models import User
from noiseapp.base.core.geometry import position_of
from noiseapp.cases.models import Case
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
from noiseapp.fieldwork.shifts.forms import QuietForm
from noiseapp.fieldwork.shifts.services import nothing_heard
from noiseapp.staff.notices import door
from noiseapp.staff.notices.forms import DoorForm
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
    #: Takes the locked case, the sender and the form's values, and returns a sentence that names nobody. It refuses
    #: with `ValidationError` or `PermissionDenied`.
    save: Callable[[Case, User, dict[str, Any]], str]


def _save_quiet(case: Case, by: User, values: dict[str, Any]) -> str:
    closing, where = values["close"] and case.assignee_id == by.pk, position_of(values["lat"], values["lon"])
    nothing_heard(case, by=by, at=values["at"], position=where, position_error=values["position_error"], close=closing)
    return ""


_TOTAL = _("With the source running. Leave out sounds that have nothing to do with it (9.2.1).")
_RESIDUAL = _("At the same point, with the source off (9.2.2).")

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
    "elsewhere": Step(_("Residual sound measured elsewhere"), ElsewhereForm),
    "impulses": Step(_("Impulsive sound"), ImpulseForm),
    "louder": Step(_("A residual louder than the total"), LouderResidualForm),
    "total": Step(_("Total sound"), TypedForm, _TOTAL),
    "residual": Step(_("Residual sound"), TypedForm, _RESIDUAL),
    "total-octaves": Step(_("Total sound"), OctavesForm, _TOTAL),
    "residual-octaves": Step(_("Residual sound"), OctavesForm, _RESIDUAL),
    "total-file": Step(_("Total sound, from a file"), FilesForm, _TOTAL),
    "residual-file": Step(_("Residual sound, from a file"), FilesForm, _RESIDUAL),
    "recording": Step(_("A recording to analyse later"), RecordingForm),
}
#: All parts, in the order in which they are saved. Phones store their names, so the names must not change.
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
    "quiet": OneOff(QuietForm, _save_quiet),
}
