"""A meter's rows, found by the city's wall time. Nothing as long as the log is ever copied."""

from collections.abc import Iterable
from datetime import datetime, timedelta, timezone, tzinfo

import numpy as np

from noiseapp.meterfiles import MeterFileError, Series
from noiseapp.meterfiles.series import Floats
from noiseapp.phrases import gettext_noop

_EPOCH = datetime(1970, 1, 1)
_LONGEST_GAP = timedelta(days=366)
_MILLISECOND = timedelta(milliseconds=1)


class Log:
    """`correction` is added to the meter's clock. A log that states its offset from UTC is brought to `zone`."""

    def __init__(self, series: Series, zone: tzinfo, correction: timedelta = timedelta()) -> None:
        if series.laeq is None:
            raise MeterFileError(
                "no_laeq", gettext_noop("This file has a spectrum but no LAeq. Monitoring needs the broadband log.")
            )
        self._levels, self._seconds = series.laeq, series.seconds
        self._starts = np.asarray(series.starts, dtype="datetime64[ms]").view(np.int64)
        self._zone, self._correction = zone, correction
        self._own_zone = None if series.utc_offset is None else timezone(series.utc_offset)
        self._counts_from = int(self._starts[0])
        self.start = self._wall_time(self._counts_from)
        self.end = self._wall_time(self._end_of(-1))
        self._refuse_stray_dates()
        #: The integration time of a row in the middle, in seconds.
        self.interval = float(self._seconds[len(self._seconds) // 2])

    def yield_until(self, moment: datetime) -> None:
        """Its rows before then are passed over."""
        self._counts_from = max(self._counts_from, self._stamp(moment))

    def between(self, start: datetime, end: datetime) -> tuple[Floats, Floats]:
        """The levels, and the seconds that each has inside these bounds. A row that crosses one is shared by time."""
        since, until = max(self._stamp(start), self._counts_from), self._stamp(end)
        first, stop = self._starts.searchsorted((since, until)).tolist()
        if first and self._end_of(first - 1) > since:
            first -= 1
        if until <= since:  # time that another log has, or that the clocks skipped
            stop = first
        seconds = self._seconds[first:stop]
        if first < stop and (self._starts[first] < since or self._end_of(stop - 1) > until):
            seconds = seconds.copy()
            for row in (first, stop - 1):
                seconds[row - first] = (min(self._end_of(row), until) - max(int(self._starts[row]), since)) / 1000
        return self._levels[first:stop], seconds

    def _refuse_stray_dates(self) -> None:
        """A clock that was reset would add years of empty dates."""
        row = 0
        while row < len(self._starts) - 1:
            reached = int(self._starts.searchsorted(self._starts[row] + _LONGEST_GAP // _MILLISECOND, "right")) - 1
            if reached == row:
                before, after = (
                    self._wall_time(int(each)).isoformat(" ", "seconds") for each in self._starts[row : row + 2]
                )
                raise MeterFileError(
                    "stray_date",
                    gettext_noop(
                        "The log jumps from %(before)s to %(after)s. Remove the rows with the wrong date, "
                        "or split the file."
                    ),
                    before=before,
                    after=after,
                )
            row = reached

    def _end_of(self, row: int) -> int:
        return int(self._starts[row]) + max(round(float(self._seconds[row]) * 1000), 1)

    def _stamp(self, moment: datetime) -> int:
        if self._own_zone:
            moment = moment.replace(tzinfo=self._zone).astimezone(self._own_zone).replace(tzinfo=None)
        return (moment - self._correction - _EPOCH) // _MILLISECOND

    def _wall_time(self, stamp: int) -> datetime:
        moment = _EPOCH + stamp * _MILLISECOND + self._correction
        if self._own_zone:
            moment = moment.replace(tzinfo=self._own_zone).astimezone(self._zone).replace(tzinfo=None)
        return moment


def in_turn(logs: Iterable[Log]) -> list[Log]:
    """In time order. No time counts twice: where two overlap, the one that began first has it."""
    ordered = sorted(logs, key=lambda each: each.start)
    for place, log in enumerate(ordered[1:], start=1):
        log.yield_until(max(each.end for each in ordered[:place]))
    return ordered
