"""Looks addresses up in the loaded packs. With none loaded, nothing is found."""

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets import packs
from noiseapp.registers.streets.gazetteer import positions, ranking, searching
from noiseapp.registers.streets.gazetteer.coordinates import pasted_position
from noiseapp.registers.streets.gazetteer.queries import LONGEST_TEXT, queries_of
from noiseapp.registers.streets.gazetteer.ranking import Answer
from noiseapp.registers.streets.gazetteer.searching import Street
from noiseapp.registers.streets.gazetteer.tables import position_at
from noiseapp.registers.streets.packs import Pack
from noiseapp.registers.streets.records import FileKind, Found, Precision

__all__ = ["locate", "lookup", "nearest", "pasted_position"]

#: How far a pin may lie from its address, and from its street.
_ADDRESS_METRES, _STREET_METRES = 50, 200
#: A position is often pasted because the home is on no street, so it may lie this far from the one that it is named by.
_RURAL_METRES = 1000
#: A street stands for an address on it only if all of it lies this close to its middle.
_SHORT_STREET_METRES = 300
#: Two answers this close together are one place.
_ONE_PLACE_METRES = 100
#: Two results that read the same are both given only if they lie this far apart.
_NAMESAKE_METRES = 1000


@packs.despite_damage
def lookup(text: str, limit: int = 6) -> list[Found]:
    """Return what a text, which may be half typed, could mean, best first.

    The typed number is kept whatever the precision. A street that is only a guess has the precision `street`.
    """
    if len(text) > LONGEST_TEXT or not text.strip() or limit < 1 or not (loaded := packs.current()):
        return []
    if position := pasted_position(text):
        return [found] if (found := _pasted(loaded, position)) else []
    results: list[Found] = []
    for answer in ranking.answers(loaded, queries_of(text, typing=True), limit):
        found = _found(loaded, answer)
        twins = (each.position for each in results if each[:3] == found[:3])
        if all(found.position.distance_to(each) > _NAMESAKE_METRES for each in twins):
            results.append(found)
        if len(results) == limit:
            break
    return results


@packs.despite_damage
def locate(address: str, neighbourhood: str = "") -> Found | None:
    """Return an address's position only if its street is certain, and so is one place on that street."""
    if len(address) > LONGEST_TEXT or not (loaded := packs.current()):
        return None
    if position := pasted_position(address):
        return _pasted(loaded, position)
    answers = ranking.answers(loaded, queries_of(address, neighbourhood[:LONGEST_TEXT], typing=False), 6)
    if not (answers and (best := answers[0]).fit.sure):
        return None
    for other in answers[1:]:
        # That only one namesake has the number proves nothing, since no file has every number.
        as_likely = other.fit.cost + other.place_cost < best.fit.cost + best.place_cost + 0.4
        if as_likely and other.spot.position.distance_to(best.spot.position) > _ONE_PLACE_METRES:
            in_two_parts = other.spot.precision == Precision.STREET and other.street.touches(best.street)
            if not in_two_parts or best.spot.precision == Precision.STREET:
                return None
    if best.spot.precision == Precision.STREET:
        street = best.street
        corners = (position_at(lat, lon) for lat in (street.south, street.north) for lon in (street.west, street.east))
        if max(map(best.spot.position.distance_to, corners)) > _SHORT_STREET_METRES:
            return None
        if best.spot.off_by > 2 * _SHORT_STREET_METRES:  # so short a street cannot have the number
            return None
    return _found(loaded, best)


@packs.despite_damage
def nearest(position: Position) -> Found | None:
    """Return the address nearest to a pin, or else the nearest named street, or None if both are far."""
    if not (abs(position.lat) < 80 and abs(position.lon) <= 180):
        return None
    return _nearest(packs.current(), position, (_ADDRESS_METRES, _STREET_METRES))


def _pasted(loaded: list[Pack], position: Position) -> Found | None:
    found = _nearest(loaded, position, (_ADDRESS_METRES, _STREET_METRES, _RURAL_METRES))
    return found._replace(lat=position.lat, lon=position.lon) if found else None


def _nearest(loaded: list[Pack], position: Position, reaches: tuple[int, ...]) -> Found | None:
    for metres in reaches:
        at_a_house = metres == _ADDRESS_METRES
        tables = ["addresses"] if at_a_house else ["addresses", "street_points"]
        sought = ((positions.near(pack.db, table, position, metres), pack) for pack in loaded for table in tables)
        if nears := [(near, pack) for near, pack in sought if near]:
            near, pack = min(nears, key=lambda each: each[0].metres)
            [street] = searching.streets_with_ids(pack.db, [near.street])
            spelt = _spelt(loaded, pack, street, searching.words_of(pack.db, street))
            number, precision = (str(near.number), Precision.NUMBER) if at_a_house else ("", Precision.STREET)
            return Found(spelt, number, ranking.neighbourhood_of(pack.db, near.part)[0], *near.position, precision)
    return None


def _found(loaded: list[Pack], answer: Answer) -> Found:
    precision = answer.spot.precision if answer.fit.sure and answer.query.number else Precision.STREET
    lat, lon = (round(each, 6) for each in answer.spot.position)
    spelt = _spelt(loaded, answer.pack, answer.street, answer.words)
    return Found(spelt, answer.query.number, answer.neighbourhood, lat, lon, precision)


def _spelt(loaded: list[Pack], pack: Pack, street: Street, words: tuple[str, ...]) -> str:
    """Return a street's name as OpenStreetMap spells it, if that has the street, since the register has no accents."""
    if pack.kind != FileKind.OSM and loaded[0].kind == FileKind.OSM:
        twin = searching.twin_of(loaded[0].db, street, words)
        if twin and twin.kind == street.kind:
            return twin.spelt
    return street.spelt
