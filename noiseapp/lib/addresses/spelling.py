"""Writes a name that a register has in bare capitals as people write it."""

import re

from noiseapp.lib.addresses.numerals import ROMAN
from noiseapp.lib.addresses.tokens import plain
from noiseapp.lib.addresses.vocabulary import SMALL_WORDS

#: Common words whose accents are certain. Other words stay without theirs.
_ACCENTED = """
    praça condomínio sítio chácara edifício núcleo colônia área três março josé antônio antônia getúlio júlio júlia
    mário fátima glória vitória cândido inácio vinícius lúcia cecília amélia emílio otávio flávio cláudio sérgio fábio
    maurício rogério américo américa andré tomé gonçalves gonçalo araújo assunção conceição graça graças lourenço
    mendonça frança piauí pará paraná paraíba ceará goiás amapá maceió belém brasília rondônia espírito república
    independência pátria voluntários comércio indústria rosário água águas mauá tamandaré patrocínio bonifácio
    esperança saúde família expedicionário universitário ferroviário operário júnior irmã irmãos
"""
_BY_LETTERS = {plain(word)[0]: word for word in _ACCENTED.split()}
_WORD = re.compile(r"[^\W\d_]+")
_CODE = re.compile(r"[b-df-hj-np-tv-xz]{2,5}")
_ROAD_NUMBER = re.compile(r"[- ]?\d{3}\b")
_TITLES = {"dr", "sr", "jd", "vl", "pq", "km", "sgt", "jr"}


def spelt(text: str) -> str:
    """Return `RUA SAO JOAO XXIII` as `Rua São João XXIII`. A text that has small letters already stays as it is."""
    return _WORD.sub(_word, text) if text.isupper() else text


def _word(found: re.Match[str]) -> str:
    word, text, end = found[0].lower(), found.string, found.end()
    inside = found.start() > 0 and text[end : end + 1] == " " and text[end + 1 : end + 2].isalpha()
    if inside and (word in SMALL_WORDS or (word == "e" and text.find(" ") < found.start() - 1)):
        return word
    road = len(word) == 2 and _ROAD_NUMBER.match(text, end)
    if word in ROMAN or (word not in _TITLES and (road or _CODE.fullmatch(word))):
        return found[0]
    word = _BY_LETTERS.get(word, word)
    if len(word) > 2 and word.endswith("ao"):
        word = word[:-3] + "ção" if len(word) > 5 and word.endswith("cao") else word[:-2] + "ão"
    return word.capitalize()
