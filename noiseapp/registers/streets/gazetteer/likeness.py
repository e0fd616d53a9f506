"""Judges how well typed words fit a street's name, and whether they can only mean that name.

A slip of the finger makes a word that nobody uses. A word that names a town, or streets here or all over Brazil, is
taken as meant: the like name is still offered, but as a guess.
"""

from collections.abc import Container
from typing import NamedTuple

from noiseapp.lib import addresses
from noiseapp.registers.streets.gazetteer import common_names
from noiseapp.registers.streets.gazetteer.names import TITLES, is_numeral, run_together, sound, without_titles

COMMON = frozenset(map(sound, common_names.WORDS))
#: The most letters of a word that was cut short.
LONGEST_SHORTENING = 5
#: A name that costs more is not alike.
_MOST_COST = 3.3
_SLIP, _HALF_A_WORD = 1.0, 0.25
#: Those who bear these are known by one name, as Marechal Deodoro is.
_RANKS = frozenset(("marechal", "general", "almirante", "brigadeiro", "presidente"))
#: These are followed by a place, which has streets of its own: Rua Antonina is not Rua Barão de Antonina.
_NOBLES = frozenset(("barao", "baronesa", "visconde", "conde", "condessa", "marques", "duque"))


class Fit(NamedTuple):
    #: 0 for the very name, and about 1 for each slip.
    cost: float
    sure: bool


def fit(typed: tuple[str, ...], name: tuple[str, ...], used: Container[str] = (), *, unfinished: bool) -> Fit | None:
    """Return how the words fit, or None if they are not alike. `used` has the sounds that the city's streets use."""
    if typed == name:
        return Fit(0, True)
    if len(typed) != len(name) and run_together(typed) == run_together(name):
        return Fit(0.2, True)
    pairs: dict[int, tuple[str, Fit]] = {}
    extra, start = [], 0
    for at, word in enumerate(typed):
        last = at == len(typed) - 1
        options = [  # a word that is like one of the name's is not taken for another's initial
            (len(name[place]) == 1 < len(word), found.cost, place, found)
            for place in range(start, len(name))
            if (found := _word_fit(word, name[place], used, last=last, half_typed=last and unfinished))
        ]
        if options:
            _initial, _cost, place, found = min(options)
            pairs[place], start = (word, found), place + 1
        else:
            extra.append(word)
    if not pairs or (not unfinished and all(len(word) == 1 for word, _fit in pairs.values())):
        return None
    titles = len(name) - len(without_titles(name))
    whole = _typed(pairs, name), _left_out(pairs, name, titles, unfinished), _added(extra, typed, pairs, name, titles)
    cost = sum(each.cost for each in whole)
    return Fit(cost, all(each.sure for each in whole)) if cost <= _MOST_COST else None


_UNLIKE = Fit(2 * _MOST_COST, False)


def _word_fit(typed: str, word: str, used: Container[str], *, last: bool, half_typed: bool) -> Fit | None:
    if typed == word:
        return Fit(0, True)
    heard, known = sound(typed), sound(word)
    if heard == known:
        return Fit(0.1, True)
    if half_typed and (word.startswith(typed) or known.startswith(heard)):
        return Fit(_HALF_A_WORD, False)
    if is_numeral(typed) or word.isdigit():
        return None
    if len(typed) == 1 or len(word) == 1:  # an initial
        return Fit(0.4, True) if typed[0] == word[0] and not last else None
    meant = heard in COMMON or heard in used or (typed in TITLES and word not in TITLES)
    return _misspelt(typed, word, meant=meant, last=last, half_typed=half_typed)


