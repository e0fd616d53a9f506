"""What all forms share: one look, clean text, and a position picked on a map."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from django import forms
from django.core.exceptions import ValidationError
from django.forms.renderers import TemplatesSetting
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.geometry import Position, check_position
from noiseapp.base.forms import stale_forms
from noiseapp.base.forms.fields import NumberField
from noiseapp.base.forms.looked_up import UNCONFIRMED, LookedUp, LookedUpField, Lookups as Lookups
from noiseapp.base.forms.objections import Objection, empty, given

# XML cannot hold these, and direction overrides would let text disguise what stands beside it.
_UNPRINTABLE = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\x7f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


class Renderer(TemplatesSetting):
    form_template_name = "forms/form.html"
    field_template_name = "forms/field.html"


def printable(text: str) -> str:
    """Return a text as it is stored: without control characters, and with accents composed so that words match."""
    return unicodedata.normalize("NFC", _UNPRINTABLE.sub(" ", text)).strip()


class Section(NamedTuple):
    """A heading over some fields. A folded one stays shut until it holds an answer or an error."""

    title: Any = ""
    folded: bool = False
    help: Any = ""


class Form(forms.Form):
    """A form with sections, whose texts are cleaned by `printable`."""

    #: Each section, by the name of its first field.
    sections: dict[str, Section] = {}
    #: Fields that other answers can make necessary, and so are not labelled as optional.
    unmarked: tuple[str, ...] = ()
    #: The name of the field that suggests addresses, where the form has it.
    address_box = "address"
    #: False where the form is drawn with no database, or shown with no network.
    suggests = True

    def objections(self) -> Iterator[Objection]:
        """Yield the rules between the fields. A field is blamed once, by the first that holds."""
        yield from ()

    def clean(self) -> dict[str, Any]:
        for name, value in list(self.cleaned_data.items()):
            if isinstance(value, str) and not isinstance(self.fields[name].widget, forms.PasswordInput):
                self._keep_printable(name, value)
        for each in self.objections():
            if each.field not in self.errors and each.holds(self.cleaned_data):
                self.add_error(each.field, each.message)
        return self.cleaned_data

    def _keep_printable(self, name: str, typed: str) -> None:
        """Clean a text and validate it again.

        Cleaning can empty a text, and it lengthens the few letters that have no composed form.
        """
        field = self.fields[name]
        self.cleaned_data[name] = text = printable(typed)
        if field.required and not text:
            self.add_error(name, field.error_messages["required"])
        elif len(text) > len(typed):
            try:
                field.run_validators(text)
            except ValidationError as error:
                self.add_error(name, error)

    def require(self, name: str, message: Any) -> None:
        """Ask for an optional field that the other answers made necessary."""
        if name not in self.errors and self.cleaned_data.get(name) in (None, ""):
            self.add_error(name, message)


class PositionForm(Form):
    """A form with a latitude and a longitude, which can be picked on a map that opens at `near`.

    To open it on a stored position that was looked up, give it the initial value `approximate`.
    """

    lat = NumberField(label=_("Latitude"), between=(-85, 85), places=20)
    lon = NumberField(label=_("Longitude"), between=(-180, 180), places=20)

    position_required = True
    #: The map's label for the position `near`.
    near_label = _("Source")
    lookups = Lookups.CONFIRM
    #: What a person states by confirming a looked-up position.
    confirmation = _("I checked this position on the map, and it is right")
    #: What to think of before taking a pin's nearest address.
    nearest_advice: Any = ""

    def __init__(self, *args: Any, near: Position | None = None, **options: Any) -> None:
        super().__init__(*args, **options)
        self.near = near
        self.fields["lat"].required = self.fields["lon"].required = self.position_required
        self._add_lookup_fields()
        if self.data.get("looked_up") and not self.lookup and (newer := self._if_here(self["looked_up"].initial)):
            self.put_position(newer)  # `stale_forms` gave an old tab the stored position, and left the tab's lookup
        if self.is_bound and (found := self.lookup) and self._has_left(found):
            self.put_position(None)

    def _add_lookup_fields(self) -> None:
        """Add the fields that follow a looked-up position. They are not declared, so the API's bodies lack them."""
        names, initial = list(self.fields), self.initial
        self.fields["looked_up"] = field = LookedUpField()
        if initial.get("approximate") and initial.get("lat") is not None:
            field.initial = LookedUp(initial["lat"], initial["lon"], initial.get(self.address_box, "")).as_text()
        if self.lookups is Lookups.CONFIRM:
            self.fields["position_confirmed"] = forms.BooleanField(label=self.confirmation, required=False)
            self.order_fields([*names[: names.index("lon") + 1], "position_confirmed"])

    @property
    def lookup(self) -> LookedUp | None:
        """The lookup that gave the form's position, or None if a person gave it or there is none."""
        return self._if_here(self["looked_up"].value())

    def _if_here(self, text: str | None) -> LookedUp | None:
        """Return the lookup in a text, if the form's position is the one that it gave."""
        found = LookedUp.from_text(text or "")
        with suppress(ValidationError):
            lat, lon = (self.fields[name].to_python(self[name].value()) for name in ("lat", "lon"))
            if found and lat is not None and lon is not None and found.is_at(lat, lon):
                return found
        return None

    def _has_left(self, found: LookedUp) -> bool:
        """Return whether the address was changed from the one that gave the position, which nobody vouches for."""
        return not (self.data.get("position_confirmed") or found.is_named_in(self.data.get(self.address_box, "")))

    def put_position(self, found: LookedUp | None, by_a_person: bool = False) -> None:
        """Replace the position that was sent with another, which is not yet confirmed, or with none."""
        self.data = data = self.data.copy()  # type: ignore[attr-defined]
        data["lat"], data["lon"] = (f"{found.lat:.6f}", f"{found.lon:.6f}") if found else ("", "")
        data["looked_up"] = found.as_text() if found and not by_a_person else ""
        data["position_confirmed"] = data["position_error"] = ""

    def _settle_lookup(self, values: dict[str, Any]) -> None:
        """Treat a looked-up position as `lookups` says, and take the fields that follow it out of the values."""
        values.pop("looked_up", None)
        confirmed, found = values.pop("position_confirmed", False), self.lookup
        if found and self.lookups is Lookups.DROP:
            values["lat"] = values["lon"] = None
        elif found and self.lookups is Lookups.CONFIRM and not confirmed:
            self.add_error("position_confirmed", UNCONFIRMED)

    def objections(self) -> Iterator[Objection]:
        yield from super().objections()
        for name in ("lat", "lon"):
            yield Objection(
                name, _("Give both latitude and longitude, or neither."), (given("lat", "lon"), empty(name))
            )

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        self._settle_lookup(values)
        try:
            check_position(values.get("lat"), values.get("lon"))
        except ValidationError as refusal:
            self.add_error(None, refusal)
        return values


def values_of(record: object, form: type[forms.Form]) -> dict[str, Any]:
    """Return a record's present values, to fill a form whose fields bear their names."""
    values = {name: getattr(record, name, None) for name in form.base_fields}
    return {name: value for name, value in values.items() if value not in (None, "")}


def add_refusal(form: forms.BaseForm, refusal: ValidationError) -> None:
    """Show a service's refusal on the form: beside each field that it blames, or else at the top."""
    for name, errors in refusal.update_error_dict({}).items():
        form.add_error(name if name in form.fields else None, errors)


def form_page(
    request: HttpRequest,
    form_class: type[forms.BaseForm],
    save: Callable[[dict[str, Any]], HttpResponse],
    template: str,
    context: dict[str, Any],
    **options: Any,
) -> HttpResponse:
    """Show a form, or save it. When the form or the service refuses, all that was typed comes back."""
    form = stale_forms.bind(request, form_class, **options)
    if form.is_valid():
        try:
            return save(dict(form.cleaned_data))
        except ValidationError as refusal:
            add_refusal(form, refusal)
    return render(request, template, {"form": form, **context})
