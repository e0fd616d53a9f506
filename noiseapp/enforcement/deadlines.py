"""Counts days as Lei 9.784/1999, art. 66 does: without the first, and never ending on a day when the office is shut."""

from collections.abc import Iterator
from datetime import date, timedelta
from itertools import count, islice, takewhile

from noiseapp.core.models import City
from noiseapp.rulebook.holidays import Calendar

_SATURDAY = 5


def _working_days(first: date) -> Iterator[date]:
    calendar = Calendar(City.current())
    days = (first + timedelta(days=each) for each in count())
    return (day for day in days if day.weekday() < _SATURDAY and not calendar.between(day, day))


def last_day(start: date, days: int, *, working: bool) -> date:
    if working:
        return next(islice(_working_days(start + timedelta(days=1)), days - 1, None))
    return next(_working_days(start + timedelta(days=days)))


def resumed(due: date, stopped: date, start: date, *, working: bool) -> date:
    """Gives back the days that were left, with the one on which the count stopped. One that had run out stays so."""
    if due < stopped:
        return due
    left = len(list(takewhile(due.__ge__, _working_days(stopped)))) if working else (due - stopped).days + 1
    return last_day(start, max(left, 1), working=working)
