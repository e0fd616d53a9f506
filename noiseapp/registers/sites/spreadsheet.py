"""Reads a spreadsheet of sites: bytes in, rows and their faults out."""

import csv
import io
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import islice
from typing import Any, NamedTuple

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from noiseapp.base.core.geometry import check_position
from noiseapp.lib import addresses
from noiseapp.lib.tables.rows import DELIMITERS, Row, tables
from noiseapp.lib.tables.text import TableError, quote
from noiseapp.registers.sites import cells, headings, tax_ids
from noiseapp.registers.sites.models import LABELS, Site

MAX_BYTES = 30 * 2**20
MAX_ROWS = 100_000

_TITLE_ROWS = 30
_ENGLISH = re.compile(r"licen[cs]e|until|expir[ye]", re.IGNORECASE)
_READERS: dict[str, Callable[[str], Any]] = {
    **{name: partial(cells.text, longest=getattr(Site, name).field.max_length) for name in tax_ids.TEXTS},
    "lat": partial(cells.degrees, axis="lat"),
    "lon": partial(cells.degrees, axis="lon"),
    "licence_until": cells.day,
    "small_business": cells.small_business,
}


class Fault(NamedTuple):
    line: int
    column: Any
    message: str


class Record(NamedTuple):
    """A row's values, by the names of a site's fields. Empty cells are left out."""

    line: int
    values: dict[str, Any]


@dataclass
class Sheet:
    records: list[Record] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    #: The headings of columns that were not read.
    ignored: list[str] = field(default_factory=list)
    #: The highest latitude that has been found to lie in the city's state.
    northernmost: float = 0


def template() -> bytes:
    """Return a CSV for a Brazilian spreadsheet, with headings only, so that no example is imported by mistake."""
    text = io.StringIO()
    csv.writer(text, delimiter=";").writerow(LABELS.values())
    return text.getvalue().encode("utf-8-sig")


def read(data: bytes) -> Sheet:
    """Return a file's rows and their faults. Raise `ValidationError` if the file as a whole cannot be read."""
    try:
        for rows in tables(data):
            if head := next(filter(_is_head, islice(rows, _TITLE_ROWS)), None):
                return _read(head, rows)
    except TableError as error:
        if error.phrase.code == "bad_quote":
            raise ValidationError(error.phrase.text(_)) from None
        raise ValidationError(_("The file cannot be read as a table. Save it as CSV or xlsx.")) from None
    raise ValidationError(_("No column is headed “Endereço” or “Address”. Use the template's headings."))


def _read(head: Row, rows: Iterator[Row]) -> Sheet:
    columns = _columns(head)
    unknown = (each for each in head.cells if each.strip() and not headings.meaning(each))
    sheet = Sheet(ignored=[quote(each) for each in unknown])
    dates: dict[int, str] = {}
    for count, row in enumerate(rows):
        if count == MAX_ROWS:
            raise ValidationError(_("The file has more than %(limit)s rows. Split it.") % {"limit": MAX_ROWS})
        if fault := _misshapen(row, len(head.cells)):
            sheet.faults.append(Fault(row.line, "", fault))
        elif row.cells != head.cells and any(map(cells.tidy, row.cells)):
            given = {name: _first(row, places) for name, places in columns.items()}
            _add(sheet, row.line, given)
            if given.get("licence_until"):
                dates[row.line] = given["licence_until"]
    english = any(_ENGLISH.search(head.cells[each]) for each in columns.get("licence_until", ()))
    for line, message in cells.doubtful_days(dates, english=english).items():
        sheet.faults.append(Fault(line, LABELS["licence_until"], message))
    if not sheet.records and not sheet.faults:
        raise ValidationError(_("The file has no row under its headings. Add one row for each site."))
    return sheet


def _is_head(row: Row) -> bool:
    """Return whether a row heads an address column. A letterhead's “Address:”, with a colon, does not count."""
    return any((headings.meaning(each) or ("",))[0] == "address" and ":" not in each for each in row.cells)


