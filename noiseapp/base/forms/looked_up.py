"""How a form knows that its position came from an address, and not from a person.

The form carries the position that was looked up. Its own position counts as looked up only while the two are equal, so
a tap, GPS or typing ends that with no script's help. A program or an older draft sends none, and is taken at its word.
"""

import json
import re
from enum import Enum, auto
from typing import NamedTuple

from django import forms
from django.utils.translation import gettext_lazy as _

#: A form shows six decimal places.
SAME_DEGREES = 1e-6
UNCONFIRMED = _("The position was looked up from the address. Tick this if it is right, or else correct it.")


class Lookups(Enum):
    """What a form does with a looked-up position."""

    #: It refuses the position until someone confirms it.
    CONFIRM = auto()
    #: It leaves the position out of its values.
    DROP = auto()
    #: It takes the position, as it saves nothing.
    ACCEPT = auto()


class LookedUp(NamedTuple):
    lat: float
    lon: float
    #: The address that gave the position.
    address: str = ""
    #: "number", "interpolated" or "street", where that is known.
    precision: str = ""

    def as_text(self) -> str:
        return json.dumps(self._asdict(), ensure_ascii=False)

    @classmethod
    def from_text(cls, text: str) -> "LookedUp | None":
        try:
            sent = json.loads(text, parse_constant=int)  # which refuses NaN
            return cls(float(sent["lat"]), float(sent["lon"]), str(sent["address"]), str(sent["precision"]))
        except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
            return None

    def is_at(self, lat: float, lon: float) -> bool:
        return abs(lat - self.lat) < SAME_DEGREES and abs(lon - self.lon) < SAME_DEGREES

    def is_named_in(self, text: str) -> bool:
        """Return whether a text still holds the address. A unit may follow it, but no digit that changes its number."""
        _before, held, after = text.partition(self.address) if self.address else ("", "any", "")
        return bool(held) and not re.match(r"\.?\d" if self.address[-1:].isdigit() else r"\w|\W*\d", after)


class _KeptInput(forms.TextInput):
    """A hidden value that comes back with the visible ones after Back, which an input of type `hidden` does not."""

    is_hidden = True

    def __init__(self) -> None:
        super().__init__({"hidden": True})


class LookedUpField(forms.Field):
    def __init__(self) -> None:
        super().__init__(widget=_KeptInput, required=False)

    def prepare_value(self, value: str | None) -> str:
        """Give the page's script only what it can read."""
        found = LookedUp.from_text(value or "")
        return found.as_text() if found else ""
