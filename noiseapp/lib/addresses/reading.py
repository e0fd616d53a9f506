"""Finds an address's street and number."""

import re

from noiseapp.lib.addresses import abbreviations, remainder
from noiseapp.lib.addresses.address import Address
from noiseapp.lib.addresses.tokens import Token, meaningful, tokens, word_at
from noiseapp.lib.addresses.vocabulary import (
    LABELS,
    MONTHS,
    NEAR_A_NUMBER,
    NEARBY,
    NUMBER_MARKS,
    PARTS,
    SMALL_WORDS,
    STATES,
    WAYS,
)

_CEP = re.compile(r"(?:\bcep\b[:. ]{0,3})?(?<![0-9])([0-9]{2})\.?([0-9]{3})[-‐‑–]?([0-9]{3})(?![0-9])", re.IGNORECASE)
#: Brasília's sectors, whose number is part of their name: SQS 308, QNM 12, SHIS QI 5.
_SECTOR = re.compile(r"[cs][b-df-hj-np-tv-z]{2,4}|e?q[b-tv-z][a-z]?|q[ei]|shi[a-z]{1,2}|quadra")
_ROADS = ("", "rodovia", "estrada", "via", "vicinal")
#: The codes of state roads that are not just the state's: ERS-122, MGC-120.
_ROAD_CODES = STATES | {"ers", "rsc", "vrs", "mgc", "mgt", "lmg", "amg", "spa", "spi", "prc", "prt"}
#: Kings and popes, whose number is often typed in digits.
_REIGN = re.compile(r"\b(?:(?:dom pedro|joao paulo) [12]|dom joao 6|joao 23|pio 1[012]|leao 13)$")
_DISTANCES = ("km", "metros", "mts")
#: What may follow the number where a CEP stands for the street.
_NO_STREET = {"", *LABELS, *PARTS}
_MOST_DIGITS = 6
_THOUSANDS = re.compile(r"(?<=[^\W\d]{3} [1-9]),(?=[0-9]{3}(?![0-9]))")
#: The letters that start a street's code, as in Goiânia's Avenida T-63 and Rua JC-15.
_CODE = re.compile(r"[a-z]|[b-df-hj-np-tv-z]{2,3}")


def read(text: str) -> Address:
    """Return the parts of an address. Any text can be read, and the parts that it lacks are empty."""
    return readings(text)[0]


def key(text: str) -> str:
    """Return what two spellings of one address share."""
    return read(text).key


def names_one_building(text: str) -> bool:
    """Return whether a text can only mean one building. `Avenida T 63` may be the whole of Avenida T-63."""
    first, *others = readings(text)
    return first.names_one_building and not (others and _CODE.fullmatch(first.street))


def readings(text: str) -> list[Address]:
    """Return the ways to read an address, the likeliest first.

    There are two where a number follows the name with no comma. `Rua Projetada 3` is a house or a whole street, and
    only a list of streets can tell. So it is with `Avenida Brasil 1,200`, whose comma may mark the thousands.
    """
    found = _readings(text)
    if found[0].house and _THOUSANDS.search(text) and not _REIGN.search(found[0].street):
        joined = _readings(_THOUSANDS.sub("", text, count=1))[0]
        moved = f"{joined.street} {joined.number[:1]}" == found[0].street
        if moved and joined._replace(kind="rua").names_one_building:
            return [joined, *found]
    return found


def _readings(text: str) -> list[Address]:
    cep = "".join(match.groups()) if (match := _CEP.search(text)) else ""
    lead, found = _from_the_street(tokens(_CEP.sub(",", text) if cep else text))
    kind, found = _without_kind(found)
    by_cep = cep and not kind and _starts_number(found, 0) and word_at(found, 1 + (not found[0].figure)) in _NO_STREET
    end = 0 if by_cep else _end_of_name(kind, found)
    street = " ".join(each.word for each in meaningful(found[:end]))
    if not kind and end > 1 and _is_road(kind, found, 1):
        kind = "rodovia"
    number, after = _number(found, end)
    sector = not kind and bool(_SECTOR.fullmatch(street.partition(" ")[0]))
    first = Address(kind, street, *remainder.read(number, found[after:], lead, in_sector=sector), cep)
    if not first.number and first.neighbourhood and first.unit.isdigit() and len(first.unit) <= _MOST_DIGITS:
        return [first._replace(number=first.unit.lstrip("0"), unit="")]  # Rua das Flores, Centro, 120
    if first.house is None or found[end].gap == "," or not found[end].figure:
        return [first]
    whole = " ".join((street, *(each.word for each in found[end:after])))
    return [first, Address(kind, whole, *remainder.read("", found[after:], lead, in_sector=sector), cep)]


