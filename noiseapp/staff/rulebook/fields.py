"""Fields that several of the rulebook's forms have."""

from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.core.fields import DayField
from noiseapp.core.vocabulary import NoiseKind
from noiseapp.places.models import Site


def ticks(label: Any, choices: Any, **options: Any) -> forms.MultipleChoiceField:
    widget = forms.CheckboxSelectMultiple
    return forms.MultipleChoiceField(label=label, choices=choices, required=False, widget=widget, **options)


def clock(label: Any, **options: Any) -> forms.TimeField:
    widget = forms.TimeInput({"type": "time"}, "%H:%M")
    invalid = {"invalid": _("Type a time like 22:00. Midnight is 00:00.")}
    return forms.TimeField(label=label, input_formats=["%H:%M"], widget=widget, error_messages=invalid, **options)


def citation() -> forms.CharField:
    return forms.CharField(
        label=_("Legal citation"),
        max_length=200,
        help_text=_("The law and its article. Both copies of a report print it."),
        error_messages={"required": _("Cite the law and its article: reports print it.")},
    )


def source_kinds() -> forms.MultipleChoiceField:
    return ticks(_("Kinds of source"), NoiseKind.choices, help_text=_("With none ticked, it covers them all."))


def valid_from() -> DayField:
    return DayField(label=_("First day in force"))


def valid_until(*, required: bool = False) -> DayField:
    return DayField(label=_("Last day in force"), required=required)


class SiteField(forms.ModelChoiceField):
    def label_from_instance(self, obj: Any) -> str:
        site: Site = obj
        return " · ".join(filter(None, (site.name, site.address)))
