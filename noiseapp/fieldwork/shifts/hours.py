"""Works out when a noise is next expected, from what the residents said. Times are the city's wall time."""

from calendar import FRIDAY
from collections.abc import Collection, Iterable, Iterator
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import NamedTuple

from complaints.models import Complaint, Frequency, TimeOfDay
from noiseapp.cases.diary import Slot

_HOUR = timedelta(hours=1)
#: Hours from the midnight that begins the day. A night belongs to the day on which it starts.
_HOURS = {
    TimeOfDay.MORNING: (6, 12),
    TimeOfDay.AFTERNOON: (12, 18),
    TimeOfDay.EVENING: (18, 22),
    TimeOfDay.NIGHT: (22, 30),
}


class Window(NamedTuple):
    """A time range in which a noise is expected."""

    #: A window that is under way starts now.
    start: datetime
    #: Whether the noise happens only now and then, or nobody said how often.
    unsure: bool
    end: datetime


def next_window(complaints: Iterable[Complaint], now: datetime, usual: Collection[Slot] = ()) -> Window | None:
    """Return the window that is under way, or else the first to come. Times of day that touch make one window.

    The `usual` hours of the residents' diaries, if there are any, replace what the complaints said.
    """
    days = [now.date() + timedelta(days=n) for n in range(-1, 8)]
    if usual:
        starts = (_at(day, slot.hour) for day in days for slot in usual if slot.weekday == day.weekday())
        return _first([Window(max(start, now), False, start + _HOUR) for start in starts if start + _HOUR > now])
    live = (each for each in complaints if not each.withdrawn_at)
    usual_times = {(each.frequency, part) for each in live for part in each.times if part in _HOURS}
    return _first([window for frequency, part in usual_times for window in _windows(frequency, part, now, tuple(days))])


def windows_between(
    complaints: Collection[Complaint], start: datetime, end: datetime, usual: Collection[Slot] = ()
) -> Iterator[Window]:
    """Yield the windows in turn, from the one that is under way at `start` to the last that begins before `end`."""
    while (window := next_window(complaints, start, usual)) and window.start < end:
        yield window
        start = window.end


@lru_cache(maxsize=32)
def _windows(frequency: str, part: TimeOfDay, now: datetime, days: tuple[date, ...]) -> list[Window]:
    """Return the windows of one frequency and time of day.

    They are cached, as a round's cases give the same few answers.
    """
    return [
        Window(max(start, now), frequency in (Frequency.OCCASIONAL, ""), end)
        for day in days
        for start, end in [[_at(day, hour) for hour in _HOURS[part]]]
        if end > now and _happens(frequency, part, day)
    ]


def _at(day: date, hour: int) -> datetime:
    return datetime.combine(day, time()) + hour * _HOUR


def _first(windows: list[Window]) -> Window | None:
    """Return the earliest window, extended by those that touch it and are at least as sure."""
    if not windows:
        return None
    first = min(windows)
    for each in sorted(windows):
        if each.start <= first.end < each.end and each.unsure <= first.unsure:
            first = first._replace(end=each.end)
    return first


def _happens(frequency: str, part: str, day: date) -> bool:
    """Return whether a noise of this frequency is expected on that day.

    Friday's evening and night belong both to the working week and to the weekend.
    """
    if frequency == Frequency.WEEKDAYS:
        return day.weekday() <= FRIDAY
    if frequency == Frequency.WEEKENDS:
        return day.weekday() > FRIDAY or (day.weekday() == FRIDAY and part in (TimeOfDay.EVENING, TimeOfDay.NIGHT))
    return True
