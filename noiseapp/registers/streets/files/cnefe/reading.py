"""Turns the register's rows of one municipality into addresses, schools and hospitals."""

import re
from collections.abc import Iterator
from functools import lru_cache
from itertools import chain, islice

import enderecobr
from shapely import Point

from noiseapp.base.core.geometry import BRAZIL
from noiseapp.lib.phrases import PhraseError, gettext_noop
from noiseapp.lib.tables.text import quote
from noiseapp.registers.streets.files import names
from noiseapp.registers.streets.files.cnefe import rows as editions
from noiseapp.registers.streets.files.cnefe.rows import Row
from noiseapp.registers.streets.files.content import Content, Format
from noiseapp.registers.streets.records import AddressPoint, Amenity, Feature, FeatureKind, Item, Progress, Remark, Town

#: A file with a greater share of rows that have no usable position is refused.
MOST_BAD = 0.2
_FIRST_ROWS = 1000
_ENOUGH_TO_JUDGE = 20
#: The share of the work that a first reading takes, where it finds no row of the town.
_SEARCHING = 0.3
#: Brazil has 5,570 municipalities.
_MOST_CODES = 6000
_REMEMBERED = 2**16
_MINUS = "\N{MINUS SIGN}"
(_SOUTH, _NORTH), (_WEST, _EAST) = BRAZIL["lat"], BRAZIL["lon"]
_SCHOOL_OR_HEALTH = {"4": "school", "5": "hospital"}
#: NV_GEO_COORD: estimated, or only the block's face, the locality or the census sector.
_NOT_AT_THE_ADDRESS = frozenset("3456")
_NUMBER = re.compile(r"(\d{1,3}[.,]\d{3}|\d{1,7})(?:[.,]0+)?(?!\d)(.*)", re.ASCII)
_KILOMETRE = re.compile(r"(?i)\s*KM")


def read(content: Content, town: Town, progress: Progress) -> Iterator[Item | Remark]:
    """Yield the rows of the municipality that has the city's name, or else those of the file's only municipality."""
    remarks: list[Remark] = []
    yield from _items(_rows_of_town(content, town, progress, remarks))
    yield from remarks


def _rows(content: Content, progress: Progress) -> Iterator[Row]:
    rows = (editions.of_csv if content.format is Format.CSV else editions.of_geojson)(content.texts(progress))
    first = list(islice(rows, _FIRST_ROWS))
    _check_positions(first)
    return chain(first, rows)


def _rows_of_town(content: Content, town: Town, progress: Progress, remarks: list[Remark]) -> Iterator[Row]:
    """Yield the town's rows. A file of another name is read twice, as only its end shows that it holds one town."""
    ours, others, uncoded = _Municipalities(town), 0, 0
    for row in _rows(content, lambda done: progress(done if True in ours.values() else done * _SEARCHING)):
        if is_ours := ours[row[1][0]]:
            yield row
        elif is_ours is not None:
            others += 1
        elif any(row[1]):
            uncoded += 1
    if True in ours.values():
        if others:
            words = gettext_noop("The file was cut to %(town)s. Addresses of other municipalities left out: %(count)s.")
            remarks.append(Remark(words, {"town": town.name, "count": others}))
        if uncoded:
            words = gettext_noop("Rows passed over because they are not addresses of any municipality: %(count)s.")
            remarks.append(Remark(words, {"count": uncoded}))
        return
    city = f"{town.name} ({town.state})" if town.state else town.name
    if len(ours.found) > 1:
        names.require_city(town.name)
        words = gettext_noop(
            "The file holds %(count)s municipalities, and none is %(town)s. "
            "Download your town's own file, or correct the city's name and state in the set-up."
        )
        raise PhraseError("no_such_town", words, count=len(ours.found), town=city)
    for name in ours.found.values() if town.name else ():
        words = gettext_noop(
            "This is the register of %(other)s, and the city is %(town)s. Check that it is the right file."
        )
        remarks.append(Remark(words, {"other": name, "town": city}, warns=True))
    again = _rows(content, lambda done: progress(_SEARCHING + done * (1 - _SEARCHING)))
    yield from (row for row in again if any(row[1]))


class _Municipalities(dict[str, bool | None]):
    """Tells whether a cell of COD_MUNICIPIO is the town's code. It gives None for a cell that is no code."""

    def __init__(self, town: Town) -> None:
        self.town = town
        #: The name and state of each code that was asked about.
        self.found: dict[str, str] = {}

    def __missing__(self, cell: str) -> bool | None:
        code = _digits(cell)
        if len(code) != 7 or not (state := enderecobr.padronizar_estados_para_sigla(code[:2])):
            return None
        name = enderecobr.padronizar_municipios(code)
        self.found[code] = f"{name or code} ({state})"
        is_ours = self.town.state in ("", state) and names.same_town(name, self.town.name)
        if len(self) < _MOST_CODES:
            self[cell] = is_ours
        return is_ours


