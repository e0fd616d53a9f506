"""Reads the register's CSV and GeoJSON editions as the same rows of text."""

import csv
import json
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from operator import itemgetter
from typing import Any

from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.lib.tables.rows import DELIMITERS
from noiseapp.registers.streets.files.content import damaged, is_heading

#: The cells of a row. The CSV edition has a street and its number in five columns, and the GeoJSON one in LOGRAD_NUM.
COLUMNS = (
    *("COD_MUNICIPIO", "CEP", "DSC_LOCALIDADE"),
    *("NOM_TIPO_SEGLOGR", "NOM_TITULO_SEGLOGR", "NOM_SEGLOGR", "NUM_ENDERECO", "DSC_MODIFICADOR", "LOGRAD_NUM"),
    *("NV_GEO_COORD", "COD_ESPECIE", "DSC_ESTABELECIMENTO", "LATITUDE", "LONGITUDE"),
)
#: The number of a line or of a feature, and its cells in the order of `COLUMNS`.
Row = tuple[int, tuple[str, ...]]

#: In letters. A real row has a few hundred.
_LONGEST_ROW = 2**16
#: The rows of a sheet, beyond which Excel and LibreOffice drop the rest.
_FULL_SHEET = 2**20
_FEATURES = re.compile(r'"features"\s*:\s*\[')
_NEXT_VALUE = re.compile(r"[^\s,]")
_PROPERTIES = COLUMNS[:-2]
_BLANKS = ("",) * len(_PROPERTIES)


def of_csv(texts: Iterator[str]) -> Iterator[Row]:
    """Yield the rows below the headings.

    Each line is one row. IBGE quotes nothing, so a quotation mark in a shop's name must not swallow the next lines.
    """
    lines = enumerate(chain.from_iterable(_lines(texts)), 1)
    number, heading = next(((number, line) for number, line in lines if is_heading(line)), (0, ""))
    delimiter = max(DELIMITERS, key=heading.count)
    names = [name.strip(' "').upper().replace(" ", "_") for name in heading.rstrip(delimiter).split(delimiter)]
    width = len(names)
    pick = itemgetter(*_places(names))
    line, count = heading, width
    for number, line in lines:
        cells = line.split(delimiter)
        if '"' in line:
            with suppress(csv.Error):
                quoted = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
                cells = quoted if len(quoted) >= min(width, len(cells)) else cells
        if (count := len(cells)) < width:
            cells += [""] * (width - count)
        cells.append("")
        yield number, pick(cells)
    if line.strip(" \x00\x1a") and 1 < count < width:
        raise damaged()
    if number - (not line) == _FULL_SHEET:
        words = gettext_noop(
            "The file ends at line 1,048,576, so a spreadsheet has dropped the rest. "
            "Load IBGE's ZIP as it was downloaded."
        )
        raise PhraseError("full_sheet", words)


def _lines(texts: Iterator[str]) -> Iterator[list[str]]:
    """Yield lists of lines. The very last line is empty where the text ends with a line break."""
    rest, ending = "", ""
    for text in texts:
        text = rest + text
        ending = ending or ("\r\n" if "\r\n" in text else "\n" if "\n" in text else "\r")
        if ending == "\r\n" and text.count("\n") != text.count(ending):
            text = re.sub(r"\r?\n", ending, text)
        *lines, rest = text.split(ending)
        if len(rest) > _LONGEST_ROW:
            raise damaged()
        yield lines
    yield [rest]


def _places(names: list[str]) -> list[int]:
    """Return where each of `COLUMNS` lies. An absent one is the last cell, which is empty."""
    for column, in_qgis in (("LATITUDE", "Y"), ("LONGITUDE", "X")):
        if column not in names and in_qgis in names:
            names[names.index(in_qgis)] = column
    for column in ("LATITUDE", "LONGITUDE", *(() if "LOGRAD_NUM" in names else ("NOM_SEGLOGR", "NUM_ENDERECO"))):
        if column not in names:
            words = gettext_noop("The file has no column %(column)s. Load IBGE's ZIP as it was downloaded.")
            raise PhraseError("no_column", words, column=column)
    return [names.index(column) if column in names else -1 for column in COLUMNS]


def of_geojson(texts: Iterator[str]) -> Iterator[Row]:
    """Yield a row for each feature. One that is not a point has no position."""
    for number, feature in enumerate(_features(texts), 1):
        try:
            properties = feature["properties"]
            if "LOGRAD_NUM" not in properties and "NOM_SEGLOGR" not in properties:
                properties = {name.upper(): value for name, value in properties.items()}
            values = [*map(properties.get, _PROPERTIES, _BLANKS), *feature["geometry"]["coordinates"][1::-1]]
        except (TypeError, LookupError, AttributeError):
            values = []
        if len(values) != len(COLUMNS):
            values = [*_BLANKS, "?", "?"]
        yield number, tuple([value if value.__class__ is str else "" for value in values])


def _features(texts: Iterator[str]) -> Iterator[Any]:
    """Yield the features one at a time, with their numbers as text. A city's file is one line of gigabytes."""
    decode = json.JSONDecoder(parse_float=str, parse_int=str, strict=False).raw_decode
    text = next(texts, "")
    if not (start := _FEATURES.search(text)):
        raise damaged()
    place = start.end()
    while True:
        if start := _NEXT_VALUE.search(text, place):
            if start[0] == "]":
                break
            try:
                feature, place = decode(text, start.start())
            except (ValueError, RecursionError):
                pass  # The feature goes on in the next text, if the file is whole.
            else:
                yield feature
                continue
        if len(text) - place > _LONGEST_ROW or (more := next(texts, None)) is None:
            raise damaged()
        text, place = text[place:] + more, 0
    for _rest in texts:  # an archive's checksum is tested at its end
        pass
