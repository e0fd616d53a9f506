"""Tells apart the places that share an address, such as a bar and the flat above it, by their names and noises."""

from enum import Enum, auto

from noiseapp.base.core.choices import NoiseKind
from noiseapp.lib import addresses
from noiseapp.registers.sites.models import Site


class Nature(Enum):
    HOME = auto()
    BUSINESS = auto()
    WORSHIP = auto()
    WORKS = auto()


_OF_NOISE: dict[str, Nature] = {
    NoiseKind.PARTY: Nature.HOME,
    NoiseKind.MUSIC: Nature.BUSINESS,
    NoiseKind.MACHINE: Nature.BUSINESS,
    NoiseKind.WORSHIP: Nature.WORSHIP,
    NoiseKind.WORKS: Nature.WORKS,
}
_NOUNS = {
    Nature.HOME: """apartamento apartamentos ap ape residencia republica morador moradora moradores vizinho vizinha
        vizinhos andar cima sobreloja cobertura kitnet quitinete sobrado flat apartment upstairs home neighbour""",
    Nature.BUSINESS: """bar barzinho boteco botequim buteco pub boate balada clube club restaurante lanchonete pizzaria
        choperia cervejaria adega distribuidora tabacaria conveniencia padaria mercado supermercado loja academia posto
        oficina serralheria marcenaria fabrica buffet salao shows eventos noturna hotel""",
    Nature.WORSHIP: "igreja templo capela paroquia congregacao assembleia terreiro culto church",
    Nature.WORKS: "obra obras construcao reforma canteiro",
}
_OF_NOUN = {noun: nature for nature, nouns in _NOUNS.items() for noun in nouns.split()}
#: Words with which residents describe a place whose name they do not know.
_VAGUE = """o a os as um uma ao na em esquina lado frente perto baixo embaixo terreo fundos rua aqui minha meu casa
    predio festa som novo nova limitada me epp eireli the next to my house"""
_COMMON = {*_OF_NOUN, *_VAGUE.split()}


def named(name: str) -> Nature | None:
    """Return what a name says that a place is. Its first telling word decides, so Bar do Vizinho is a business."""
    return next((_OF_NOUN[word] for word in addresses.name_key(name).split() if word in _OF_NOUN), None)


def complained_of(kind: str, name: str) -> Nature | None:
    """Return what a complaint is about, if it says. Residents call a bar's noise a party, and a party's music."""
    said = named(name)
    if said == Nature.HOME or (said and kind in (NoiseKind.PARTY, NoiseKind.OTHER)):
        return said
    return _OF_NOISE.get(kind)


def registered(site: Site) -> Nature | None:
    """Return what staff's record says that a site is. A name, a CNPJ or a licence is taken for a business's."""
    if not site.confirmed:
        return None
    if said := named(site.name) or named(site.activity):
        return Nature.BUSINESS if said == Nature.HOME and site.cnpj else said
    return Nature.BUSINESS if site.name or site.activity or site.cnpj or site.licence else None


def other_names(one: str, other: str) -> bool:
    """Return whether two places have names of their own that share nothing, like Bar Sol and Bar Lua."""
    own = [[word for word in addresses.words(name) if word not in _COMMON] for name in (one, other)]
    if not all(own) or set(own[0]) & set(own[1]):
        return False
    return not addresses.spelt_alike(*map("".join, own))
