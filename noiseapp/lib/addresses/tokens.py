"""Cuts a text into normalised words."""

import re
import unicodedata
from typing import NamedTuple

import enderecobr

from noiseapp.lib.addresses import abbreviations, numerals
from noiseapp.lib.addresses.vocabulary import KINDS, LABELS, MONTHS, NUMBER_MARKS, SMALL_WORDS, STATES, WAYS

_STATES = "|".join(sorted(STATES)).upper()
_SIGNS = str.maketrans(
    dict.fromkeys("'’‘`´ʼ", "")
    | dict.fromkeys("°ª", "º")
    | dict.fromkeys("‐‑–—−", "-")
    | dict.fromkeys(";()|·\n", ",")
    | dict.fromkeys("#\t\r\0", " ")
)
#: A raised letter ends a shortened word, as in Profª and Stº. After a digit it marks an ordinal.
_RAISED = re.compile(r"\b([^\W\d_]+)\.?([ªº°])")
_RAISED_WORDS = {"ma": "Maria", "fo": "Filho", "da": "Dona", "na": "N"}
#: Applied in order to a text with digits. A hyphen parts digits from letters, and # marks an ordinal.
_DIGITS = [
    (re.compile(r"\bN\.? ?O\b\.?(?= ?\d)|\bNO(?=\d)"), "NO "),
    (re.compile(r"(?<=\d)\.(?=\d{3}(?!\d))|(?<=, \d)[, ](?=\d{3}(?!\d))"), ""),
    (re.compile(rf"\b(B\.? ?R|ROD(?:OVIA)?\.? (?:{_STATES}))\b\.?[-, ]{{1,3}}(?:NO +)?(?=\d{{3}}\b)"), r"\1-"),
    (re.compile(r"\bB\.? ?R-(?=\d)"), "BR-"),
    (re.compile(r"(\bKM\.? ?\d{1,4})[,.](?=\d)"), r"\1+"),
    (re.compile(rf"(?<=\d)(?:\.?O\b|A(?= (?:{'|'.join(sorted(WAYS)).upper()})\b))"), "#"),
    (re.compile(r"(?<=\d)(?=[A-Z])|(?<=[A-Z])(?=\d)"), "-"),
]
_TOKEN = re.compile(r"([a-z]+|[0-9]+)(#?)([^a-z0-9]*)")
_WORD = re.compile(r"[a-z]+|[0-9]+")
_DIGIT = re.compile(r"[0-9]")
#: After these, a single letter is a name, as in Rua V and Bloco E.
_LETTERED = KINDS | set(LABELS)
_SHORT_MONTHS = {each[:3]: each for each in MONTHS}
_REIGNS = {("pedro", "i"), ("paulo", "i"), ("pio", "x")}


class Token(NamedTuple):
    word: str
    #: What parts it from the word before: a comma for any break, a hyphen where they touch, or a slash, plus or space.
    gap: str
    #: Whether it was typed in digits and is no ordinal. Only such a word can be a house's number.
    figure: bool = False


def _lowered(found: re.Match[str]) -> str:
    word = found[1] + ("a" if found[2] == "ª" else "o")
    return f"{_RAISED_WORDS.get(word.lower(), word)} "


def _ascii(text: str) -> str:
    text = _RAISED.sub(_lowered, text.encode(errors="replace").decode()).translate(_SIGNS)
    return enderecobr.normalizar(text if text.isascii() else unicodedata.normalize("NFKC", text))


def _gap(between: str) -> str:
    if between in (" ", "-", "/", "+"):
        return between
    return "," if "," in between or "-" in between else "/" if "/" in between else " "


def _ends_in_a_day(found: list[Token]) -> bool:
    """Return whether the last words are like `XV de`. enderecobr writes a month in full only after digits."""
    return (
        len(found) > 1
        and found[-1].word == "de"
        and (found[-2].word in numerals.SPELT or found[-2].word in numerals.ROMAN)
    )