def _misspelt(typed: str, word: str, *, meant: bool, last: bool, half_typed: bool) -> Fit | None:
    """Judge a word that does not sound as the name's. It is `meant` if it names streets itself."""
    heard, known = sound(typed), sound(word)
    letters, sounds = slips(typed, word), slips(heard, known)
    if min(letters, sounds) == 1 and max(len(typed), len(word)) > 3:
        slip = letters == 1 or heard[0] == known[0]
        sure = slip and (word in TITLES or not (meant or _other_gender(heard, known) or addresses.is_town(typed)))
        return Fit(_SLIP if sure else 1.5, sure)
    if not (last or meant) and len(typed) <= LONGEST_SHORTENING and word.startswith(typed):  # Ant. for Antônio
        return Fit(0.4, True)
    if len(typed) > 2 and word.startswith(typed):
        return Fit(1.5, False)
    if letters == 1 and max(len(typed), len(word)) == 3:  # so short a word is as likely another name as a slip
        return Fit(1.6, False)
    if min(letters, sounds) == 2 and len(word) > 6 and not meant:
        return Fit(2.2, False)
    if half_typed and len(typed) > 3 and slips(heard, known[: len(heard)]) == 1:
        return Fit(1.6, False)
    return None


def _other_gender(one: str, other: str) -> bool:
    """Return whether two words differ as Mário does from Maria, or Luís from Luísa."""
    stems = {one.rstrip("ao"), other.rstrip("ao")}
    return len(stems) == 1 and (len(one) == len(other) or bool({one, other} & COMMON and one.endswith("a")))


def _typed(pairs: dict[int, tuple[str, Fit]], name: tuple[str, ...]) -> Fit:
    """Add up the words that were typed. The fewer their letters, the less a slip can be told from another name."""
    fits = [found for _word, found in pairs.values()]
    letters = sum(len(name[place]) for place, (word, _fit) in pairs.items() if len(word) > 1)
    made = sum(each.cost >= _SLIP for each in fits)
    allowed = 0 if letters < 5 else 1 if letters < 16 else 2
    return Fit(sum(each.cost for each in fits), made <= allowed and all(each.sure for each in fits))


def _left_out(pairs: dict[int, tuple[str, Fit]], name: tuple[str, ...], titles: int, unfinished: bool) -> Fit:
    """Judge the name's words that were not typed. Without any one of its names, it may be another person's."""
    given = [name[place] for place, (word, _fit) in pairs.items() if place >= titles and len(word) > 1]
    rare = any(sound(word) not in COMMON for word in given)
    cost, sure, first, last = 0.0, True, min(pairs), max(pairs)
    for place, word in enumerate(name):
        if place in pairs:
            continue
        if place > last and unfinished:
            begun = place > last + 1 or pairs[last][1].cost == _HALF_A_WORD
            cost, sure = cost + (0.02 if begun else _HALF_A_WORD + 0.03), False
        elif is_numeral(word) or last < titles:
            return _UNLIKE
        elif place < titles:
            cost, sure = cost + 0.5, sure and (len(given) > 1 or (rare and word not in _NOBLES))
        elif len(word) == 1 and place < last:
            cost += 0.2
        elif place > last:
            famous = (
                first < titles
                and name[first] in _RANKS
                and rare
                and word not in ("filho", "junior", "neto", "sobrinho")
            )
            cost, sure = cost + (0.8 if famous else 1.3), sure and famous
        elif titles in pairs:
            cost, sure = cost + 0.8, False
        else:
            cost, sure = cost + 1.2, False
    return Fit(cost, sure)


def _added(
    extra: list[str], typed: tuple[str, ...], pairs: dict[int, tuple[str, Fit]], name: tuple[str, ...], titles: int
) -> Fit:
    """Judge the typed words that the name lacks."""
    if not extra:
        return Fit(0, True)
    complete = all(place in pairs for place in range(titles, len(name)))
    if not complete or any(map(is_numeral, extra)):
        return _UNLIKE
    if set(extra) <= set(typed[: len(typed) - len(without_titles(typed))]):
        same_title = any(name[0][:4] == each[:4] for each in extra)  # Professor for Professora
        return Fit(0.7, len(name) - titles > 1 and titles > 0 and (same_title or 0 in pairs))
    if len(extra) > 1 or len(pairs) < 2:
        return _UNLIKE
    return Fit(0.6 if len(extra[0]) == 1 else 1.8, False)


def slips(one: str, other: str) -> int:
    """Return how many letters are wrong, missing, added or swapped between two words, counting to three."""
    from rapidfuzz.distance import OSA

    return OSA.distance(one, other, score_cutoff=2)
