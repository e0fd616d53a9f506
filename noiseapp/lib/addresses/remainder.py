"""Reads what follows an address's number: the unit, the lot, the neighbourhood, the town and the state."""

from itertools import takewhile

import enderecobr

from noiseapp.lib.addresses.tokens import Token, meaningful
from noiseapp.lib.addresses.vocabulary import DISTRICTS, LABELS, NEARBY, PARTS, STATES

_NARROWING = PARTS | NEARBY | {*LABELS, "edificio", "condominio", "predio", "piso", "pavimento", "anexo", "bis"}
_NARROWING |= {"kitnet", "quitinete", "residencia", "salao", "antes", "depois"}
#: Places that may share a building with a bar, and so must not be taken for its neighbourhood.
_OCCUPANTS = """
    igreja templo capela paroquia congregacao assembleia terreiro culto republica pensao pensionato alojamento obra
    obras construcao reforma escola colegio creche academia oficina serralheria marcenaria
"""
_NARROWING |= set(_OCCUPANTS.split())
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
    names: list[list[Token]] = []
    others = _words(lead)
    for piece in pieces:
        left = _take_labelled(piece, labelled)
        parts = [each.word for each in takewhile(lambda each: each.word in PARTS, left)]
        others += parts
        del left[: len(parts)]
        if (rest := [each.word for each in left]) in ([], ["sn"]):
            continue
        if _is_name(left, before_town=has_town and piece is pieces[-1]):
            names.append(piece if len(left) == len(meaningful(piece)) else left)
        else:
            others += rest
    while not has_town and len(names) > 1 and _is_town_or_state(names[-1]):
        names.pop()
    neighbourhood = " ".join(_words(names.pop())).removeprefix("bairro ") if names else ""
    labelled.sort(key=lambda each: LABELS.index(each[0]))
    lot = [] if number else _lot(labelled, in_sector)
    unit = [*(each for each in labelled if each[0] not in lot), others, *map(_words, names)]
    number = number or " ".join(f"{label} {value}" for label, value in labelled if label in lot)
    return number, " ".join(word for part in unit for word in part), neighbourhood


def _words(found: list[Token]) -> list[str]:
    return [each.word for each in meaningful(found)]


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
        if is_town(_as_a_town(last[start:])):
            del last[start:]
            if not last:
                pieces.pop()
            return True
    return False


def is_town(name: str) -> bool:
    """Return whether a municipality has this name."""
    return bool(enderecobr.padronizar_municipios(name))


def _is_town_or_state(found: list[Token]) -> bool:
    name = _as_a_town(found)
    return is_town(name) or bool(enderecobr.padronizar_estados_para_sigla(name))


def _as_a_town(found: list[Token]) -> str:
    """Return words with their numbers spelt out again, as in Sete Lagoas. No town's name has digits, or is long."""
    if len(found) > _LONGEST_TOWN or any(each.figure for each in found):
        return ""
    return enderecobr.padronizar_numeros_por_extenso(" ".join(each.word for each in found))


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
    """Return whether words may name a neighbourhood. Casa Verde and República do only just before a town."""
    words = [each.word for each in found]
    if words[0] in DISTRICTS:
        return True
    if before_town and (words == ["republica"] or words[0] == "capela"):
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
