"""One timeline for each case. Any app adds to it from a module of its own named `case_lines`."""

from collections.abc import Callable, Iterable
from datetime import datetime
from typing import Any, NamedTuple

from django.utils.module_loading import autodiscover_modules

from noiseapp.accounts.models import User
from noiseapp.cases.models import Case


class Line(NamedTuple):
    """It never holds a resident's words: those stay behind a logged look."""

    at: datetime
    title: Any
    #: Empty ones are left out.
    details: tuple[Any, ...] = ()
    #: Empty where the reader may not open it.
    address: str = ""
    verdict: str = ""
    #: What staff wrote.
    text: str = ""


class Step(NamedTuple):
    """What to do next."""

    words: Any
    address: str = ""
    button: Any = ""


Source = Callable[[Case, User], Iterable[Line]]
Adviser = Callable[[Case, User], Step | None]
_sources: list[Source] = []
_advisers: list[Adviser] = []


def source(lines: Source) -> Source:
    _sources.append(lines)
    return lines


def adviser(advise: Adviser) -> Adviser:
    _advisers.append(advise)
    return advise


def of(case: Case, reader: User) -> list[Line]:
    """Newest first."""
    autodiscover_modules("case_lines")
    return sorted((line for lines in _sources for line in lines(case, reader)), key=lambda line: line.at)[::-1]


def advice(case: Case, reader: User) -> list[Step]:
    """What the layers above want done about a case."""
    autodiscover_modules("case_lines")
    return [step for advise in _advisers if (step := advise(case, reader))]
