"""Turns a typed text into what may be sought: a position, or some words of a street with a number and a place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from noiseapp.base.core.geometry import BRAZIL, Position
from noiseapp.lib import addresses
from noiseapp.registers.streets.gazetteer import names
from noiseapp.registers.streets.gazetteer.likeness import COMMON, slips

LONGEST_TEXT = 300
_MOST_WORDS, _MOST_HINTS = 12, 8
_DEGREES = r"([-+]?[0-9]{1,2}[.,][0-9]{2,})°?"
_PASTED = re.compile(rf"[(\[]?\s*{_DEGREES}(?:\s*[,;/]\s*|\s+){_DEGREES}\s*[)\]]?")
_SPACED_CEP = re.compile(r"^\s*([0-9]{5}) (?=[0-9]{3}\b)")


class Query(NamedTuple):
    kind: str
    words: tuple[str, ...]
    #: As it is shown, with its letter. Empty if none was typed.
    number: str = ""
    house: int = 0
    #: The sounds of the words that may name a neighbourhood.
    hints: tuple[str, ...] = ()
    cep: str = ""
    #: Whether the name, and its last word, may still go on.
    unfinished: bool = False
    #: Whether this reading counts only if a street is named just so.
    literal: bool = False
    #: Whether the hints were cut off the name, and so must prove to be the street's neighbourhood.
    cut: bool = False


def pasted_position(text: str) -> Position | None:
    """Return the position in Brazil that a text such as `-25.43, -49.27` or `-25,43; -49,27` gives, if it is one."""
    if len(text) <= LONGEST_TEXT and (found := _PASTED.fullmatch(text.strip().replace("−", "-"))):
        one, other = (float(each.replace(",", ".")) for each in found.groups())
        for lat, lon in ((one, other), (other, one)):
            if BRAZIL["lat"][0] <= lat <= BRAZIL["lat"][1] and BRAZIL["lon"][0] <= lon <= BRAZIL["lon"][1]:
                return Position(lat, lon)
    return None


def queries_of(text: str, neighbourhood: str = "", *, typing: bool) -> list[Query]:
    """Return the ways to read a text. A query with no words asks for its CEP."""
    first, *others = addresses.readings(_SPACED_CEP.sub(r"\1-", text))
    if not first.number and first.street and first.unit.isdigit():  # Rua das Flores, Centro, 120
        first = first._replace(number=first.unit, unit="")
    *between, last = first.unit.split() or [""]
    if first.house and between and last.isdigit():  # Rua 24 Horas 55
        others.append(first._replace(street=" ".join((first.street, first.number, *between)), number=last, unit=""))
    query = _query(first, neighbourhood)
    queries = [query, *(_query(each, neighbourhood)._replace(literal=True) for each in others)]
    if not query.kind and len(query.words) > 1 and (kind := _misspelt_kind(query.words[0])):
        queries.append(query._replace(kind=kind, words=query.words[1:]))
    if typing and not query.number:
        queries = [each._replace(unfinished=True) for each in queries]
        if not (first.unit or first.neighbourhood or first.cep):
            queries += _half_typed(text, query)
    return [each for each in dict.fromkeys(queries) if len(each.words) <= _MOST_WORDS and (each.words or each.cep)]


def _query(address: addresses.Address, neighbourhood: str) -> Query:
    hints = names.place_sounds(f"{neighbourhood} {address.neighbourhood}") if neighbourhood else ()
    hints = hints or tuple(map(names.sound, names.spelt_out((address.neighbourhood or address.unit).split())))
    house = address.house if address.house and address.house <= names.HIGHEST_NUMBER else 0
    words = names.spelt_out(address.street.split())
    return Query(address.kind, words, address.number.upper() if house else "", house, hints[:_MOST_HINTS], address.cep)


def _misspelt_kind(word: str) -> str:
    if names.sound(word) in COMMON or len(word) < 2:
        return ""
    kinds = ("rua", "avenida", "alameda", "travessa", "praca", "rodovia", "estrada")
    return next((kind for kind in kinds if slips(word, kind) == 1), "")


def _half_typed(text: str, whole: Query) -> Iterator[Query]:
    """Yield the readings in which the last word is only a start: `mal` of Malta, or `d` of `de`."""
    before, letters = addresses.unfinished(text)
    if not letters or (whole.words[-1:] == (letters,) and len(letters) > 1) or letters == whole.kind:
        return
    start = addresses.read(before)
    words = tuple(each for each in names.spelt_out(start.street.split()) if each != "e")
    yield Query(start.kind, (*words, letters), unfinished=True)
    if words and letters in ("d", "e", "n"):
        yield Query(start.kind, words, unfinished=True)


def with_place_cut_off(query: Query, city: str, state: str) -> Iterator[Query]:
    """Yield the readings in which the last words are a neighbourhood or the city, typed with no comma."""
    sounds = tuple(map(names.sound, query.words))
    for town in map(names.place_sounds, (f"{city} {state}", city)):
        if town and sounds[-len(town) :] == town:
            sounds = sounds[: -len(town)]
            break
    for end in range(min(len(sounds), len(query.words) - 1), max(0, len(sounds) - _MOST_HINTS), -1):
        rest = [each for each in sounds[end:] if each != names.sound("bairro")]
        yield query._replace(words=query.words[:end], hints=tuple(rest), unfinished=False, literal=True, cut=True)
