"""Tells when two streets, or two neighbourhoods, may be one."""

from functools import lru_cache

from noiseapp.lib.addresses.numerals import in_full
from noiseapp.lib.addresses.reading import read
from noiseapp.lib.addresses.tokens import words

#: How alike two spellings of a street must be, from 0 to 100.
_ALIKE = 85


@lru_cache(maxsize=1024)
def _district(name: str) -> str:
    return " ".join(words(name)).removeprefix("bairro ")


def districts(address: str, neighbourhood: str) -> frozenset[str]:
    """Return the neighbourhoods that a place is said to be in: in its own field, and at the end of its address."""
    return frozenset((_district(neighbourhood), read(address).neighbourhood)) - {""}


def same_district(one: frozenset[str], other: frozenset[str]) -> bool:
    """Return whether two places' `districts` could be one. A place with none could be in any."""
    return not (one and other) or bool(one & other)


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
