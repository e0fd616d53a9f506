"""Finds words in a site's texts, whatever their accents or abbreviations, in either database."""

from django.db.models import Q

from noiseapp.places import words

_MOST_WORDS = 12
#: Wider than an address's key, which must never take two streets for one.
_ALIKE = """
    rua/r avenida/av alameda/al travessa/tv/trav praca/pc/pca rodovia/rod estrada/estr largo/lgo jardim/jd vila/vl
    parque/pq conjunto/cj/conj edificio/ed condominio/cond doutor/dr doutora/dra professor/prof professora/profa
    engenheiro/eng coronel/cel general/gal/gen marechal/mal capitao/cap tenente/ten sargento/sgt brigadeiro/brig
    almirante/alm presidente/pres governador/gov senador/sen deputado/dep vereador/ver prefeito/pref
    desembargador/des padre/pe santa/sta santo/sto sao/s senhora/sra senhor/sr companhia/cia limitada/ltda
"""
_SPELLINGS = {word: group.split("/") for group in _ALIKE.split() for word in group.split("/")}


def matching(key: str) -> Q:
    """Each word of the key begins a word of the address, name or neighbourhood. Numbers match whole."""
    # A key has already lost the "N." of "N. Sra.".
    wanted = [each for each in key.split() if each != "nossa" or key == each][:_MOST_WORDS]
    return words.having([word] if word.isdigit() else [f"{word}*", *_SPELLINGS.get(word, ())] for word in wanted)
