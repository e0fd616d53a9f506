"""Tells when two addresses, streets, units or neighbourhoods may be one."""

import re
from functools import lru_cache
from typing import NamedTuple

from noiseapp.lib.addresses.numerals import in_full
from noiseapp.lib.addresses.reading import key, read
from noiseapp.lib.addresses.tokens import words
from noiseapp.lib.addresses.vocabulary import DISTRICTS, LABELS

#: How alike two spellings of a street must be, from 0 to 100.
_ALIKE = 85
#: The digits of a CEP that name a district. The others name a street, and people often give zeros for them.
_CEP_DISTRICT = 5
_GENERAL = DISTRICTS | {"residencial", "conjunto", "habitacional", "sao", "santa", "santo"}
_LABELLED = re.compile(rf"\b({'|'.join(LABELS)}) (\d\S*|[a-z]\d*\b)")


class District(NamedTuple):
    """All that is said of the part of town in which a place lies."""

    #: The neighbourhood in its own field.
    given: str
    #: The words after the number, which may be a neighbourhood, a town or a remark.
    trailing: str
    cep: str


@lru_cache(maxsize=1024)
def district_key(name: str) -> str:
    """Return what two spellings of a neighbourhood share."""
    return " ".join(words(name)).removeprefix("bairro ")


def district_words(name: str) -> list[str]:
    """Return the words that tell a neighbourhood from others: Parque Residencial Porto Belo is called Porto Belo."""
    found = district_key(name).split()
    return [each for each in found if each not in _GENERAL and not each.isdigit()] or found


def district(address: str, neighbourhood: str = "") -> District:
    """Return where a place is said to be, by its neighbourhood's own field and by the end of its address."""
    parts = read(address)
    return District(district_key(neighbourhood), parts.neighbourhood, parts.cep[:_CEP_DISTRICT])


def same_district(one: District, other: District) -> bool:
    """Return whether two districts could be one. A blank could be any."""
    if one.cep and other.cep and one.cep != other.cep:
        return False
    if one.given and other.given:
        return one.given == other.given
    names, other_names = ({each.given, each.trailing} - {""} for each in (one, other))
    return not (names and other_names) or bool(names & other_names)


def same(one: str, other: str) -> bool:
    """Return whether two addresses differ in nothing but spelling, or in a district that one of them leaves out."""
    return key(one) == key(other) and same_district(district(one), district(other))


def other_units(one: str, other: str) -> bool:
    """Return whether two units contradict each other, as two flats' numbers or two kilometres of a road do."""
    if one.isdigit() and other.isdigit():
        return one != other
    values = dict(_LABELLED.findall(one))
    return any(values.get(label, value) != value for label, value in _LABELLED.findall(other))


def abbreviate_alike(one: str, other: str) -> bool:
    """Return whether two streets differ only by shortened words, like `j` for `jose`. One word must be whole."""
    first, second = one.split(), other.split()
    pairs = list(zip(first, second, strict=False))
    return (
        len(first) == len(second)
        and any(a == b for a, b in pairs)
        and all(a == b or _shortens(*sorted((a, b), key=len)) for a, b in pairs)
    )


def _shortens(short: str, word: str) -> bool:
    letters = iter(word)
    return short.isalpha() and len(short) <= 5 and short[0] == word[0] and all(each in letters for each in short)


def spelt_alike(one: str, other: str) -> bool:
    """Return whether one street may be a misspelling of another. Rua 7 de Abril is none of Rua 8 de Abril."""
    from rapidfuzz import fuzz

    marks = [[word for word in street.split() if word.isdigit() or len(word) == 1] for street in (one, other)]
    if all(marks) and marks[0] != marks[1]:
        return False
    if any(marks):
        one, other = (" ".join(map(in_full, street.split())) for street in (one, other))
    return bool(fuzz.ratio(one, other, score_cutoff=_ALIKE))
