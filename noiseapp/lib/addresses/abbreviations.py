"""Writes abbreviations in full, by enderecobr's rules and a table of those that it lacks."""

from functools import cache, lru_cache

import enderecobr

from noiseapp.lib.addresses.vocabulary import KINDS, LABELS

_MISSING = """
    AV|AVN|AVDA=AVENIDA TV|TRAV=TRAVESSA PC|PCA=PRACA ROD=RODOVIA ESTR=ESTRADA LGO|LRG=LARGO VL=VILA PQ|PQE|PRQ=PARQUE
    VISC|VISCD=VISCONDE MARQ=MARQUES DQ|DUQ=DUQUE CONS|CONSELH=CONSELHEIRO COMEND|COMDOR=COMENDADOR
    DES|DESEMB=DESEMBARGADOR CAP=CAPITAO ALM=ALMIRANTE ALF=ALFERES CMTE|CMT|COMTE=COMANDANTE EMB=EMBAIXADOR
    JORN=JORNALISTA VOL=VOLUNTARIOS PRINC=PRINCESA CARD=CARDEAL EXPED=EXPEDICIONARIO ARQ=ARQUITETO PDE=PADRE
    SRA=SENHORA SR=SENHOR NSA=NOSSA CIA=COMPANHIA LTDA=LIMITADA HOSP=HOSPITAL RES|RESID=RESIDENCIAL ED=EDIFICIO
    APART|APTO=APARTAMENTO BLC=BLOCO CS=CASA SL=SALA SLJ=SOBRELOJA FDS|FNS|FDOS=FUNDOS PROX=PROXIMO ESQ=ESQUINA
    QUILOMETRO|KLM=KM APE=APARTAMENTO JR=JUNIOR FCO=FRANCISCO FCA=FRANCISCA ANTO=ANTONIO PROFO=PROFESSOR DRO=DOUTOR
    ENGO|ENGS|ENGENHEIROS=ENGENHEIRO FO=FILHO
"""
#: What comes before a title: the start of the text, or a kind of street. Elsewhere a letter is someone's initial.
_FIRST = rf"(^|, |\b(?:{'|'.join(sorted(KINDS)).upper()}|VILA|JARDIM|PARQUE) )"
_BEFORE_LABEL = rf"\b[SD]\.? (?:{'|'.join(LABELS).upper()}|NUMERO|NUM)\b"
#: Abbreviations that only their neighbours explain: a pattern, its replacement, and perhaps a pattern that forbids it.
_IN_CONTEXT = [
    [r"^(?:END(?:ERECO)?\b[.: ]+|(?:FICA |E )?NA )(R|RUA|AVENIDA|AL|ALAMEDA|TRAVESSA|PRACA|RODOVIA|ESTRADA)\b", "$1"],
    [r"^R\b\.? ", "RUA "],
    [r"(^|, )AL\b\.? ([A-Z])", "${1}ALAMEDA $2"],
    [r"\bN\.? ?S(?:A|R)?\b\.? ([A-Z]{2})", "NOSSA SENHORA $1"],
    [r"\bD (AVILA|AGUA|OESTE|ALVA|ARC|AJUDA|OURO|ANGELO|EU|ITALIA|ABADIA|AREIA)\b", "D$1"],
    [_FIRST + r"PE\b\.? ([A-Z]{3})", "${1}PADRE $2"],
    [_FIRST + r"FR\b\.? ([A-Z]{3})", "${1}FREI $2"],
    [_FIRST + r"COM\b\.? ([A-Z]{3})", "${1}COMENDADOR $2"],
    [_FIRST + r"(?:BR\b\.?|BAR\.) ([A-Z]{2})", "${1}BARAO $2", r"^BAR\b"],
    [_FIRST + r"S\b\.? ([A-Z]{2,}A|CRUZ|ISABEL|INES)\b", "${1}SANTA $2", _BEFORE_LABEL],
    [_FIRST + r"S\b\.? ([AEIOU][A-Z]{2})", "${1}SANTO $2", _BEFORE_LABEL],
    [_FIRST + r"S\b\.? ([A-Z]{3})", "${1}SAO $2", _BEFORE_LABEL],
    [_FIRST + r"D\. ([A-Z]{2,}A|ISABEL|INES|ALICE)\b", "${1}DONA $2", _BEFORE_LABEL],
    [_FIRST + r"D\. ([A-Z]{3})", "${1}DOM $2", _BEFORE_LABEL],
    [r"\bQ\b[-. ]*(\d+|[A-Z])[-, ]+(?:L|LOTE)\b[-. ]*(\d)", "QUADRA $1 LOTE $2"],
    [r"\bQUADRA[- ](\d+|[A-Z])[-, ]+L\b[-. ]*(\d)", "QUADRA $1 LOTE $2"],
    [r"(.)\bAP\b[-. ]*(\d)", "${1}APARTAMENTO $2", r"(?:RODOVIA|ESTRADA) AP\b"],
    [r"(\d#?)[- ]AND\b", "$1 ANDAR"],
    [r"(\d[-, ]+)FUNDO\b", "${1}FUNDOS"],
    [r"\bS[./ ]+(?:N|NO|NUM|NUMERO)\b|\bSEM (?:N|NO|NUM|NUMERO)\b", "SN", r"^\S+ S N\b"],
]
#: enderecobr's rules that misread a whole address: `ap 101` as a road in Amapá, or two initials as a post-office box.
_HARMFUL = ("$1-$2", "CAIXA POSTAL", "S/N", "$1 ANDAR")


@cache
def _rules() -> enderecobr.Padronizador:
    """Return the rules, without those for a text's start, which take the R of `Rua R` for a second kind of street."""
    theirs = enderecobr.obter_padronizador_logradouros().obter_substituicoes()
    rules = enderecobr.Padronizador()
    rules.adicionar_substituicoes(
        [
            *(each for each in theirs if not each[0].startswith("^") and each[1] not in _HARMFUL),
            *([rf"\b(?:{short})\b\.?", full] for short, full in (each.split("=") for each in _MISSING.split())),
            *_IN_CONTEXT,
        ]
    )
    return rules


def expanded(text: str) -> str:
    """Return a text in capitals, without accents, and with its abbreviations in full."""
    return _rules().padronizar(text)


@lru_cache(maxsize=1024)
def kind_named(word: str) -> str:
    """Return the kind of street that an address's first word names or shortens, or an empty text."""
    kind = word if word in KINDS else enderecobr.padronizar_logradouros(f"{word} x").lower().removesuffix(" x")
    return kind if kind in KINDS else ""
