"""Takes the street, the number and the neighbourhood out of a resident's words, and leaves all else behind.

What it returns is offered to an inspector to confirm, and is then printed in a public copy. So in doubt it offers less.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from noiseapp.lib import addresses
from noiseapp.lib.addresses import Address
from noiseapp.lib.addresses.vocabulary import DISTRICTS, NEARBY, WAYS
from noiseapp.registers.sites import natures
from noiseapp.registers.streets.gazetteer import selectors as gazetteer
from noiseapp.registers.streets.records import Found, Precision

#: A telephone or an e-mail address. A CEP has five digits before its hyphen and three after, and so is neither.
CONTACT = re.compile(
    r"\S+@\S+\.\w+|\d{9,}|(?<![\d-])(?:\+?55 ?)?(?:\(0?\d\d\) ?|0?\d\d[ .-]?)?(?:9[ .]?)?[2-9]\d{3}[ .-]\d{4}(?!\d)"
)
#: Words with which residents speak of themselves.
_OF_ONESELF = "minha meu minhas meus moro moramos resido eu mim aqui my"
_OF_ONE_BUILDING = "cima baixo embaixo acima abaixo andar predio condominio parede"
_OF_NEARNESS = "frente fundos fundo depois antes vizinhos colado junto next opposite"
#: Words that begin a remark. Hardly any street or neighbourhood has one in its name.
_OF_REMARKS = """casa apartamento bar boteco barulho som festa igreja obra oficina falar ligar contato tel telefone fone
    celular cel whatsapp zap nome sou com que onde quem fica tem no na em ao entre quase reclamante denunciante morador
    moradora sindico sindica nao sei toda todo"""
OWN, _SAME_BUILDING = frozenset(_OF_ONESELF.split()), frozenset(_OF_ONE_BUILDING.split())
_BESIDE = NEARBY | set(_OF_NEARNESS.split())
_REMARKS = (OWN | _BESIDE | set(_OF_REMARKS.split())) - {"cima", "acima", "abaixo", "fundo"}
_MOST_NAME_WORDS = 6
_WORD = re.compile(r"\w+")
_BREAK = re.compile(r"[,;()/]|\s[-–]\s")
_CODE = re.compile(r"(?:[a-z]{2,4} )+\d+")


class Bare(NamedTuple):
    """An address with nothing of the resident in it. Any part may be empty."""

    address: str = ""
    neighbourhood: str = ""
    #: Where the street files put the number. Never a street's middle, nor a position that the resident gave.
    found: Found | None = None
    #: Whether the words suggest that the resident lives at the number, or in the same building.
    may_be_theirs: bool = False


def bare(address: str, neighbourhood: str = "") -> Bare:
    """Return what may be offered of an address and a neighbourhood that a resident wrote."""
    district = _district(neighbourhood)
    if pasted := gazetteer.pasted_position(address):  # it is their pin, so the house beside it may be their own
        near = gazetteer.nearest(pasted)
        return Bare(near.street, near.neighbourhood or district) if near else Bare("", district)
    text = CONTACT.sub(",", address)
    mentioned = list(_mentions(text))
    if not mentioned:
        return Bare("", district)
    first = next((each for each in mentioned if not each.is_landmark), mentioned[0])
    number = "" if first.is_landmark else _number(first.reading)
    district = district or next(filter(None, (_district(each, sure=True) for each in _BREAK.split(first.after))), "")
    theirs = first.is_landmark or bool(
        _SAME_BUILDING & (said := set(addresses.plain(first.after))) and said & (OWN | _BESIDE)
    )
    typed = ", ".join(filter(None, (first.street, number)))
    if found := gazetteer.locate(typed, district or first.reading.neighbourhood):
        placed = found if found.precision != Precision.STREET else None
        return Bare(", ".join(filter(None, (found.street, number))), found.neighbourhood or district, placed, theirs)
    street = _listed(first.street) or (
        first.street if first.reading.kind or _CODE.fullmatch(first.reading.street) else ""
    )
    return Bare(", ".join(filter(None, (street, street and number))), district, None, theirs)


def business_name(name: str) -> str:
    """Return the name that a resident gave a place if it reads as a business's or a church's own, like Bar do Zé."""
    words = addresses.plain(name)
    is_remark = set(words) & (OWN | _BESIDE | _SAME_BUILDING) or set(words[1:]) & (_REMARKS - {"bar", "casa", "em"})
    is_named = natures.named(name) in (natures.Nature.BUSINESS, natures.Nature.WORSHIP)
    if (
        is_remark
        or not is_named
        or not 1 < len(words) <= _MOST_NAME_WORDS
        or CONTACT.search(name)
        or _BREAK.search(name)
    ):
        return ""
    return _capitalised(name)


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


def _starts_a_street(text: str, *, first: bool) -> bool:
    reading = addresses.read(_BREAK.split(text)[0])
    is_way = reading.kind in (addresses.KINDS if first else WAYS)
    return is_way and bool(reading.street) and reading.street.split()[0] not in _REMARKS - {"casa"}


def _mention(before: str, text: str) -> _Mention | None:
    """Read a text that starts with a street. `before` is what led up to it."""
    whole = addresses.read(text)
    words = list(_WORD.finditer(text))
    end = next((each.end() for each in words if addresses.readings(text[: each.end()])[-1][:2] == whole[:2]), 0)
    name = [each for each in words if each.end() <= end]
    skipped = 1 if whole.kind and name and addresses.read(f"{name[0][0]} Brasil").kind else 0
    remark = next((at for at in range(skipped + 1, len(name)) if _is_remark(name[at - 1][0], name[at][0])), None)
    if remark is not None:  # the reader took the remark for part of the name, and any number for the house's
        name, whole = name[:remark], whole._replace(number="")
    if not 0 < len(name) - skipped <= _MOST_NAME_WORDS:
        return None
    typed = _capitalised(
        f"{whole.kind if skipped else ''} {text[name[skipped].start() : name[-1].end()]}".strip(),
        whole.kind if skipped else "",
    )
    ends = (each.end() for each in words if addresses.read(text[: each.end()])[:3] == whole[:3])
    after = text[next(ends, name[-1].end()) :]
    return _Mention(typed, whole, after, bool(whole.number) and _is_landmark(before, after))


def _is_remark(before: str, word: str) -> bool:
    """Return whether a word ends a name and begins a remark. Casa does not in Rua da Casa Verde or Rua Santa Casa."""
    plain = "".join(addresses.plain(word))
    return plain in _REMARKS and not (plain in ("casa", "igreja") and before.lower() in ("da", "santa"))


def _is_landmark(before: str, after: str) -> bool:
    """Return whether the words round a number make it the resident's, or that of a place near the noise.

    `120, ao lado da minha casa` is the noise's number. `120, minha casa` and `120, em frente` are not.
    """
    if set(addresses.plain(_BREAK.split(before.rstrip(" ,-"))[-1])) & (OWN | _BESIDE):
        return True
    said = addresses.plain(after)
    own, beside = (next((at for at, word in enumerate(said) if word in kind), None) for kind in (OWN, _BESIDE))
    if own is not None and (beside is None or own < beside):
        return True
    return said[-2:] in (["em", "frente"], ["ao", "lado"], ["do", "lado"]) or said[-1:] in (
        ["defronte"],
        ["atras"],
        ["perto"],
    )


def _number(reading: Address) -> str:
    """Return the house's number with its letter, or its lot. A number that only fills a form's box is none."""
    if reading.house is None:
        return addresses.spelt(reading.number.upper())
    return "" if reading.number in ("9999", "99999") else reading.number.upper()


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
    found = list(_WORD.finditer(text))
    end = next(
        (at for at, word in enumerate(found) if _is_remark("da" if not at and not sure else found[at - 1][0], word[0])),
        len(found),
    )
    if not 0 < end <= _MOST_NAME_WORDS:
        return ""
    name = text[found[0].start() : found[end - 1].end()]
    words = addresses.words(name)
    if not words or words[0].isdigit() or (sure and words[0] not in {*DISTRICTS, "centro"}):
        return ""
    return _capitalised(name)


def _capitalised(text: str, kind: str = "") -> str:
    """Return a name with capitals where people put them, if it was typed with none or with nothing else."""
    name = " ".join(text.removeprefix(kind).split())
    if name.islower() or name.isupper():
        return addresses.spelt(f"{kind} {name}".strip().upper())
    return f"{addresses.spelt(kind.upper())} {name}".strip()
