"""Takes the street, the number and the neighbourhood out of a resident's words, and leaves all else behind.

What it returns is offered to an inspector to confirm, and is then printed in a public copy. So in doubt it offers less.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from noiseapp.lib import addresses
from noiseapp.lib.addresses import Address
from noiseapp.lib.addresses.address import NO_NUMBER
from noiseapp.lib.addresses.vocabulary import DISTRICTS, NEARBY, SMALL_WORDS, WAYS
from noiseapp.registers.sites import natures
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from noiseapp.registers.streets.records import Found, Precision

#: A telephone or an e-mail address. A CEP has five digits before its hyphen and three after, and so is neither.
CONTACT = re.compile(
    r"\S+@\S+\.\w+|(?<!\d)(?<!\d[.,])\d{9,}"
    r"|(?<![\d-])(?:\+?55 ?)?(?:\(0?\d\d\) ?|0?\d\d[ .-]?)?(?:9[ .]?)?[2-9]\d{3}[ .-]\d{4}(?!\d)"
)
#: Words with which residents speak of themselves.
_OF_ONESELF = "minha meu minhas meus moro moramos resido eu mim aqui my"
_OF_ONE_BUILDING = "cima baixo embaixo acima abaixo andar predio condominio parede"
_OF_NEARNESS = "frente fundos fundo depois antes vizinhos colado junto next opposite"
#: Words that begin a remark. Hardly any street or neighbourhood has one in its name.
_OF_REMARKS = """casa apartamento bar boteco barulho som festa igreja obra oficina falar ligar contato tel telefone fone
    celular cel whatsapp zap nome sou com que onde quem fica tem no na em ao entre quase reclamante denunciante morador
    moradora sindico sindica nao sei toda todo"""
_OWN, _SAME_BUILDING = frozenset(_OF_ONESELF.split()), frozenset(_OF_ONE_BUILDING.split())
_BESIDE = NEARBY | set(_OF_NEARNESS.split())
_REMARKS = (_OWN | _BESIDE | set(_OF_REMARKS.split())) - {"cima", "acima", "abaixo", "fundo"}
_MOST_NAME_WORDS = 6
_WORD = re.compile(r"\w+")
_BREAK = re.compile(r"[,;()/]|\s[-–]\s")
_KILOMETRE = re.compile(r"km [\d.]+")
_CODE = re.compile(r"(?:[a-z]{2,4} )+\d+")


class Bare(NamedTuple):
    """An address with nothing of the resident in it. Any part may be empty."""

    address: str = ""
    neighbourhood: str = ""
    #: Where the street files put the number. Never a street's middle, nor a position that the resident gave.
    found: Found | None = None
    #: Whether the words suggest that the resident lives at the number, or in the same building.
    may_be_theirs: bool = False
    #: Whether the street files have the street, so that its name is not the resident's words.
    listed: bool = False


def bare(address: str, neighbourhood: str = "") -> Bare:
    """Return what may be offered of an address and a neighbourhood that a resident wrote."""
    district = _district(neighbourhood)
    if pasted := gazetteer.pasted_position(address):  # it is their pin, so the house beside it may be their own
        near = gazetteer.nearest(pasted)
        return Bare(near.street, near.neighbourhood or district, listed=True) if near else Bare("", district)
    if not (mentioned := list(_mentions(CONTACT.sub(",", address)))):
        return Bare("", district)
    first = next((each for each in mentioned if not each.is_landmark), mentioned[0])
    number, said = "" if first.is_landmark else _number(first.reading), set(addresses.plain(first.after))
    theirs = first.is_landmark or bool(said & _SAME_BUILDING and said & (_OWN | _BESIDE))
    district = district or next(filter(None, (_district(each, sure=True) for each in _BREAK.split(first.after))), "")
    if found := gazetteer.locate(_joined(first.street, number), district):
        placed = None if found.precision == Precision.STREET else found
        return Bare(_joined(found.street, number), found.neighbourhood or district, placed, theirs, listed=True)
    if listed := _listed(first.street):
        return Bare(_joined(listed, number), district, None, theirs, listed=True)
    is_street = first.reading.kind or _CODE.fullmatch(first.reading.street)
    return Bare(_joined(first.street, number) if is_street else "", district, None, theirs)


def business_name(name: str) -> str:
    """Return the name that a resident gave a place if it reads as a business's or a church's own, like Bar do Zé."""
    words = addresses.plain(name)
    is_remark = set(words) & (_OWN | _BESIDE | _SAME_BUILDING | WAYS) or set(words[1:]) & (_REMARKS - {"bar", "em"})
    is_one_name = 1 < len(words) <= _MOST_NAME_WORDS and not (CONTACT.search(name) or _BREAK.search(name))
    is_business = natures.named(name) in (natures.Nature.BUSINESS, natures.Nature.WORSHIP)
    return _capitalised(name) if is_business and is_one_name and not is_remark else ""


def _joined(street: str, number: str) -> str:
    return f"{street}, {number}" if number else street


class _Mention(NamedTuple):
    """One street that a text names."""

    #: Its kind in full, and its name as typed.
    street: str
    reading: Address
    #: What follows its number, up to the next street.
    after: str
    #: Whether its number is only near the noise, or is the resident's own.
    is_landmark: bool


def _mentions(text: str) -> Iterator[_Mention]:
    """Yield each street in a text. One with no word such as Rua can only stand at the start."""
    starts: list[int] = []
    for word in _WORD.finditer(text):
        follows_a_kind = starts and len(_WORD.findall(text[starts[-1] : word.start()])) < 2
        if not follows_a_kind and _starts_a_street(text[word.start() :], first=not word.start()):
            starts.append(word.start())
    starts = starts or [0]
    before = text[: starts[0]]
    for start, end in zip(starts, [*starts[1:], len(text)], strict=True):
        if mention := _mention(before, text[start:end]):
            yield mention
            before = mention.after


def _kind(word: str) -> str:
    """Return the kind of street that a word names, in full, or an empty text."""
    return addresses.read(f"{word} Brasil").kind


def _starts_a_street(text: str, *, first: bool) -> bool:
    reading = addresses.read(piece := _BREAK.split(text)[0])
    is_way = _kind(_WORD.findall(piece)[0]) in (addresses.KINDS if first else WAYS)
    return is_way and bool(reading.street) and reading.street.split()[0] not in _REMARKS - {"casa", "igreja"}


def _mention(before: str, text: str) -> _Mention | None:
    """Read a text that starts with a street. `before` is what led up to it."""
    whole, words = addresses.read(text), list(_WORD.finditer(text))
    end = next((each.end() for each in words if addresses.readings(text[: each.end()])[-1][:2] == whole[:2]), 0)
    name = [each for each in words if each.end() <= end]
    kind = whole.kind if name and _kind(name[0][0]) else ""
    whole = whole._replace(kind=kind)
    if kind:  # a form may have put Rua before Estrada Velha
        name = name[2:] if name[2:] and _kind(name[1][0]) == kind else name[1:]
    if (cut := _before_remark(name, 1)) != name:  # the reader took a remark for part of the name
        name, whole = cut, whole._replace(number="")
    if not 0 < len(name) <= _MOST_NAME_WORDS:
        return None
    street = f"{addresses.spelt(kind.upper())} {_capitalised(text[name[0].start() : name[-1].end()], kind)}".strip()
    ends = (each.end() for each in words if addresses.read(text[: each.end()])[1:3] == whole[1:3])
    after = text[next(ends, name[-1].end()) :]
    return _Mention(street, whole, after, bool(whole.number) and _is_landmark(before, after))


def _before_remark(words: list[re.Match[str]], start: int) -> list[re.Match[str]]:
    """Return the words before the first remark from `start` on, without an article that leads to it."""
    for at in range(start, len(words)):
        if _is_remark(words[at - 1][0] if at else "", words[at][0]):
            last = words[at - 1][0] if at else ""
            return words[: at - (last.lower() in SMALL_WORDS or (at > 1 and last in ("o", "a", "e", "é", "um", "uma")))]
    return words


def _is_remark(before: str, word: str) -> bool:
    """Return whether a word ends a name and begins a remark. Casa does not in Casa Verde or Rua Santa Casa."""
    plain = "".join(addresses.plain(word))
    return plain in _REMARKS and not (plain in ("casa", "igreja") and before.lower() in ("", "da", "santa"))


def _is_landmark(before: str, after: str) -> bool:
    """Return whether the words round a number make it the resident's, or that of a place near the noise.

    `120, ao lado da minha casa` is the noise's number. `120, minha casa` and `120, em frente` are not.
    """
    if set(addresses.plain(_BREAK.split(before.rstrip(" ,-"))[-1])) & (_OWN | _BESIDE):
        return True
    said = addresses.plain(after)
    own, beside = (next((at for at, word in enumerate(said) if word in kind), None) for kind in (_OWN, _BESIDE))
    if own is not None and (beside is None or own < beside):
        return True
    return said[-2:] in (["em", "frente"], ["ao", "lado"], ["do", "lado"]) or said[-1:] in (
        ["defronte"],
        ["atras"],
        ["perto"],
    )


def _number(reading: Address) -> str:
    """Return the house's number with its letter, its lot or its kilometre. A mere filler such as 9999 is none."""
    if reading.house is None:
        along = _KILOMETRE.match(reading.unit)
        return addresses.spelt(reading.number.upper()) or (along[0].replace(".", ",") if along else "")
    return "" if reading.number in NO_NUMBER else reading.number.upper()


