"""Turns a typed text into what may be sought: some words of a street with a number and a place."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from noiseapp.lib import addresses
from noiseapp.registers.streets.gazetteer import names
from noiseapp.registers.streets.gazetteer.likeness import COMMON, LONGEST_SHORTENING, slips

LONGEST_TEXT = 300
_MOST_WORDS, _MOST_HINTS = 12, 8
_SPACED_CEP = re.compile(r"^\s*([0-9]{5}) (?=[0-9]{3}\b)")
_THOUSANDS = re.compile(r"(?<=[^\W\d] [0-9])[, ](?=[0-9]{3}\b)")
_NUMBER_FIRST = re.compile(r"(?i)\s*([0-9]+)[ ,]+((?:r|rua|av|avenida|al|alameda)\b[^,]+)(.*)")
_LATER_KIND = re.compile(r"(?i)\s(?=(?:rua|av|avenida|alameda|travessa|pra[cç]a|rodovia|estrada)\b\.? \w)")
_BARE_NUMBER_FIRST = re.compile(r"\s*([0-9]{2,4})[ ,]+([^\W\d][^,]+)(.*)")
_FIRST_WORD = re.compile(r"\s*([^\W\d]+)[. ]+")
_KINDS = ("rua", "avenida", "alameda", "travessa", "praca", "rodovia", "estrada", "largo", "acesso", "viaduto", "viela")
_JOINED_KIND = re.compile(r"(rua|avenida)([a-z]{3,})")
_BESIDE = re.compile(r"(?:na |em |ao )?(?:altura|perto|proxim[oa]|defronte|frente|lado)(?: ao?)? ([0-9]{1,6})")
#: A smaller number in letters is likelier to end a name, as that of Pio XII does.
_LEAST_SPELT_HOUSE = 40


class Query(NamedTuple):
    kind: str
    words: tuple[str, ...]
    #: As it is shown, with its letter. Empty if none was typed.
    number: str = ""
    #: The number to place. It may be only one that the place is said to be near.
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
    #: Whether words before the street were left out, which may be a bar's name or part of another street's.
    guess: bool = False


def queries_of(text: str, neighbourhood: str = "", *, typing: bool) -> list[Query]:
    """Return the ways to read a text. A query with no words asks for its CEP."""
    first, *others = addresses.readings(_SPACED_CEP.sub(r"\1-", text))
    others += _other_numbers(text, first)
    query = _query(first, neighbourhood)
    queries = [query, *(_query(each, neighbourhood)._replace(literal=True) for each in others)]
    if not query.kind and (start := _FIRST_WORD.match(text)) and (kind := _misspelt_kind(start[1])):
        mended = _query(addresses.read(f"{kind} {text[start.end() :]}"), neighbourhood)
        queries += [mended] * bool(mended.words)
    if not query.kind and query.words and (joined := _JOINED_KIND.fullmatch(query.words[0])):
        queries.append(query._replace(kind=joined[1], words=(joined[2], *query.words[1:])))
    if not query.kind and (later := _LATER_KIND.search(text)) and not _NUMBER_FIRST.match(text):
        after = _query(addresses.read(text[later.end() :]), neighbourhood)
        queries += [after._replace(guess=True)] * (after.house == query.house)
    if typing and not query.house:
        queries = [each._replace(unfinished=not each.house) for each in queries]
        if not (first.unit or first.neighbourhood or first.cep):
            queries += _half_typed(text, query)
    return [each for each in dict.fromkeys(queries) if len(each.words) <= _MOST_WORDS and (each.words or each.cep)]


def _other_numbers(text: str, first: addresses.Address) -> Iterator[addresses.Address]:
    """Yield the readings in which something else is the house's number."""
    *between, last = first.unit.split() or [""]
    if first.house and between and last.isdigit():  # Rua 24 Horas 55
        yield first._replace(street=" ".join((first.street, first.number, *between)), number=last, unit="")
    if not first.house and between[:1] == ["km"] and len(between) == 2 and last.isdigit():  # Estrada Velha km 10, 55
        yield first._replace(street=" ".join((first.street, *between)), number=last, unit="")
    name, _space, last = first.street.rpartition(" ")
    if first.house and last.isdigit() and _THOUSANDS.search(text):  # Avenida Brasil 1,200
        yield addresses.read(_THOUSANDS.sub("", text))
    if not first.number and name and last.isdigit() and len(last) < 5 and int(last) >= _LEAST_SPELT_HOUSE:
        yield first._replace(street=name, number=last)  # Rua Bahia cento e vinte
    turned = _NUMBER_FIRST.fullmatch(text)  # 120 Rua Bahia
    if not first.number and (bare := _BARE_NUMBER_FIRST.fullmatch(text)) and int(bare[1]) >= _LEAST_SPELT_HOUSE:
        turned = bare
    if turned:
        yield addresses.read(turned.expand(r"\2, \1\3"))


def _query(address: addresses.Address, neighbourhood: str) -> Query:
    hints = names.place_sounds(f"{neighbourhood} {address.neighbourhood}") if neighbourhood else ()
    hints = hints or tuple(map(names.sound, names.spelt_out((address.neighbourhood or address.unit).split())))
    house = address.house if address.house and address.house <= names.HIGHEST_NUMBER else 0
    words = names.spelt_out(address.street.split())
    number = address.number.upper() if house else ""
    if not house and (beside := _BESIDE.fullmatch(address.unit)):
        house = int(beside[1])
    return Query(address.kind, words, number, house, hints[:_MOST_HINTS], address.cep)


def _misspelt_kind(typed: str) -> str:
    word = "".join(addresses.plain(typed))
    if names.sound(word) in COMMON or len(word) < 2:
        return ""
    return next((kind for kind in _KINDS if slips(word, kind) == 1), "")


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


def without_garbled_word(query: Query) -> Iterator[Query]:
    """Yield the guesses that the first or last word is a mistyped title, abbreviation or `de`, as in `dz Faivre`."""
    for word, rest in ((query.words[0], query.words[1:]), (query.words[-1], query.words[:-1])):
        garbled = len(word) <= LONGEST_SHORTENING or any(slips(word, each) < 3 for each in names.TITLES)
        if garbled and not (names.sound(word) in COMMON or names.is_numeral(word) or names.is_label(rest)):
            yield query._replace(words=rest, guess=True)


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
