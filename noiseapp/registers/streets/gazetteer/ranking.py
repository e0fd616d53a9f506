"""Gathers the packs' answers to a text, orders them, and gives each street once."""

import sqlite3
from collections.abc import Iterator
from typing import NamedTuple

from noiseapp.base.core.models import City
from noiseapp.registers.streets.gazetteer import likeness, names, positions, searching
from noiseapp.registers.streets.gazetteer.likeness import Fit
from noiseapp.registers.streets.gazetteer.positions import Spot
from noiseapp.registers.streets.gazetteer.queries import Query, with_place_cut_off, without_garbled_word
from noiseapp.registers.streets.gazetteer.searching import Effort, Match, Street
from noiseapp.registers.streets.gazetteer.tables import position_at
from noiseapp.registers.streets.packs import Pack
from noiseapp.registers.streets.records import FileKind, Precision

#: Costs are those of `likeness`, where a slip costs 1.
_PRECISION_COSTS = {Precision.NUMBER: 0, Precision.INTERPOLATED: 0.35, Precision.STREET: 1.1}
_OTHER_KIND, _A_GUESS, _IN_THE_PLACE, _IN_THE_CEP = 0.45, 0.75, -1.5, -1.5
#: An answer that costs this much more than the best one is left out.
_FAR_WORSE = 1.45
_MOST_PARTS = 200
#: A CEP means one street if that has this share of its addresses. A small town has one CEP for all.
_WHOLE_CEP = 0.8


class Answer(NamedTuple):
    pack: Pack
    query: Query
    street: Street
    words: tuple[str, ...]
    #: How the name and the kind fit.
    fit: Fit
    spot: Spot
    neighbourhood: str
    #: Below 0 if it lies in the typed neighbourhood or CEP.
    place_cost: float

    @property
    def cost(self) -> float:
        placing = _PRECISION_COSTS[self.spot.precision] + (0 if self.fit.sure else _A_GUESS)
        return self.fit.cost + self.place_cost + (placing if self.query.house else 0)


def answers(packs: list[Pack], queries: list[Query], limit: int) -> list[Answer]:
    """Return the answers, best first. There may be a few more than `limit`."""
    found = _named(packs, [each for each in queries if each.words], limit)
    if not found and queries and queries[0].cep:
        found = [each for pack in packs for each in _in_cep(pack, queries[0], limit)]
    if not found and queries and queries[0].house and len(queries[0].words) > 1:
        found = _fitting(packs, list(without_garbled_word(queries[0])), Effort.AS_TYPED, limit)
    if not found:
        return []
    best = min(found, key=lambda each: each.fit.cost + each.place_cost)
    kept: list[Answer] = []
    for answer in sorted(found, key=_order):
        if answer.fit.cost > best.fit.cost + _FAR_WORSE:
            continue
        same = next((at for at, each in enumerate(kept) if _same_street(each, answer)), None)
        if same is None:
            kept.append(answer)
        else:
            kept[same] = _merged(kept[same], answer)
    return sorted((_doubted(each, kept) for each in kept), key=_order)


def _order(answer: Answer) -> tuple[float, bool, int]:
    return round(answer.cost, 3), answer.pack.kind != FileKind.CNEFE, -answer.street.size


def _doubted(answer: Answer, others: list[Answer]) -> Answer:
    """Return an answer as a guess if its name is not just as typed, and another street's name fits as well."""
    if not answer.fit.sure or answer.fit.cost < _OTHER_KIND:
        return answer

    def has_every_word(each: Answer) -> bool:
        return set(map(names.sound, answer.query.words)) <= set(map(names.sound, each.words))

    for other in others:
        namesake = (other.street.kind, other.words) == (answer.street.kind, answer.words)
        respelt = other.fit.sure and _alongside(answer, other)
        if namesake or respelt or other.place_cost > answer.place_cost:
            continue
        if other.fit.cost < answer.fit.cost + 0.05 or (has_every_word(other) and not has_every_word(answer)):
            return answer._replace(fit=Fit(answer.fit.cost + 0.3, False))
    return answer


def _alongside(one: Answer, other: Answer) -> bool:
    """Return whether two streets' kinds and places allow them to be one."""
    return one.street.touches(other.street) and names.same_kind(one.street.kind, other.street.kind, one.words)


def _named(packs: list[Pack], queries: list[Query], limit: int) -> list[Answer]:
    """Search ever farther from the typed words, and stop as soon as something fits well."""
    found: list[Answer] = []
    for effort, readings in _attempts(queries):
        found += _fitting(packs, readings, effort, limit)
        if any(each.fit.sure or each.query.cut or each.fit.cost < 1.5 * each.query.unfinished for each in found):
            break
    return found


def _fitting(packs: list[Pack], queries: list[Query], effort: Effort, limit: int) -> list[Answer]:
    found: list[Answer] = []
    for pack in packs:
        matches = [(match, query) for query in queries for match in searching.names_like(pack.db, query, effort)]
        found += _of_best_names(pack, matches, limit)
    return found


def _attempts(queries: list[Query]) -> Iterator[tuple[Effort, list[Query]]]:
    yield Effort.AS_TYPED, queries
    loose = [each for each in queries if not each.literal]
    yield Effort.MISSPELT, loose
    if loose and len(loose[0].words) > 1:
        city = City.current()
        yield Effort.AS_TYPED, list(with_place_cut_off(loose[0], city.name, city.state))
    if loose and (len(loose[0].words) > 1 or loose[0].house):  # one word before a number may be cut short
        yield Effort.A_WORD_LESS, loose


