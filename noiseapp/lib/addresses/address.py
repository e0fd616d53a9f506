"""An address in its parts, and the key that is stored for it."""

import hashlib
import re
from typing import NamedTuple

from noiseapp.lib.addresses.vocabulary import KINDS

_LONGEST_KEY = 200
#: Names that many streets of one town have, and that a street's own number may follow, as in Rua Projetada 3.
_NAMELESS = re.compile(r"projetada|sem (?:nome|denominacao)|federal|estadual|municipal|vicinal|marginal|perimetral")
#: What people give a form that demands a number.
NO_NUMBER = ("9999", "99999")
_HOUSE = re.compile(r"[0-9]+")


class Address(NamedTuple):
    """Each part holds normalised words with spaces between them, or is empty."""

    #: `rua`, `avenida` or another of `KINDS`.
    kind: str = ""
    #: The street's name without its kind: `15 novembro`, `br 116`, `sqs 308`.
    street: str = ""
    #: What picks one building: `1200`, `100a`, or `quadra 5 lote 3` where there is no number. Empty for s/n.
    number: str = ""
    #: All else that tells places apart: `bloco b apartamento 12`, `fundos`, `km 102`, `perto mercado`.
    unit: str = ""
    neighbourhood: str = ""
    #: Eight digits.
    cep: str = ""

    @property
    def house(self) -> int | None:
        """The number along the street, without its letter. A lot has none."""
        return int(found[0]) if (found := _HOUSE.match(self.number)) else None

    @property
    def names_one_building(self) -> bool:
        """Whether it has a street and a number.

        A road's kilometre holds many places, and one word before a number may be no street at all, as in Ponto 1.
        """
        vague = self.number in NO_NUMBER or _NAMELESS.fullmatch(self.street)
        return bool(self.street and self.number and (self.kind or " " in self.street) and not vague)

    @property
    def key(self) -> str:
        """What two spellings of the address share, like `avenida brasil, 1200, fundos`. It has no neighbourhood."""
        key = ", ".join((f"{self.kind} {self.street}".strip() or self.cep, self.number, self.unit)).rstrip(", ")
        if len(key) <= _LONGEST_KEY:
            return key
        return f"{key[: _LONGEST_KEY - 17]} {hashlib.sha256(key.encode()).hexdigest()[:16]}"


def from_key(key: str) -> Address:
    """Return the parts that a stored key holds, much faster than reading the address again."""
    street, number, unit, *_none = *key.split(", "), "", ""
    kind, _space, name = street.partition(" ")
    return Address(kind, name, number, unit) if kind in KINDS else Address("", street, number, unit)
