"""Judges the names in a street file: those of towns, of streets, and of schools and hospitals."""

import re

from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.lib.tables.text import fold, normalised

LONGEST_NAME = 150

#: IBGE's "teaching" and "health" also hold these, which noise laws do not protect.
_NOT_A_SCHOOL = re.compile(
    r"\b(auto ?(moto ?)?escola|cfc|condutores|academia|idiomas?|ingles|linguas|musica|danca|dance|yoga|cabeleireiros|"
    r"ballet|natacao|futebol|"
    r"samba|informatica|cursos?|cursinho|reforco|aulas?|kumon|wizard|fisk|ccaa|cna|secretaria|quadra)\b"
)
#: Where the sick stay or are treated in numbers. Most other rows of "health" are consulting rooms.
_HOSPITAL = re.compile(
    r"\b(hosp|hospital|maternidade|santa casa|sanatorio|casa de (saude|repouso)|pronto (socorro|atendimento)|"
    r"upa|ubs|ubsf|usf|psf|esf|ama|caps|ambulatorio|policlinica|(posto|centro|unidade)( \w+){0,2} (de )?saude|"
    r"unidade (basica|mista)|posto medico)\b"
)
_NOT_A_HOSPITAL = re.compile(r"\b(veterinari[oa]|vet|pet|animal|animais|estacionamento|almoxarifado|farmacia)\b")
_NAMELESS = re.compile(r"(?i)\bS(EM |/ ?)(DENOM|NOME\b|IDENTIFICA)")
_NOT_IN_USE = re.compile(r"\b(vag[oa]|vazi[oa]|(desativad|abandonad|fechad|inativ)[oa])\b")


def tidy(name: str) -> str:
    """Return a name on one line, with no control characters, and of bounded length."""
    name = normalised(name[: 2 * LONGEST_NAME])
    if not name.isprintable():
        name = "".join(letter if letter.isprintable() else " " for letter in name)
    return " ".join(name.split())[:LONGEST_NAME]


def street_name(name: str) -> str:
    """Return a street's tidied name, or nothing where it only says that the street has none."""
    return "" if _NAMELESS.search(name := tidy(name)) else name


def same_town(name: str, city: str) -> bool:
    """Tell whether a municipality's name is the city's, which may have been typed as “Prefeitura de Itu - SP”."""
    typed = re.sub(r"^(prefeitura( municipal)?|municipio) d[eoa] |\s*[-/,(]\s*[a-z]{2}\)?$", "", fold(city))
    return bool(letters := re.sub(r"\W", "", fold(name))) and letters == re.sub(r"\W", "", typed)


def require_city(name: str) -> None:
    """Refuse a file that must be cut to a city that has no name yet."""
    if not name:
        words = gettext_noop("This file covers more than one town. Name the city in the set-up, and load it again.")
        raise PhraseError("no_city", words)


def is_protected(kind: str, name: str) -> bool:
    """Tell whether an establishment of teaching or of health may be a school or a hospital in use, by its name."""
    words = " ".join(re.findall(r"\w+", fold(tidy(name)).replace(".", "")))
    if not words or _NOT_IN_USE.search(words):
        return not words
    if kind == "school":
        return not _NOT_A_SCHOOL.search(words)
    return bool(_HOSPITAL.search(words)) and not is_part_or_vet(words)


def is_part_or_vet(name: str) -> bool:
    """Tell a hospital's car park or store, or a hospital for animals."""
    return bool(_NOT_A_HOSPITAL.search(fold(name)))