def _cut(text: str) -> list[Token]:
    text = _ascii(text)
    if _DIGIT.search(text):
        for pattern, replacement in _DIGITS:
            text = pattern.sub(replacement, text)
    found: list[Token] = []
    gap = ","
    for typed, ordinal, after in _TOKEN.findall(abbreviations.expanded(text).lower()):
        word = _SHORT_MONTHS[typed] if typed in _SHORT_MONTHS and _ends_in_a_day(found) else typed
        digits = word.isdigit()
        found.append(Token(word.lstrip("0") or "0" if digits else word, gap, digits and not ordinal))
        gap = _gap(after)
    return found


def word_at(found: list[Token], at: int) -> str:
    """Return the word at an index if it goes on from the word before, with no break, or else an empty text."""
    return found[at].word if at < len(found) and found[at].gap != "," else ""


def _is_roman(found: list[Token], at: int) -> bool:
    """Return whether a word of I, V and X is a number. A single letter may be an initial, or a street's whole name."""
    word, after = found[at].word, word_at(found, at + 1)
    if len(word) > 1 or (after == "de" and word_at(found, at + 2) in MONTHS):
        return True
    before = found[at - 1].word if at and found[at].gap != "," else ""
    last = not after.isalpha() or after in NUMBER_MARKS
    return (before, word) in _REIGNS or (last and len(before) > 2 and before.isalpha() and before not in _LETTERED)


def _spelt_number(found: list[Token], at: int) -> tuple[int, int]:
    """Return the number that is spelt from an index on, and the index after it."""
    total, at = numerals.SPELT[found[at].word], at + 1
    while True:
        ahead = at + (word_at(found, at) == "e")
        part = numerals.SPELT.get(word_at(found, ahead))
        if not (part and numerals.continues(total, part)):
            return total, at
        total, at = total + part, ahead + 1


def tokens(text: str) -> list[Token]:
    """Return a text's words, small ones included, with abbreviations in full and every number in digits."""
    found, result, at = _cut(text), [], 0
    while at < len(found):
        token, following = found[at], at + 1
        if token.word in numerals.SPELT:
            number, following = _spelt_number(found, at)
            token = Token(str(number), token.gap)
        elif token.word in numerals.ROMAN and _is_roman(found, at):
            token = Token(str(numerals.ROMAN[token.word]), token.gap)
        result.append(token)
        at = following
    return result


def meaningful(found: list[Token]) -> list[Token]:
    """Return the tokens without the words that people put in or leave out at will: de, da, e and nº."""
    kept = []
    for at, (word, _gap, _figure) in enumerate(found):
        if word in SMALL_WORDS:
            continue
        if word == "e" or word in NUMBER_MARKS:
            after = word_at(found, at + 1)
            letter = len(word) == 1 and (not at or found[at - 1].word in _LETTERED)
            if not letter and (after.isalpha() if word == "e" else after.isdigit() or word == "no"):
                continue
        kept.append(found[at])
    return kept


def words(text: str) -> list[str]:
    """Return the normalised words of any text, in which XV, 15 and Quinze are all `15`, and Av. is `avenida`."""
    return [each.word for each in meaningful(tokens(text))]


def name_key(name: str) -> str:
    """Return what two spellings of a business's name share. Numbers stay as written: Bar 2 is not Bar Dois Irmãos."""
    return " ".join(each.word for each in meaningful(_cut(name)))


def plain(text: str) -> list[str]:
    """Return a text's words as typed, without accents, case or punctuation."""
    return _WORD.findall(_ascii(text).lower())


def unfinished(text: str) -> tuple[str, str]:
    """Return the text before a last word that may be half typed, and that word's plain letters.

    `words` would take the start of Malta for Marechal, and that of Setembro for 7. The word is empty if the text does
    not end in a letter.
    """
    text = unicodedata.normalize("NFC", text)
    start = len(text)
    while start and (text[start - 1].isalpha() or text[start - 1] in "'’") and text[start - 1] not in "ºª":
        start -= 1
    return text[:start], "".join(plain(text[start:]))
