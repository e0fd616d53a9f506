"""The base of forms that keep a position and no address."""

from typing import Any

from django import forms
from django.utils.translation import gettext, gettext_lazy as _

from noiseapp.base.forms.common import PositionForm, printable
from noiseapp.base.forms.looked_up import LookedUp
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.gazetteer import selectors
from noiseapp.registers.streets.suggestions import LONGEST_TEXT


class FindingForm(PositionForm):
    """A form with a box that finds its position, where the city has a street file. The box's text is not kept.

    An address that was typed and not chosen, as without JavaScript, is looked up when the form is sent.
    """

    address = forms.CharField(
        label=_("Find by address"),
        max_length=LONGEST_TEXT,
        required=False,
        help_text=_("Street and number, a CEP, or pasted coordinates."),
    )

    #: Tells the page's script that the box is there only to move the pin.
    only_finds = True
    _is_found = True

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        names = [name for name in self.fields if name != "address"]
        self.order_fields([*names[: names.index("lat")], "address"])
        self.sections = self.sections | {"address": self.sections["lat"]}
        if not packs.current():
            del self.fields["address"]
            return
        del self.sections["lat"]
        self.unmarked = (*self.unmarked, "address")
        if self._typed and not self._has_new_position:
            self._is_found = self._find()

    @property
    def _typed(self) -> str:
        return printable(self.data.get("address", "")[:LONGEST_TEXT])

    @property
    def _has_new_position(self) -> bool:
        """Whether the form was sent with a position other than the stored one, which a typed address would replace."""
        sent = [(name, self.data[name]) for name in ("lat", "lon") if self.data.get(name)]
        moved = any(self.fields[name].has_changed(self.initial.get(name), typed) for name, typed in sent)
        return moved or bool(self.lookup)

    @property
    def address_unused(self) -> bool:
        """Whether an address was typed beside coordinates, which count instead."""
        return bool(self._typed) and not (self.lookup or selectors.pasted_position(self._typed))

    def _has_left(self, found: LookedUp) -> bool:
        """Return whether another address was typed. A tick that is left from the earlier one does not hold it."""
        return bool(self._typed) and not found.is_named_in(self._typed)

    def _find(self) -> bool:
        """Put the position at what was typed. The box then holds the address found, which may be spelt otherwise."""
        if pasted := selectors.pasted_position(self._typed):
            self.put_position(LookedUp(*pasted), by_a_person=True)
        elif found := selectors.locate(self._typed, ""):
            self.put_position(LookedUp(found.lat, found.lon, found.address, found.precision))
            self.data["address"] = found.address  # type: ignore[index]
        else:
            return False
        return True

    def clean_address(self) -> str:
        """Refuse an address that gave no position, and name those that are like it."""
        if self._is_found:
            return ""
        alike = [", ".join(filter(None, (each.address, each.neighbourhood))) for each in selectors.lookup(self._typed)]
        words = [
            gettext("This address was not found for certain. Correct it, or empty this box and give the position.")
        ]
        if alike:
            words.append(gettext("These are like it: %(addresses)s.") % {"addresses": "; ".join(alike[:3])})
        raise forms.ValidationError(" ".join(words))

    def clean(self) -> dict[str, Any]:
        values = super().clean()
        values.pop("address", None)
        return values
