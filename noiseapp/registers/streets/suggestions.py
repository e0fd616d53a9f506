"""What an address box offers for a text: the addresses like it, each with what else was typed, such as a flat."""

import re
from typing import NamedTuple

from noiseapp.base.core.models import City
from noiseapp.lib import addresses
from noiseapp.lib.addresses import Address
from noiseapp.registers.streets.gazetteer import selectors
from noiseapp.registers.streets.records import Found

#: That of every address box.
LONGEST_TEXT = 200
#: As many as fit above a phone's keyboard.
MOST_OFFERED = 5
#: The precision of a pasted position, which is a person's own and is not looked up.
PASTED = "pasted"

_BETWEEN_PARTS = re.compile(r"[,;]|\s[-–/]\s")
_CEP = re.compile(r"(?i)(?:\bcep\W*)?\b\d{2}\.?\d{3}-?\d{3}\b")


class Suggestion(NamedTuple):
    street: str
    number: str
    #: What was typed besides the address, to be kept after it.
    rest: str
    neighbourhood: str
    lat: float
    lon: float
    precision: str


def suggest(text: str) -> list[Suggestion]:
    """Return what to offer for a text. A pasted position is offered as it is, under its nearest address if any."""
    if pasted := selectors.pasted_position(text):
        near = selectors.nearest(pasted)
        street, number, neighbourhood = near[:3] if near else ("", "", "")
        return [Suggestion(street, number, "", neighbourhood, *pasted, PASTED)]
    found = selectors.lookup(text, limit=MOST_OFFERED)
    readings = addresses.readings(text)
    meant = [_reading_of(each, readings) for each in found]
    others = {typed: _other_parts(text, typed) for typed in set(meant)}
    places = _words_of_city() if any(others.values()) else []
    return [_completed(each, typed, others[typed], places) for each, typed in zip(found, meant, strict=True)]


def _reading_of(found: Found, readings: list[Address]) -> Address:
    """Return the reading that led to an address: the 3 of `Rua Projetada 3` is a house's, or else the street's."""
    first = readings[0]
    names_street = first.number != found.number and first.number in addresses.words(found.street)
    return readings[-1] if names_street else first


def _other_parts(text: str, typed: Address) -> list[str]:
    """Return the parts of a text, as they were typed, that lie before its street and after its number."""

    def holds_address(piece: str) -> bool:
        whole = (typed.kind, typed.street)
        return any(
            (each.kind, each.street) == whole and (typed.house is None or each.number == typed.number)
            for each in addresses.readings(piece)
        )

    if not typed.street:
        return [typed.unit] if typed.unit else []
    text = _CEP.sub(",", text)
    end = next((word.end() for word in re.finditer(r"\w+", text) if holds_address(text[: word.end()])), len(text))
    starts = [each.end() for each in _BETWEEN_PARTS.finditer(text, 0, end) if holds_address(text[each.end() : end])]
    others = f"{text[: max(starts, default=0)]},{text[end:]}"
    return [part for each in _BETWEEN_PARTS.split(others) if (part := each.strip(" -–/."))]


def _words_of_city() -> list[str]:
    city = City.current()
    return addresses.words(f"bairro {city.name} {city.state} Brasil")


def _completed(found: Found, typed: Address, others: list[str], places: list[str]) -> Suggestion:
    """Return a found address with the number and the other parts that were typed, so that choosing it loses none.

    A part that only names the neighbourhood or the city, or begins to, is left out.
    """
    known = [*places, *addresses.words(found.neighbourhood)]

    def is_known(word: str) -> bool:
        return word in known or (len(word) > 2 and any(each.startswith(word) for each in known))

    rest = [part for part in others if not all(map(is_known, addresses.words(part)))]
    as_typed = typed.house is not None and found.number in ("", str(typed.house))
    number = typed.number.upper() if as_typed else found.number
    position = round(found.lat, 6), round(found.lon, 6)
    return Suggestion(found.street, number, ", ".join(rest), found.neighbourhood, *position, found.precision)