def _from_the_street(found: list[Token]) -> tuple[list[Token], list[Token]]:
    """Part the address from what comes before it, such as a place's name that was copied from a map."""
    if found and not abbreviations.kind_named(found[0].word):
        for at, token in enumerate(found):
            if at and token.gap == "," and (token.figure or token.word in NUMBER_MARKS):
                break
            if at and token.gap == "," and abbreviations.kind_named(token.word) in WAYS and word_at(found, at + 1):
                return found[:at], found[at:]
    return [], found


def _without_kind(found: list[Token]) -> tuple[str, list[Token]]:
    if not (found and (kind := abbreviations.kind_named(found[0].word))):
        return "", found
    second, third = word_at(found, 1), word_at(found, 2)
    if kind in ("rua", second) and second in WAYS and third.isalpha():  # a form had put Rua before Estrada Velha
        return second, found[2:]
    if len(second) > 1 and second in NUMBER_MARKS and third.isdigit():  # Rua nº 7
        return kind, found[2:]
    return kind, found[1:]


def _is_road(kind: str, found: list[Token], at: int) -> bool:
    """Return whether the word at an index is a road's number, as in BR-116 and SP 215."""
    code = found[at - 1].word
    on_a_road, touches = kind in _ROADS or found[0].word == "marginal", found[at].gap == "-"
    municipal = kind and on_a_road and touches and len(code) == 3  # PFR-010
    coded = code == "br" or municipal or (code in _ROAD_CODES and (on_a_road or touches))
    return bool(coded) and found[at].figure and found[at].gap != ","


def _starts_number(found: list[Token], at: int) -> bool:
    """Return whether a house's number, its mark or s/n stands at an index."""
    if at >= len(found):
        return False
    word, _gap, figure = found[at]
    after = word_at(found, at + 1)
    if figure:
        return len(word) <= _MOST_DIGITS and (after not in ("andar", *_DISTANCES) or word_at(found, at + 2).isdigit())
    return word == "sn" or (word in NUMBER_MARKS and (after.isdigit() or (len(word) > 1 and at + 1 == len(found))))


def _starts_remainder(found: list[Token], at: int) -> bool:
    """Return whether a unit or a landmark starts at an index. Casa does in `casa 2`, but not in Rua Casa Verde."""
    word, before, after = found[at].word, found[at - 1].word, word_at(found, at + 1)
    if before in SMALL_WORDS or (before, word) == ("santa", "casa"):
        return False
    if word in LABELS:
        return remainder.is_value(after)
    if word in ("em", "ao", "na"):
        return after in NEARBY or after in PARTS
    if word in NEAR_A_NUMBER and _starts_number(found, at + 1):
        return True
    if word in ("com", "x"):  # a corner
        return after in WAYS or (word, after) == ("com", "a")
    return word in NEARBY and (after in SMALL_WORDS or after in WAYS or after in ("a", "ao", "com"))


def _in_name(kind: str, found: list[Token], at: int) -> bool:
    """Return whether the digits at an index belong to the street's name."""
    before, after = found[at - 1].word, word_at(found, at + 1)
    lettered = len(before) == 1 and before.isalpha()
    lot_follows = at + 1 < len(found) and found[at + 1].word == "quadra"
    return (
        _is_road(kind, found, at)
        or (found[at].gap == "/" and at > 1 and _is_road(kind, found, at - 1))  # SPA 110/330
        or (not kind and bool(_SECTOR.fullmatch(before)))
        or (lettered and (found[at].gap == "-" or lot_follows))  # Goiânia's Avenida T-63
        or (after == "de" and word_at(found, at + 2) in MONTHS)
        or bool(_REIGN.search(" ".join(each.word for each in found[max(0, at - 2) : at + 1])))
        or (_starts_number(found, at + 1) and found[at + 1].gap in " ,")
    )


def _end_of_name(kind: str, found: list[Token]) -> int:
    """Return the index after the street's name."""
    if kind and len(found) == 1 and found[0].gap == "," and found[0].figure:
        return 0
    end = next((at for at in range(1, len(found)) if found[at].gap == "," or _starts_remainder(found, at)), len(found))
    numbered_later = _starts_number(found, end)
    for at in range(1, end):
        if not _starts_number(found, at):
            continue
        if not found[at].figure or not (numbered_later or _in_name(kind, found, at)):
            return at
    return end


def _number(found: list[Token], at: int) -> tuple[str, int]:
    """Return the house's number that stands at an index, with its letter, and the index after it."""
    if not _starts_number(found, at):
        return "", at
    if found[at].word in NUMBER_MARKS:
        at += 1
    if at == len(found) or found[at].word in ("sn", "0"):
        return "", at + 1
    if len(number := found[at].word) > _MOST_DIGITS:
        return "", at
    after, further = word_at(found, at + 1), word_at(found, at + 2)
    touches = bool(after) and found[at + 1].gap == "-"
    if touches and after.isdigit():  # Bauru numbers its houses by block, as in 5-40
        return f"{number}-{after}", at + 2
    if len(after) == 1 and after.isalpha() and (touches or not further or further in LABELS or further in PARTS):
        return number + after, at + 2
    return number, at + 1
