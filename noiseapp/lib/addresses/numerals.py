"""Numbers that are spelt out, or written in Roman numerals, in the names of streets."""

import enderecobr

_ROMAN_UNITS = ("", "i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix")
#: Only up to 39, because L, C, D and M spell names such as Di and Li.
ROMAN = {"x" * (number // 10) + _ROMAN_UNITS[number % 10]: number for number in range(1, 40)}
_ORDINALS = ("primeir", "segund", "terceir", "quart", "quint", "sext", "setim", "oitav", "non", "decim")
_SINGLE = (*range(1, 20), *range(20, 100, 10), *range(100, 1000, 100))
#: Each number that one word spells.
SPELT = {
    **{enderecobr.numero_por_extenso(number).lower(): number for number in _SINGLE},
    **{stem + ending: number for number, stem in enumerate(_ORDINALS, 1) for ending in "oa"},
    **{"hum": 1, "duas": 2, "catorze": 14, "cincoenta": 50, "cento": 100, "mil": 1000},
    **{"dezasseis": 16, "desesseis": 16, "dezeseis": 16, "desessete": 17, "dezesete": 17, "desenove": 19},
}


def continues(total: int, part: int) -> bool:
    """Return whether `part` can follow `total` in one number, as five follows twenty."""
    return any(total % step == 0 and part < step for step in (10, 100, 1000)) and total >= 20


def in_full(word: str) -> str:
    """Return a normalised word with its digits spelt out, to compare it with a misspelt or half-typed number."""
    if not (word.isdigit() and len(word) < 5):
        return word
    return enderecobr.numero_por_extenso(int(word)).lower().replace(" e ", " ")


def numbers_beginning(prefix: str) -> list[str]:
    """Return the numbers, in digits, whose word or Roman numeral begins with a half-typed word."""
    found = {number for word, number in (SPELT | ROMAN).items() if prefix and word.startswith(prefix)}
    return [str(number) for number in sorted(found)]
