"""The forms of a point: outdoors, outside a façade or in a room, and what may be added to it later."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from noiseapp.base.forms.common import Form, PositionForm, Section
from noiseapp.base.forms.fields import NumberField, YesNoField, level_field, paragraph, radios, whole_field
from noiseapp.base.forms.objections import Objection, below, empty, given
from noiseapp.fieldwork.inspections.models import Placement, Setting, Transmission
from noiseapp.registers.zoning.models import AreaType

_POSITION = Section(_("Position"), help=_("It gives the zone, and with it the limit."))
_MEASURED_HERE = _("The pin is where I measured")
_OFF_THE_MAP = Section(_("If the map does not settle the type of area"), folded=True)


class PlaceForm(PositionForm):
    """The fields that every kind of point has."""

    description = forms.CharField(label=_("Address or description of the point"), max_length=200)
    position_error = NumberField(
        label=_("Position error (m)"),
        between=(0, 5000),
        required=False,
        help_text=_("Your phone gives it. If another type of area lies that near, you will be asked to choose."),
    )
    area_type = forms.ChoiceField(
        label=_("Type of area"), choices=[("", _("As the zoning map says")), *AreaType.choices], required=False
    )
    area_reason = paragraph(_("Why this type of area applies"))

    unmarked: tuple[str, ...] = ("placement_note", "area_type", "area_reason")
    address_box = "description"
    confirmation = _MEASURED_HERE
    nearest_advice = _("It may be the home of whoever complained.")


class _OutsideForm(PlaceForm):
    height = NumberField(
        label=_("Height above the ground (m)"), between=(0.1, 300), help_text=_("Usually 1.2 to 1.5 m (7.5.1).")
    )
    wall_distance = NumberField(
        label=_("Distance from walls and other reflectors (m)"), between=(0, 1000), help_text=_("At least 2 m (7.5.1).")
    )
    placement_note = paragraph(_("Why the microphone had to stand there"))

    field_order = [
        *("setting", "description", "floor", "lat", "lon", "position_error"),
        *("height", "wall_distance", "placement_note"),
    ]
    sections = {
        "lat": _POSITION,
        "height": Section(_("Microphone")),
        "placement_note": Section(_("If these distances cannot be kept"), folded=True),
        "area_type": _OFF_THE_MAP,
    }


def setting_field() -> forms.Field:
    """Make the field that asks whether the microphone stands in a public place or at a home."""
    return radios(
        _("Where does the microphone stand?"),
        Setting.choices,
        help_text=_("If the spot could show who complained, choose the second. The public copy then omits it."),
    )


class GroundForm(_OutsideForm):
    setting = setting_field()


class FacadeForm(_OutsideForm):
    floor = whole_field(_("Floor"), 1, 100, help_text=_("On the ground floor, add an outdoor point instead (7.5.2)."))
    height = NumberField(label=_("Height above the ground (m)"), between=(2, 300))
    wall_distance = NumberField(
        label=_("Distance from the façade (m)"),
        between=(0, 20),
        help_text=_("At least 1 m (7.5.2). Hold the microphone still, on a rod or at arm's length."),
    )


class RoomForm(PlaceForm):
    description = forms.CharField(
        label=_("Address and room"),
        max_length=200,
        help_text=_("For sound that comes through the air, a point outside the façade is preferred (7.5)."),
    )
    transmission = radios(
        _("How does the sound get in?"),
        Transmission.choices,
        help_text=_(
            "With open windows, the room's LAeq is converted to outdoors and compared with the limit (9.6.2). "
            "Otherwise close them and measure octave bands, which are judged by the NC curves (9.6.3)."
        ),
    )
    equipment_reason = paragraph(
        _("Why the source is not this building's own service equipment"),
        required=True,
        help_text=_("The standard does not apply to a building's lifts, pumps, plumbing and the like (clause 1)."),
    )
    area_m2 = NumberField(
        label=_("Floor area (m²)"),
        between=(1, 600),
        help_text=_("Up to 30 m² needs three microphone positions, and each further 30 m² or part of it one more."),
    )
    furnished = YesNoField(label=_("Is the room furnished?"))
    positions = paragraph(
        _("Where the microphone stood in the room"),
        help_text=_("Each position by its number, with its height and its distance from the nearest wall or window."),
    )
    positions_kept = YesNoField(
        label=_("Do the positions keep the distances of 7.5.3?"),
        required=False,
        empty_value=None,
        help_text=_("0.7 m apart, 0.5 m from walls, ceiling and floor, and 1 m from windows, doors and vents."),
    )
    placement_note = paragraph(_("If not, why the microphone had to stand there"))
    reverberation_time = NumberField(label=_("Reverberation time (s)"), between=(0.1, 10), required=False)
    reverberation_index = NumberField(
        label=_("Or k from the tables of ISO 10052 (dB)"), between=(-5, 15), required=False
    )
    reverberation_basis = forms.CharField(
        label=_("The table's entry for this room"),
        max_length=200,
        required=False,
        help_text=_("The type of room and its volume. The report states it."),
    )
    facade_difference = NumberField(
        label=_("Measured difference across the façade (dB)"),
        between=(0, 40),
        required=False,
        help_text=_("It replaces the usual 10 dB (9.6.2, note 3)."),
    )

    # The report needs the positions, but they may be described after measuring.
    unmarked = (
        *(*PlaceForm.unmarked, "positions", "positions_kept"),
        *("reverberation_time", "reverberation_index", "reverberation_basis"),
    )
    field_order = [
        *("description", "transmission", "equipment_reason", "area_m2", "furnished"),
        *("positions", "positions_kept", "placement_note"),
        *("reverberation_time", "reverberation_index", "reverberation_basis", "facade_difference"),
        *("lat", "lon", "position_error"),
    ]
    sections = {
        "area_m2": Section(_("The room")),
        "positions": Section(_("Microphone")),
        "reverberation_time": Section(_("For the detailed method, with open windows"), folded=True),
        "lat": _POSITION,
        "area_type": _OFF_THE_MAP,
    }

    def objections(self) -> Iterator[Objection]:
        yield from super().objections()
        k, basis = "reverberation_index", "reverberation_basis"
        yield Objection(basis, _("Say which entry of the table gives this k."), (given(k), empty(basis)))
        message = _("Give the measured time or the table's k, and not both.")
        yield Objection(k, message, (given(k), given("reverberation_time")))


FORMS: dict[str, type[PlaceForm]] = {
    Placement.GROUND: GroundForm,
    Placement.FACADE: FacadeForm,
    Placement.ROOM: RoomForm,
}


class _AllOrNothing(Form):
    """A form that is filled in whole or left empty. Emptying every field removes what it recorded."""

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.unmarked = tuple(self.fields)
        for field in self.fields.values():
            field.required = False

    def objections(self) -> Iterator[Objection]:
        yield from super().objections()
        typed = [name for name, field in self.base_fields.items() if not isinstance(field, forms.BooleanField)]
        for name in typed:
            yield Objection(
                name, _("Fill in every field, or empty them all to remove this."), (given(*typed), empty(name))
            )


def maximum_too_low(lafmax: str, laeq: str) -> Objection:
    """Return the objection to an LAFmax below its LAeq. `lafmax` and `laeq` name the two fields."""
    return Objection(lafmax, _("LAFmax cannot be below LAeq. Check that they are not swapped."), (below(lafmax, laeq),))


class ImpulseForm(_AllOrNothing):
    impulse_lafmax = level_field(_("LAFmax (dB)"))
    impulse_laeq = level_field(_("LAeq over the same time (dB)"))
    impulse_seconds = NumberField(label=_("Integration time (s)"), between=(0.1, 86400))
    impulse_reason = paragraph(_("Why this time was chosen"), help_text=_("It should hold two impulses or more."))
    from_source = forms.BooleanField(label=_("These impulses come from the source being inspected"))

    def objections(self) -> Iterator[Objection]:
        yield from super().objections()
        message = _("Confirm this. A passing vehicle must not add 5 dB to the source.")
        yield Objection("from_source", message, (given("impulse_lafmax"), empty("from_source")))
        yield maximum_too_low("impulse_lafmax", "impulse_laeq")

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        values.pop("from_source", None)
        return values


class LouderResidualForm(_AllOrNothing):
    louder_residual_reason = paragraph(
        _("Why the residual sound is louder than the total"),
        required=True,
        help_text=_("Like traffic that grew after the source stopped. The restricted original prints this."),
    )


class ElsewhereForm(_AllOrNothing, PositionForm):
    """Says where the residual sound was measured, if the source could not be stopped (9.2.2)."""

    residual_place = forms.CharField(label=_("Where the residual was measured"), max_length=200)
    residual_height = NumberField(label=_("Height above the ground (m)"), between=(0.1, 300))
    residual_reason = paragraph(_("Why the source could not be stopped, and why that place sounds alike"))

    address_box = "residual_place"
    confirmation = _MEASURED_HERE
    near_label = _("The point")
    field_order = ["residual_place", "residual_height", "residual_reason"]
    sections = {"lat": Section(_("Position"))}

    def clean(self) -> dict[str, Any]:
        """Give the position the names of the point's fields, so that it cannot replace the point's own."""
        values = super().clean()
        values["residual_lat"], values["residual_lon"] = values.pop("lat", None), values.pop("lon", None)
        return values
