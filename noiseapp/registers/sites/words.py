"""A site's words without accents or abbreviations, kept in one column that PostgreSQL indexes."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models
from django.db.models import Q

from noiseapp.lib import addresses

SOURCES = ("address", "name", "neighbourhood", "activity")
#: The index of the migration that added the column is on this very expression.
_VECTOR = "array_to_tsvector(string_to_array(btrim({}), ' '))"
_APOSTROPHE = "['’`´]"
#: Stands for the kind of street where an address gives none. No word has a leading zero.
NO_KIND = "00"


def of(site: Any) -> str:
    """Return a site's words for its column."""
    return column(*(getattr(site, name) for name in SOURCES))


def column(address: str, *names: str) -> str:
    """Return the words by which a place is found, each with a space on either side.

    They are there as normalised and as written, and D'Ávila also in parts. A number in a name is spelt out as well,
    and a house's number is not, so that Rua Sete is not every house numbered 7.
    """
    readings, texts = addresses.readings(address), (address, *names)
    found = [
        readings[0].kind or NO_KIND,
        *addresses.words(address),
        *map(house_word, filter(None, [readings[0].house])),
    ]
    for word in (*readings[-1].street.split(), *(word for each in names for word in addresses.words(each))):
        found += [word, *addresses.in_full(word).split()]
    written = " ".join(texts)
    found += filter(str.isalpha, addresses.plain(f"{written} {re.sub(_APOSTROPHE, ' ', written)}"))
    return f" {' '.join(dict.fromkeys(found))} "


def house_word(number: int) -> str:
    """Return the word that says that a number is the house's own."""
    return f"0{number}"


class WordsField(models.TextField):
    """The column of a site's words, which fills itself whenever its row is saved or created in bulk."""

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        setattr(model_instance, self.attname, words := of(model_instance))
        return words


def _part(word: str) -> str:
    """Return the text that a column holds if it has the word."""
    return f" {word} ".replace(" *", "").replace("* ", "")


@WordsField.register_lookup
class _HasWords(models.Lookup):
    lookup_name = "has_words"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[str, ...]]:
        stored, _none = self.process_lhs(compiler, connection)
        tests = (" OR ".join([f"{stored} LIKE %s"] * len(group)) for group in self.rhs)
        patterns = [f"%{_part(each)}%" for group in self.rhs for each in group]
        return f"(({') AND ('.join(tests)}))", tuple(patterns)

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, tuple[str, ...]]:
        stored, _none = self.process_lhs(compiler, connection)
        cheap, patterns = self.as_sql(compiler, connection)
        if any(each.startswith("*") for group in self.rhs for each in group):
            return cheap, patterns  # the index knows only the beginnings of words
        query = " & ".join(f"({' | '.join(group)})" for group in self.rhs).replace("*", ":*")
        # Where it walks another index, the planner does not know how dear the vector is. LIKE spares most rows that
        # work, and CASE keeps it from counting one test twice in its estimate.
        indexed = f"{_VECTOR.format(stored)} @@ %s::tsquery"
        return f"(CASE WHEN {cheap} THEN true ELSE false END AND {indexed})", (*patterns, query)


def having(groups: Iterable[Sequence[str]]) -> Q:
    """Return a filter for sites with a word of each group. Words are normalised, and a * at an end leaves it open."""
    wanted = tuple(map(tuple, groups))
    return Q(words__has_words=wanted) if wanted else Q()


def having_all(key: str) -> Q:
    """Return a filter for sites that have every word of the key, whole."""
    return having([word] for word in key.split())


def holds(stored: str, groups: Iterable[Sequence[str]]) -> bool:
    """Return whether a `column` has a word of each group, as `having` asks of the database."""
    return all(any(_part(word) in stored for word in group) for group in groups)