def _columns(head: Row) -> dict[str, list[int]]:
    """Return, for each field, the indexes of the columns that give it, with the preferred heading first."""
    places: dict[tuple[str, int], int] = {}
    for place, heading in enumerate(head.cells):
        if (meaning := headings.meaning(heading)) and places.setdefault(meaning, place) != place:
            message = _("Two columns are headed “%(heading)s”. Remove or rename one.")
            raise ValidationError(message % {"heading": quote(heading)})
    columns: dict[str, list[int]] = {}
    for (name, _rank), place in sorted(places.items()):
        columns.setdefault(name, []).append(place)
    return columns


def _misshapen(row: Row, width: int) -> str:
    """Return the message for a row with too many cells or an unclosed quote, or else an empty text."""
    if "".join(row.cells[width:]).strip():
        return _("This row has more cells than there are headings. Save the file as xlsx, or with semicolons.")
    runs_on = (line for cell in row.cells if "\n" in cell for line in cell.split("\n")[1:])
    if any(not line or max(map(line.count, DELIMITERS)) >= max(width - 1, 1) for line in runs_on):
        return _("A cell runs on into the next rows. Remove its quotation mark or its line breaks.")
    return ""


def _first(row: Row, places: list[int]) -> str:
    return next(filter(None, (cells.tidy(row.cells[each]) for each in places if each < len(row.cells))), "")


def _has_number(address: str, number: str) -> bool:
    """Return whether an address already holds the number that has a column of its own, however each writes it."""
    return addresses.read(address).number == addresses.read(f"Rua A, {number}").number != ""


def _whole_address(given: dict[str, str]) -> str:
    if not (street := given["address"]):
        return ""
    number = given.get("number", "")
    if number and "," in street and _has_number(street, number):
        number = ""
    street = f"{given.get('street_kind', '')} {street}".strip()
    return ", ".join(filter(None, (street, number, given.get("complement"))))


def _misplaced(sheet: Sheet, line: int, values: dict[str, Any]) -> list[Fault]:
    """Return a fault if a row lies north of the city's state.

    Near the equator, a latitude that lost its sign is still in Brazil.
    """
    if values.get("lat", 0) > sheet.northernmost:
        try:
            check_position(values["lat"], values["lon"])
        except ValidationError as refusal:
            return [Fault(line, LABELS["lat"], refusal.messages[0])]
        sheet.northernmost = values["lat"]
    return []


def _add(sheet: Sheet, line: int, given: dict[str, str]) -> None:
    """Read one row's cells, and add either its record or its faults to the sheet."""
    given |= {"address": _whole_address(given), "name": tax_ids.without_cpf(given.get("name", ""))}
    kind = next((each for each in ("tax_id", tax_ids.CNPJ, tax_ids.CPF) if given.get(each)), "tax_id")
    given["tax_id"] = given.get(kind, "")
    values, faults = {}, []
    for name, reader in (_READERS | {"tax_id": partial(tax_ids.parse_cell, kind=kind)}).items():
        if cell := given.get(name):
            try:
                if name in tax_ids.TEXTS and tax_ids.holds_cpf(name, cell, given["tax_id"]):
                    raise ValidationError(tax_ids.cpf_in_text_message())
                values[name] = reader(cell)
            except ValidationError as refusal:
                faults.append(Fault(line, LABELS[name], refusal.messages[0]))
    if not addresses.key(given["address"]):
        faults.append(Fault(line, LABELS["address"], _("Give the street and number, or remove the row.")))
    if bool(given.get("lat")) != bool(given.get("lon")):
        missing = LABELS["lon" if given.get("lat") else "lat"]
        faults.append(Fault(line, missing, _("Give both latitude and longitude, or neither.")))
    faults = faults or _misplaced(sheet, line, values)
    sheet.faults += faults
    if not faults:
        sheet.records.append(Record(line, values))
