"""For queries that take Django longer to write than the database to answer. Their SQL is kept, never their answers."""

from collections.abc import Callable, Collection
from functools import cache
from typing import Any

from django.db import connection
from django.db.models import QuerySet

#: Its query holds nothing that changes, such as the time, and has a column named `key`.
Question = Callable[[], QuerySet[Any, Any]]
_BATCH = 500


@cache
def _sql(question: Question, _engine: str) -> tuple[str, tuple[Any, ...]]:
    return question().order_by().query.sql_with_params()


def rows(question: Question, keys: Collection[int]) -> list[tuple[Any, ...]]:
    """Those with one of these keys. Values come as the driver gives them, so ask only for ids and truths."""
    (sql, values), asked = _sql(question, connection.vendor), list(keys)
    found: list[tuple[Any, ...]] = []
    with connection.cursor() as cursor:
        for start in range(0, len(asked), _BATCH):
            batch = asked[start : start + _BATCH]
            places = ", ".join(["%s"] * len(batch))
            cursor.execute(f'SELECT * FROM ({sql}) AS asked WHERE asked."key" IN ({places})', [*values, *batch])
            found += cursor.fetchall()
    return found