def _of_best_names(pack: Pack, matches: list[tuple[Match, Query]], limit: int) -> list[Answer]:
    matches.sort(key=lambda each: (each[0].fit.cost, each[0].name))
    found: list[Answer] = []
    enough = float("inf")
    for count, (match, query) in enumerate(matches):
        # A typed place or kind may be that of a name which fits a little worse.
        if match.fit.cost >= min(enough, matches[0][0].fit.cost + _FAR_WORSE) or count >= 2 * limit:
            break
        for street in searching.streets_named(pack.db, match.name, query, max(2, limit - len(found))):
            if query.cut and not all(f" {each}" in street.places for each in query.hints):
                continue
            fit = Fit(match.fit.cost + _A_GUESS, False) if query.guess else match.fit
            if query.cut and query.hints and not searching.lies_in(pack.db, street, query.hints):
                fit = Fit(fit.cost + 0.5, False)  # a surname may be one word of a neighbourhood's name too
            if query.kind and street.kind and query.kind != street.kind:
                fit = Fit(fit.cost + _OTHER_KIND, fit.sure and names.same_kind(query.kind, street.kind, match.words))
            found += _on_street(pack, query, street, match.words, fit)
        if len(found) >= limit and not (query.hints or query.cep):
            enough = min(enough, sorted(each.fit.cost for each in found)[limit - 1])
    return found


def _in_cep(pack: Pack, query: Query, limit: int) -> Iterator[Answer]:
    for street, share in searching.streets_of_cep(pack.db, query.cep, limit):
        if query.words and share < _WHOLE_CEP:
            return
        fit = Fit(1 - share, share >= _WHOLE_CEP and not query.words)
        yield from _on_street(pack, query, street, searching.words_of(pack.db, street), fit)


def _on_street(pack: Pack, query: Query, street: Street, words: tuple[str, ...], fit: Fit) -> Iterator[Answer]:
    spots = positions.spots_of(pack.db, street.id, query.house) if query.house else []
    street_cost = _place_cost(query, street.places)
    for spot in spots or [_middle(pack.db, query, street, in_place=street_cost < 0)]:
        neighbourhood, places = neighbourhood_of(pack.db, spot.part)
        # Neighbourhoods have no agreed borders, so the street's passing through the typed one counts for most.
        place_cost = 0.7 * street_cost + 0.3 * _place_cost(query, places)
        yield Answer(pack, query, street, words, fit, spot, neighbourhood, place_cost)


def neighbourhood_of(db: sqlite3.Connection, part: int) -> tuple[str, str]:
    """Return a part's neighbourhood as it is spelt, and as it is compared."""
    spelt, places = db.execute("SELECT neighbourhood, places FROM street_parts WHERE id = ?", (part,)).fetchone()
    return spelt, places


def _middle(db: sqlite3.Connection, query: Query, street: Street, *, in_place: bool) -> Spot:
    """Return the middle of a street, or of what it has in the typed place."""
    if not in_place:
        return Spot(street.position, street.part, Precision.STREET)
    parts = db.execute(
        f"SELECT places, id, lat, lon FROM street_parts WHERE street = ? ORDER BY size DESC LIMIT {_MOST_PARTS}",
        (street.id,),
    )
    _places, part, lat, lon = min(parts, key=lambda row: _place_cost(query, row[0]))
    return Spot(position_at(lat, lon), part, Precision.STREET)


def _place_cost(query: Query, places: str) -> float:
    """Return a gain for lying in the typed CEP and neighbourhood. The last word of that may be half typed."""
    cost = _IN_THE_CEP if query.cep and query.cep in places else 0.0
    if not query.hints:
        return cost
    known = places.split()
    met = [
        hint
        for hint in query.hints
        if hint in known
        or (hint == query.hints[-1] and f" {hint}" in places)
        or (len(hint) > 4 and any(likeness.slips(hint, each) == 1 for each in known))
    ]
    weight = sum(0.2 if hint in names.GENERAL_PLACES else 1 for hint in met)
    return cost + _IN_THE_PLACE * (min(weight, 1) + 0.2 * max(0, weight - 1))


def _same_street(one: Answer, other: Answer) -> bool:
    if one.query.house != other.query.house or not _alongside(one, other):
        return False
    if one.pack is other.pack:
        twice = one.spot.precision == Precision.NUMBER and one.spot.part != other.spot.part
        return one.street.id == other.street.id and not twice
    fits = (likeness.fit(a.words, b.words, unfinished=False) for a, b in ((one, other), (other, one)))
    return any(fit and fit.sure for fit in fits)


def _merged(kept: Answer, other: Answer) -> Answer:
    """Return one answer for a street that both packs have: the better number, under OpenStreetMap's spelling."""
    better = min(kept, other, key=lambda each: _PRECISION_COSTS[each.spot.precision])
    mapped, registered = sorted((kept, other), key=lambda each: each.pack.kind != FileKind.OSM)
    if kept.pack is other.pack:
        return kept._replace(fit=Fit(kept.fit.cost, kept.fit.sure or other.fit.sure))
    neighbourhood = better.neighbourhood or kept.neighbourhood or other.neighbourhood
    if names.place_sounds(neighbourhood) == names.place_sounds(mapped.neighbourhood):
        neighbourhood = mapped.neighbourhood
    return better._replace(
        street=better.street._replace(spelt=mapped.street.spelt),
        fit=Fit(min(kept.fit.cost, other.fit.cost), kept.fit.sure or other.fit.sure),
        neighbourhood=neighbourhood,
        place_cost=min(mapped.place_cost, registered.place_cost),
    )
