"""A site's words without accents or abbreviations, kept in one column that PostgreSQL indexes."""

from collections.abc import Iterable, Sequence
from typing import Any

from django.db import models
from django.db.models import Q

from noiseapp.places import addresses

SOURCES = ("address", "name", "neighbourhood")
#: The index of the migration that added the column is on this very expression.
_VECTOR = "array_to_tsvector(string_to_array(btrim({}), ' '))"


def of(site: Any) -> str:
    """Each has a space on either side. D'Ávila is there both whole and in parts."""
    texts = [getattr(site, name) for name in SOURCES]
    texts += [whole for each in texts if (whole := each.replace("'", "").replace("’", "")) != each]
    return f" {' '.join(dict.fromkeys(word for each in texts for word in addresses.key(each).split()))} "


class WordsField(models.TextField):
    """Fills itself whenever its row is saved or created in bulk."""

    def pre_save(self, model_instance: models.Model, add: bool) -> str:
        setattr(model_instance, self.attname, found := of(model_instance))
        return found


@WordsField.register_lookup
class _HasWords(models.Lookup):
    lookup_name = "has_words"
    prepare_rhs = False

    def as_sql(self, compiler: Any, connection: Any) -> tuple[str, tuple[str, ...]]:
        column, _none = self.process_lhs(compiler, connection)
        tests = (" OR ".join([f"{column} LIKE %s"] * len(group)) for group in self.rhs)
        patterns = [f"% {each[:-1]}%" if each[-1] == "*" else f"% {each} %" for group in self.rhs for each in group]
        return f"(({') AND ('.join(tests)}))", tuple(patterns)

    def as_postgresql(self, compiler: Any, connection: Any) -> tuple[str, tuple[str, ...]]:
        column, _none = self.process_lhs(compiler, connection)
        query = " & ".join(f"({' | '.join(group)})" for group in self.rhs).replace("*", ":*")
        return f"{_VECTOR.format(column)} @@ %s::tsquery", (query,)


def having(groups: Iterable[Sequence[str]]) -> Q:
    """The sites with a word of each group. Words come from `addresses.key`, and one that ends in * is a beginning."""
    wanted = tuple(map(tuple, groups))
    return Q(words__has_words=wanted) if wanted else Q()


def having_all(key: str) -> Q:
    return having([word] for word in key.split())
