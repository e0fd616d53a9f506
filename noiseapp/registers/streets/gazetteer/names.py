"""A street's name as it is indexed: its words, and how they sound.

Packs store what `name_of` and `sound` return, so a change to either must still find the names of older packs.
"""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from noiseapp.lib import addresses

HIGHEST_NUMBER = 999_999
#: What people leave out before a name. São and Santa are not among them: Rua Paulo is not Rua São Paulo.
_TITLES = """
    alferes almirante arquiteto baronesa barao bispo brigadeiro cabo capitao cardeal comandante comendador conde
    condessa conego conselheiro coronel deputado desembargador dom dona doutor doutora duque embaixador engenheiro
    expedicionario frei general governador irma jornalista juiz madre maestro major marechal marginal marques ministro
    monsenhor padre pastor prefeito presidente princesa professor professora sargento senador soldado tenente vereador
    vigario visconde
"""
TITLES = frozenset(_TITLES.split())
#: A square or a travessa is not among these, as it often lies beside the street of its name.
_INTERCHANGEABLE = ({"rua", "avenida", "alameda"}, {"estrada", "rodovia", "via", "vicinal", "avenida"})
_SILENT = re.compile(r"(?<![cln])h|h(?=r)|[cp](?=t)|(?<=i)g(?=n)")
_SOFT = re.compile(r"s?ch|[cg](?=[eiy])")
_WORD = re.compile(r"[a-z0-9]+")
_DOUBLED = re.compile(r"([a-z])\1+")
_ALIKE = str.maketrans("ywzk", "ivsc")


class Name(NamedTuple):
    kind: str
    words: tuple[str, ...]


def name_of(street: str) -> Name:
    """Return a file's name of a street as an address on it would be read."""
    address = addresses.read(f"{street}, 1")
    if address.number == "1":
        return Name(address.kind, spelt_out(address.street.split()))
    return Name(address.kind, spelt_out(addresses.words(street)[bool(address.kind) :]))


def spelt_out(words: Iterable[str]) -> tuple[str, ...]:
    """Return normalised words with their numbers in letters, so that those too can be half typed or misspelt."""
    text = " ".join(map(addresses.in_full, words)).replace(" e ", " ")
    return tuple("primeiro" if each == "um" else each for each in _WORD.findall(text))


NUMERALS = frozenset(spelt_out(map(str, (*range(20), *range(20, 100, 10), 101, *range(100, 1001, 100)))))


def is_numeral(word: str) -> bool:
    return word in NUMERALS or word.isdigit()


@lru_cache(maxsize=2048)
def sound(word: str) -> str:
    """Return what the accepted spellings of a word share, such as Luiz and Luis, or Baptista and Batista."""
    if len(word) <= 2:
        return word
    word = _SOFT.sub(lambda found: {"c": "s", "g": "j"}.get(found[0], "x"), _SILENT.sub("", word.replace("ph", "f")))
    word = word.translate(_ALIKE).replace("oel", "uel").replace("aes", "ais")
    return _DOUBLED.sub(r"\1", word) or "h"


_GENERAL_PLACES = ("bairro", "jardim", "vila", "parque", "residencial", "conjunto", "cidade", "sao", "santa", "santo")
#: The sounds that say little about which neighbourhood is meant.
GENERAL_PLACES = frozenset(map(sound, _GENERAL_PLACES))


def key_of(words: Iterable[str]) -> str:
    return " ".join(map(sound, words))


def run_together(words: Iterable[str]) -> str:
    """Return a name's sound without its spaces, which Monte Negro shares with Montenegro."""
    return sound("".join(words))


def shortened(word: str) -> set[str]:
    """Return a word and its sound, whole and less each letter. Two words that differ by a slip share one of these."""
    forms = {word, sound(word)}
    return forms | {form[:at] + form[at + 1 :] for form in forms if 2 < len(form) < 25 for at in range(len(form))}


def without_titles(words: tuple[str, ...]) -> tuple[str, ...]:
    while len(words) > 1 and words[0] in TITLES:
        words = words[1:]
    return words


def same_kind(one: str, other: str, words: Iterable[str]) -> bool:
    """Return whether people and files may say one kind for the other. Rua 5 often crosses Avenida 5."""
    kinds = {one, other} - {""}
    return len(kinds) < 2 or (not is_label(words) and any(kinds <= each for each in _INTERCHANGEABLE))


def is_label(words: Iterable[str]) -> bool:
    """Return whether a name is only numbers and letters."""
    return all(len(word) == 1 or is_numeral(word) for word in words)


def place_sounds(neighbourhood: str) -> tuple[str, ...]:
    return tuple(map(sound, spelt_out(addresses.words(neighbourhood))))
