"""What a complaint asks, on the website and on the telephone."""

import secrets

from django import forms
from django.core.validators import RegexValidator
from django.utils.translation import gettext_lazy as _

from complaints.models import Frequency, TimeOfDay
from noiseapp.base.core.choices import NoiseKind
from noiseapp.base.forms.common import Lookups, PositionForm, Section
from noiseapp.base.forms.fields import paragraph, radios

validate_phone = RegexValidator(r"^(\D*\d){8,15}\D*$", _("Type the number with its area code."))


class ComplaintForm(PositionForm):
    nonce = forms.CharField(
        widget=forms.HiddenInput, required=False, max_length=64, initial=lambda: secrets.token_urlsafe(16)
    )
    kind = radios(_("What kind of noise is it?"), NoiseKind.choices)
    address = forms.CharField(
        label=_("Address of the noise"),
        max_length=200,
        help_text=_("Street and number of the place that makes the noise, not your own."),
        error_messages={"required": _("Give the street and number. If the place has none, say how to find it.")},
    )
    neighbourhood = forms.CharField(label=_("Neighbourhood"), max_length=80, required=False)
    place_name = forms.CharField(label=_("Name of the place"), max_length=120, required=False)
    times = forms.MultipleChoiceField(
        label=_("At what times?"), choices=TimeOfDay.choices, widget=forms.CheckboxSelectMultiple
    )
    frequency = radios(_("How often?"), Frequency.choices)
    description = paragraph(_("Anything else that would help the inspector"))
    name = forms.CharField(
        label=_("Your name"), max_length=120, required=False, widget=forms.TextInput({"autocomplete": "name"})
    )
    phone = forms.CharField(
        label=_("Telephone"),
        max_length=30,
        required=False,
        widget=forms.TelInput({"autocomplete": "tel"}),
        validators=[validate_phone],
    )
    email = forms.EmailField(
        label=_("E-mail"), max_length=254, required=False, widget=forms.EmailInput({"autocomplete": "email"})
    )

    position_required = False
    # A complaint's position is always a person's pin. Its site is placed from the address.
    lookups = Lookups.DROP
    nearest_advice = _("Use it only if the noise is made there. Do not give the address of whoever is complaining.")
    field_order = ["kind", "address", "neighbourhood", "place_name", "lat", "lon"]
    sections = {
        "kind": Section(_("The noise")),
        "address": Section(_("Where it comes from")),
        "lat": Section(_("Put a pin on the map"), folded=True),
        "times": Section(_("When it happens")),
        "name": Section(
            _("Your contact, if you wish"),
            help=_(
                "You can stay anonymous. Only the staff who handle the case can see your contact, "
                "and each look is logged. It is never shown to the person you complain of."
            ),
        ),
    }
