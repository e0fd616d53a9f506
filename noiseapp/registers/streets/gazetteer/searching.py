"""Finds the names and the streets that fit a query in one pack. Each step reads a bounded number of rows."""

import sqlite3
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from noiseapp.base.core.geometry import Position
from noiseapp.registers.streets.gazetteer import likeness, names
from noiseapp.registers.streets.gazetteer.likeness import Fit
from noiseapp.registers.streets.gazetteer.queries import Query
from noiseapp.registers.streets.gazetteer.tables import position_at

_MOST_NAMES, _MOST_SPELLINGS, _MOST_NAMESAKES = 16, 24, 100
#: Streets whose boxes come this close, in millionths of a degree, may be one. It is about 150 m.
_TOUCHING = 1400
_STREET = "id, name, kind, spelt, places, size, part, lat, lon, south, west, north, east"


class Effort(Enum):
    """How far from the typed words a search strays."""

    AS_TYPED = auto()
    MISSPELT = auto()
    A_WORD_LESS = auto()


class Street(NamedTuple):
    id: int
    name: int
    kind: str
    spelt: str
    places: str
    size: int
    part: int
    lat: int
    lon: int
    south: int
    west: int
    north: int
    east: int

    @property
    def position(self) -> Position:
        return position_at(self.lat, self.lon)

    def touches(self, other: "Street") -> bool:
        gaps = (self.south - other.north, other.south - self.north, self.west - other.east, other.west - self.east)
        return max(gaps) <= _TOUCHING


class Match(NamedTuple):
    fit: Fit
    name: int
    words: tuple[str, ...]


def names_like(db: sqlite3.Connection, query: Query, effort: Effort) -> list[Match]:
    """Return the names that fit a query's words."""
    words, last = query.words, query.words[-1]
    if not query.unfinished or effort is Effort.A_WORD_LESS:
        bare = names.without_titles(words)
        words = bare if len(bare) > 1 or effort is Effort.A_WORD_LESS else words
    words = (*(each for each in words[:-1] if len(each) > 1 or len(last) == 1 or names.is_numeral(last)), last)
    sounds = [names.sound(each) for each in words]
    spellings = [{each} for each in sounds] if effort is Effort.AS_TYPED else [_spellings(db, each) for each in words]
    used = set() if effort is Effort.AS_TYPED else {a for a, like in zip(sounds, spellings, strict=True) if a in like}
    terms = [[f'"{each}"' for each in like] or ['"0"'] for like in spellings]
    for at, word in enumerate(words[:-1]):
        if effort is not Effort.AS_TYPED and len(word) <= likeness.LONGEST_SHORTENING and sounds[at] not in used:
            terms[at].append(f'"{word}"*')
    if query.unfinished or effort is Effort.A_WORD_LESS:
        terms[-1] += {f'"{last}"*', f'"{sounds[-1]}"*'}
    if query.unfinished and effort is Effort.A_WORD_LESS and len(query.words) > 1:  # a slip in a half-typed word
        terms = [*(terms[:-1] or [[f'"{query.words[-2]}"']]), [*terms[-1], f'"{last[:2]}"*']]
    groups = [f"({' OR '.join(each)})" for each in terms]
    sought = [" AND ".join(groups), f'"{names.run_together(query.words)}"']
    if effort is Effort.A_WORD_LESS and len(query.words) > 2 and len(groups) > 1:
        sought += [" AND ".join(groups[:at] + groups[at + 1 :]) for at in range(len(groups))]
    rows = db.execute(
        f"""SELECT id, words FROM street_names WHERE key = ? UNION SELECT id, words FROM street_names WHERE id IN (
            SELECT rowid FROM street_index WHERE street_index MATCH ? ORDER BY rowid LIMIT {_MOST_NAMES})""",
        (names.key_of(query.words), " OR ".join(f"({each})" for each in sought)),
    )
    named = ((name, tuple(text.split())) for name, text in rows)
    fits = ((likeness.fit(query.words, name, used, unfinished=query.unfinished), at, name) for at, name in named)
    return [Match(fit, at, name) for fit, at, name in fits if fit and (fit.sure or not query.literal)]


