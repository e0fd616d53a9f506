"""Tells when two spellings are one address."""

import re
import unicodedata

_ABBREVIATIONS = {
    "r": "rua",
    "av": "avenida",
    "al": "alameda",
    "tv": "travessa",
    "trav": "travessa",
    "pc": "praca",
    "pca": "praca",
    "rod": "rodovia",
    "estr": "estrada",
    "dr": "doutor",
    "prof": "professor",
}
_FILLERS = {"de", "da", "do", "das", "dos", "n", "no", "num", "numero"}
_STREET_KINDS = {"rua", "avenida", "alameda", "travessa", "praca", "rodovia", "estrada", "largo"}


def key(address: str) -> str:
    """The address without accents, case, punctuation, abbreviations or small words."""
    plain = unicodedata.normalize("NFKD", address).encode("ascii", "ignore").decode().lower()
    words = re.findall(r"[a-z]+|\d+", plain)
    return " ".join(_ABBREVIATIONS.get(word, word) for word in words if word not in _FILLERS)[:200]


def names_one_building(address_key: str) -> bool:
    """A street with no number after its name could be any of its buildings."""
    return any(word.isdigit() for word in address_key.split()[2:])


def same_district(one: str, other: str) -> bool:
    """Whether two neighbourhoods could be one. A blank could be any."""
    return not (one and other) or one == other or key(one) == key(other)


def street_and_number(address_key: str) -> tuple[str, str]:
    """Without the kind of street, which people confuse, or what follows the number."""
    words = address_key.split()
    words = words[1:] if words and words[0] in _STREET_KINDS else words
    at = next((at for at, word in enumerate(words) if at and word.isdigit()), len(words))
    return " ".join(words[:at]), "".join(words[at : at + 1])
