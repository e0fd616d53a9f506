"""Reads what follows an address's number: the unit, the lot, the neighbourhood, the town and the state."""

from itertools import takewhile

import enderecobr

from noiseapp.lib.addresses.tokens import Token, meaningful
from noiseapp.lib.addresses.vocabulary import DISTRICTS, LABELS, NEARBY, PARTS, STATES

_NARROWING = PARTS | NEARBY | {*LABELS, "edificio", "condominio", "predio"}
_OF_A_LOT = ("gleba", "quadra", "conjunto", "lote")
_LONGEST_TOWN = 6


def is_value(word: str) -> bool:
    """Return whether a word can follow a label such as Bloco."""
    return word.isdigit() or len(word) == 1


def read(number: str, found: list[Token], lead: list[Token], *, in_sector: bool) -> tuple[str, str, str]:
    """Return the number, the unit and the neighbourhood. Where there is no number, a lot may stand for it."""
    pieces = _pieces(found)
    has_town = _drop_town(pieces)
    labelled: list[tuple[str, str]] = []
    others, names = [each.word for each in meaningful(lead)], []
    for piece in pieces:
        left = _take_labelled(piece, labelled)
        parts = [each.word for each in takewhile(lambda each: each.word in PARTS, left)]
        others += parts
        del left[: len(parts)]
        if (rest := [each.word for each in left]) in ([], ["sn"]):
            continue
        if _is_name(left, before_town=has_town and piece is pieces[-1]):
            names.append(rest[1:] if rest[0] == "bairro" and rest[1:] else rest)
        else:
            others += rest
    # A town that came with no state follows its neighbourhood.
    before, neighbourhood = (names[:-1], names[-1:]) if has_town else ([], names[:1])
    labelled.sort(key=lambda each: LABELS.index(each[0]))
    lot = [] if number else _lot(labelled, in_sector)
    unit = [*(each for each in labelled if each[0] not in lot), others, *before]
    number = number or " ".join(f"{label} {value}" for label, value in labelled if label in lot)
    return number, " ".join(word for part in unit for word in part), " ".join(neighbourhood[0] if neighbourhood else ())


def _pieces(found: list[Token]) -> list[list[Token]]:
    pieces: list[list[Token]] = []
    for token in found:
        if token.gap == "," or not pieces:
            pieces.append([])
        pieces[-1].append(token)
    return pieces


def _drop_town(pieces: list[list[Token]]) -> bool:
    """Take the country, the state and the town off the end. Return whether there was a town."""
    if pieces and [each.word for each in pieces[-1]] in (["brasil"], ["brazil"]):
        pieces.pop()
    if not (pieces and pieces[-1][-1].word in STATES and len(pieces) + len(pieces[-1]) > 2):  # alone, it may be Sé
        return False
    pieces[-1].pop()
    if not pieces[-1]:
        pieces.pop()
    last = pieces[-1]
    for start in range(max(0, len(last) - _LONGEST_TOWN), len(last)):
        town = [each.word if each.figure else _as_in_a_town(each.word) for each in last[start:]]
        if all(not each.isdigit() for each in town) and enderecobr.padronizar_municipios(" ".join(town)):
            del last[start:]
            if not last:
                pieces.pop()
            return True
    return False


def _as_in_a_town(word: str) -> str:
    """Spell a number out again, as Sete Lagoas has it."""
    return enderecobr.padronizar_numeros_por_extenso(word).lower()


def _take_labelled(piece: list[Token], labelled: list[tuple[str, str]]) -> list[Token]:
    """Add a piece's labels and their values to `labelled`, and return its other words."""
    found = meaningful(piece)
    rest, at = [], 0
    while at < len(found):
        word, after = found[at].word, found[at + 1].word if at + 1 < len(found) else ""
        if word in LABELS and is_value(after):
            at += 2
            while at < len(found) and found[at].gap in "-+" and is_value(found[at].word):
                after += f"{'.' if found[at].word.isdigit() and after[-1].isdigit() else ''}{found[at].word}"
                at += 1
            labelled.append((word, after))
        elif word.isdigit() and after == "andar":
            labelled.append((after, word))
            at += 2
        else:
            rest.append(found[at])
            at += 1
    return rest


def _is_name(found: list[Token], *, before_town: bool) -> bool:
    """Return whether words may name a neighbourhood. Casa Verde does only just before a town."""
    words = [each.word for each in found]
    if words[0] in DISTRICTS:
        return True
    if before_town and len(words) > 1 and words[0] in ("casa", "conjunto") and words[1] not in _NARROWING:
        return True
    return not any(figure or word in _NARROWING or (len(word) == 1 and word.isalpha()) for word, _gap, figure in found)


def _lot(labelled: list[tuple[str, str]], in_sector: bool) -> list[str]:
    """Return the labels that together pick one building, if there are such. Each quadra has its own Lote 1."""
    labels = {label for label, _value in labelled}
    if in_sector or labels & {"quadra", "conjunto"}:
        for last in ("lote", "bloco", "casa"):
            if last in labels:
                return [*_OF_A_LOT, last]
    return []