def _listed(street: str) -> str:
    """Return a street as the street files spell it, if they have it, though they may not know where its numbers are."""
    typed = addresses.read(street)
    for each in gazetteer.lookup(street):
        listed = addresses.readings(each.street)[-1]
        if listed.street == addresses.readings(street)[-1].street and typed.kind in ("", listed.kind):
            return each.street
    return ""


def _district(text: str, *, sure: bool = False) -> str:
    """Return the neighbourhood that a text starts with. With `sure`, it must start like one, as Vila Nova does."""
    text = _BREAK.split(CONTACT.sub(",", text))[0]
    found = _before_remark(list(_WORD.finditer(text)), 0)
    if not 0 < len(found) <= _MOST_NAME_WORDS:
        return ""
    name = text[found[0].start() : found[-1].end()]
    words = addresses.words(name)
    if not words or words[0].isdigit() or (sure and words[0] not in {*DISTRICTS, "centro"}):
        return ""
    return _capitalised(name)


def _capitalised(text: str, lead: str = "") -> str:
    """Return a name with the usual capitals, if it was typed with none or with nothing else. `lead` comes before it."""
    name = " ".join(text.split())
    if not (name.islower() or name.isupper()):
        return name
    return addresses.spelt(f"{lead} {name}".strip().upper())[len(lead) :].strip()