def _items(rows: Iterator[Row]) -> Iterator[Item | Remark]:
    first_bad: Row | None = None
    last: AddressPoint | None = None
    good = bad = nameless = 0
    for row in rows:
        _code, cep, locality, kind, title, name, digits, modifier, joined, level, species, use, y, x = row[1]
        if not (position := _position(y, x)):
            bad, first_bad = bad + 1, first_bad or row
            continue
        good += 1
        lat, lon = position
        name, digits, modifier = _apart(joined) if joined else (name, digits, modifier)
        street, number = _street(kind, title, name), _number(digits, modifier)
        is_there = level.strip()[:1] not in _NOT_AT_THE_ADDRESS
        if (amenity := _SCHOOL_OR_HEALTH.get(species.strip()[:1])) and names.is_protected(amenity, use):
            yield Amenity(amenity, names.tidy(use), f"{street}, {number}" if street and number else street, lat, lon)
        point = AddressPoint(street, number, _tidy(locality), _cep(cep), lat, lon, is_there)
        if point == last:  # the flats of one building, or a home with a shop
            continue
        last = point
        if street:
            yield point
        elif is_there:
            yield Feature(FeatureKind.HOUSE, str(number or ""), Point(lon, lat))
        nameless += not street
    if first_bad and bad > MOST_BAD * (good + bad):
        raise _no_position(first_bad)
    if not good:
        raise PhraseError("no_rows", gettext_noop("The file has no address below its headings. Download it again."))
    yield from _remarks(bad, first_bad, nameless)


def _remarks(bad: int, first_bad: Row | None, nameless: int) -> Iterator[Remark]:
    if first_bad:
        words = gettext_noop(
            "Rows passed over because they have no position in Brazil: %(count)s. The first is row %(row)s."
        )
        yield Remark(words, {"count": bad, "row": first_bad[0]})
    if nameless:
        words = gettext_noop("Addresses that cannot be looked up because their street has no name: %(count)s.")
        yield Remark(words, {"count": nameless})


def _position(y: str, x: str) -> tuple[float, float] | None:
    """Return a position in Brazil. Degrees that a spreadsheet took for thousands are never guessed at."""
    try:
        lat, lon = float(y.replace(",", ".")), float(x.replace(",", "."))
    except ValueError:
        return _position(y.replace(_MINUS, "-"), x.replace(_MINUS, "-")) if _MINUS in y + x else None
    return (lat, lon) if _SOUTH <= lat <= _NORTH and _WEST <= lon <= _EAST else None


def _check_positions(first: list[Row]) -> None:
    """Refuse at once a file whose first rows show that its positions were ruined or rounded."""
    filled = [(row, _position(*row[1][-2:])) for row in first if all(row[1][-2:])]
    ruined = [row for row, position in filled if not position]
    if len(ruined) > len(filled) / 2:
        raise _no_position(ruined[0])
    if len(filled) >= _ENOUGH_TO_JUDGE and all(round(each, 3) == each for _row, at in filled for each in at or ()):
        words = gettext_noop(
            "The positions have been rounded, as in “%(value)s”, so they may be a block or more out. "
            "Load IBGE's ZIP as it was downloaded."
        )
        raise PhraseError("rounded", words, value=quote(filled[0][0][1][-2]))


def _no_position(row: Row) -> PhraseError:
    words = gettext_noop(
        "Many rows have no position in Brazil. Row %(row)s has latitude “%(lat)s” and longitude “%(lon)s”. "
        "A spreadsheet or a map program may have changed them. Load IBGE's ZIP as it was downloaded."
    )
    return PhraseError("no_position", words, row=row[0], lat=quote(row[1][-2]), lon=quote(row[1][-1]))


def _apart(joined: str) -> tuple[str, str, str]:
    """Split the GeoJSON edition's “RUA UM, 12 FUNDOS” into the street, the number and its modifier."""
    street, comma, rest = joined.rpartition(", ")
    digits, _space, modifier = rest.partition(" ")
    return (street, digits, modifier) if comma else (joined, "", "")


_tidy = lru_cache(_REMEMBERED)(names.tidy)


@lru_cache(_REMEMBERED)
def _street(kind: str, title: str, name: str) -> str:
    """Return a street's whole name, which is empty where IBGE says that it has none."""
    return names.street_name(f"{kind} {title} {name}") if (title + name).strip() else ""


@lru_cache(_REMEMBERED)
def _number(digits: str, modifier: str) -> int | None:
    """Return a house's number. Zero stands for none, and a road's kilometre is not one."""
    found = _NUMBER.match("".join(digits.split()))
    if not found or _KILOMETRE.match(found[2] or modifier):
        return None
    return int(_digits(found[1])) or None


@lru_cache(_REMEMBERED)
def _cep(cell: str) -> str:
    """Return eight digits. A spreadsheet drops the zero with which the CEPs of Greater São Paulo start."""
    digits = _digits(cell)
    return digits.zfill(8) if len(digits) in (7, 8) and int(digits) else ""


def _digits(cell: str) -> str:
    """Return a whole number's digits, without the separators or the empty decimals that a spreadsheet adds."""
    return re.sub(r"[.,]00?$|[^0-9]", "", cell.strip())
