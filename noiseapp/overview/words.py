"""Finds words in a site's texts, whatever their accents or abbreviations, in either database."""

from django.db.models import Q

_MOST_WORDS = 12
_ACCENTED = {"a": "áàâãäª", "e": "éèêë", "i": "íìîï", "o": "óòôõöº", "u": "úùûü", "c": "ç", "n": "ñ"}
_ACCENTS = "".join(_ACCENTED.values())
_GAP = f"[^a-zA-Z{_ACCENTS}{_ACCENTS.upper()}]"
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
    wanted = Q()
    # A key has already lost the "N." of "N. Sra.".
    for word in [each for each in key.split() if each != "nossa" or key == each][:_MOST_WORDS]:
        if word.isdigit():
            pattern = f"(^|[^0-9]){word}($|[^0-9])"
        else:
            others = (f"{_letters(each)}($|{_GAP})" for each in _SPELLINGS.get(word, ()) if each != word)
            pattern = f"(^|{_GAP})({'|'.join([_letters(word), *others])})"
        wanted &= Q(address_key__regex=pattern) | Q(name__regex=pattern) | Q(neighbourhood__regex=pattern)
    return wanted


def _letters(word: str) -> str:
    """Both cases are spelt out, since a database may not know those of accented letters."""
    letters = (each + _ACCENTED.get(each, "") for each in word)
    return "['’]?".join(f"[{each}{each.upper()}]" for each in letters)
