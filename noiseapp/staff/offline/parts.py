"""The parts of a draft. Each is a form of the online visit, so that there is one set of rules."""

from typing import Any, NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.inspections.forms.photos import PhotoForm
from noiseapp.inspections.forms.points import FORMS, ElsewhereForm, ImpulseForm
from noiseapp.inspections.forms.readings import FilesForm, OctavesForm, RecordingForm, TypedForm
from noiseapp.inspections.forms.visit import FinalCheckForm, InstrumentsForm, SourceForm, WeatherForm
from noiseapp.inspections.models import Placement
from noiseapp.shifts.forms import QuietForm
from noiseapp.staff.sites.register import SITE_ADVICE, SiteForm


class Part(NamedTuple):
    title: Any
    form: type[forms.Form]
    intro: Any = ""


_TOTAL = _("With the source running. Leave out sounds that have nothing to do with it (9.2.1).")
_RESIDUAL = _("At the same point, with the source off (9.2.2).")

STEPS = {
    "site": Part(_("Site"), SiteForm, SITE_ADVICE),
    "instruments": Part(_("Instruments and adjustment"), InstrumentsForm),
    "weather": Part(_("Weather"), WeatherForm),
    "source": Part(_("Source and method"), SourceForm),
    "check": Part(_("Final check"), FinalCheckForm, _("A drift over 0.5 dB spoils the visit. Then measure again.")),
}
POINTS = {each.value: Part(each.label, FORMS[each]) for each in Placement}
#: A reading's part is its sound and, after a hyphen, how it was taken.
AT_POINTS = {
    "elsewhere": Part(_("Residual sound measured elsewhere"), ElsewhereForm),
    "impulses": Part(_("Impulsive sound"), ImpulseForm),
    "total": Part(_("Total sound"), TypedForm, _TOTAL),
    "residual": Part(_("Residual sound"), TypedForm, _RESIDUAL),
    "total-octaves": Part(_("Total sound"), OctavesForm, _TOTAL),
    "residual-octaves": Part(_("Residual sound"), OctavesForm, _RESIDUAL),
    "total-file": Part(_("Total sound, from a file"), FilesForm, _TOTAL),
    "residual-file": Part(_("Residual sound, from a file"), FilesForm, _RESIDUAL),
    "recording": Part(_("A recording to analyse later"), RecordingForm),
}
#: In the order in which they are saved. Their names are stored in phones: keep them.
PARTS = {
    **STEPS,
    **POINTS,
    **AT_POINTS,
    "photo": Part(_("Photo"), PhotoForm),
    "quiet": Part(_("Nothing heard"), QuietForm),
}