def _spellings(db: sqlite3.Connection, word: str) -> set[str]:
    """Return the sounds in the pack that are a slip or two away from a word, and its own if that is there."""
    sound, shortened = names.sound(word), names.shortened(word)
    rows = db.execute(
        f"SELECT DISTINCT sound FROM street_sounds WHERE shortened IN ({', '.join('?' * len(shortened))})",
        tuple(shortened),
    )
    return set(sorted((each for (each,) in rows), key=lambda each: likeness.slips(sound, each))[:_MOST_SPELLINGS])


def streets_named(db: sqlite3.Connection, name: int, query: Query, limit: int) -> list[Street]:
    """Return the likeliest streets of one name: those in the typed place, of the typed kind, and with the number."""
    marks = [f" {each}" for each in (*query.hints, query.cep, query.cep) if each]
    placed = " + ".join(["0 * id", *["2 * (instr(places, ?) > 0)"] * len(marks)])
    rows = db.execute(
        f"""SELECT {_STREET} FROM (
            SELECT *, {placed} + (kind = ?) AS fitting FROM streets WHERE name = ?
            ORDER BY fitting DESC, size DESC LIMIT {_MOST_NAMESAKES if query.house else limit}
        ) ORDER BY fitting DESC, EXISTS (SELECT 1 FROM addresses WHERE street = id AND number = ?) DESC, size DESC
        LIMIT ?""",
        (*marks, query.kind, name, query.house, limit),
    )
    return list(map(Street._make, rows))


def streets_with_ids(db: sqlite3.Connection, ids: Iterable[int]) -> list[Street]:
    return [Street._make(db.execute(f"SELECT {_STREET} FROM streets WHERE id = ?", (at,)).fetchone()) for at in ids]


def lies_in(db: sqlite3.Connection, street: Street, hints: tuple[str, ...]) -> bool:
    """Return whether the words are the whole name of one of a street's neighbourhoods, with or without its Jardim."""
    rows = db.execute(f"SELECT places FROM street_parts WHERE street = ? LIMIT {_MOST_NAMESAKES}", (street.id,))
    return any(set(filter(str.isalpha, places.split())) ^ set(hints) <= names.GENERAL_PLACES for (places,) in rows)


def words_of(db: sqlite3.Connection, street: Street) -> tuple[str, ...]:
    return tuple(db.execute("SELECT words FROM street_names WHERE id = ?", (street.name,)).fetchone()[0].split())


def twin_of(db: sqlite3.Connection, street: Street, words: tuple[str, ...]) -> Street | None:
    """Return this pack's street for one of the other pack: it has the same name, and lies in the same place."""
    row = db.execute(
        f"""SELECT {_STREET} FROM streets WHERE name = (SELECT id FROM street_names WHERE key = ?)
        AND south <= ? AND north >= ? AND west <= ? AND east >= ? ORDER BY kind = ? DESC, size DESC LIMIT 1""",
        (
            names.key_of(words),
            *(street.north + _TOUCHING, street.south - _TOUCHING, street.east + _TOUCHING, street.west - _TOUCHING),
            street.kind,
        ),
    ).fetchone()
    return Street._make(row) if row else None


def streets_of_cep(db: sqlite3.Connection, cep: str, limit: int) -> list[tuple[Street, float]]:
    """Return a CEP's largest streets, each with its share of the CEP's addresses."""
    rows = db.execute(
        f"""SELECT street, sum(size) * 1.0 / sum(sum(size)) OVER () AS share FROM (
            SELECT street, size FROM street_parts WHERE cep = ? ORDER BY size DESC LIMIT {_MOST_NAMESAKES}
        ) GROUP BY street ORDER BY share DESC LIMIT ?""",
        (cep, limit),
    ).fetchall()
    return list(zip(streets_with_ids(db, (at for at, _share in rows)), (share for _at, share in rows), strict=True))
