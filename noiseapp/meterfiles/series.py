"""A meter's valid rows, and what is worked out from them."""

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from evaluation.decibels import to_level
from noiseapp.meterfiles.errors import MeterFileError
from noiseapp.phrases import Phrase, gettext_noop

Floats = NDArray[np.float64]


def slack(seconds: Floats | float) -> Floats:
    """How far a stamp may stray from the end of a row of this length, and still follow on from it."""
    return np.minimum(np.asarray(seconds, dtype=np.float64) / 10, 2.0) + 1e-6


@dataclass(frozen=True)
class Summary:
    """`interval_s` is None where rows differ in length. `duration_s` counts valid rows only."""

    format: str
    samples: int
    start: datetime
    end: datetime
    interval_s: float | None
    duration_s: float
    laeq: float | None
    lafmax: float | None
    l10: float | None
    l50: float | None
    l90: float | None
    bands: dict[str, float]


@dataclass(frozen=True)
class Marker:
    """A stretch that the operator marked on the meter. It is offered, and never applied."""

    name: str
    start: datetime
    end: datetime


@dataclass(frozen=True, eq=False)
class Series:
    """At least one row, in time order. `starts` are on the file's own clock, and `bands` are Z-weighted.

    The arrays may be read-only. `stated_lafmax` is a maximum that the file gives for the whole log, and its moment.
    """

    format: str
    starts: NDArray[np.datetime64]
    seconds: Floats
    laeq: Floats | None
    lafmax: Floats | None
    bands: dict[str, Floats]
    serial: str = ""
    utc_offset: timedelta | None = None
    warnings: tuple[Phrase, ...] = ()
    markers: tuple[Marker, ...] = ()
    stated_lafmax: tuple[float, datetime] | None = None

    def between(self, start: datetime | None, end: datetime | None) -> "Series":
        """The rows wholly inside the naive bounds. The warnings remain those of the whole file."""
        inside = np.ones(len(self.starts), dtype=np.bool_)
        if start is not None:
            inside &= self.starts >= np.datetime64(start)
        if end is not None:
            inside &= self._ends() <= np.datetime64(end)
        if not inside.any():
            first, last = (moment.isoformat(" ", "seconds") for moment in self._span())
            raise MeterFileError(
                "empty_selection",
                gettext_noop(
                    "No whole row lies between those times. The file runs from %(start)s to %(end)s: "
                    "choose times within that."
                ),
                start=first,
                end=last,
            )
        return replace(
            self,
            starts=self.starts[inside],
            seconds=self.seconds[inside],
            laeq=None if self.laeq is None else self.laeq[inside],
            lafmax=None if self.lafmax is None else self.lafmax[inside],
            bands={band: levels[inside] for band, levels in self.bands.items()},
        )

    def summary(self) -> Summary:
        start, end = self._span()
        l10, l50, l90 = (None, None, None) if self.laeq is None else self._exceeded(self.laeq, 10, 50, 90)
        maxima = np.empty(0) if self.lafmax is None else self.lafmax[~np.isnan(self.lafmax)]
        return Summary(
            format=self.format,
            samples=len(self.starts),
            start=start,
            end=end,
            interval_s=float(self.seconds[0]) if np.ptp(self.seconds) < 1e-6 else None,
            duration_s=round(float(self.seconds.sum()), 3),
            laeq=None if self.laeq is None else self._mean(self.laeq),
            lafmax=float(maxima.max()) if len(maxima) else None,
            l10=l10,
            l50=l50,
            l90=l90,
            bands={band: self._mean(levels) for band, levels in self.bands.items()},
        )

    def trace(self, most: int) -> list[tuple[float, float, float]]:
        """At most `most` buckets of (seconds from the start, length in seconds, highest LAeq)."""
        if self.laeq is None:
            return []
        starts = (self.starts - self.starts[0]) / np.timedelta64(1, "s")
        firsts = self._bucket_starts(np.diff(starts) - self.seconds[:-1], max(most, 1))
        lasts = np.append(firsts[1:], len(starts)) - 1
        lengths = np.round(starts[lasts] + self.seconds[lasts] - starts[firsts], 3)
        peaks = np.maximum.reduceat(self.laeq, firsts)
        return list(zip(starts[firsts].tolist(), lengths.tolist(), peaks.tolist(), strict=True))

    def _bucket_starts(self, idle: Floats, most: int) -> NDArray[np.intp]:
        """The longest gaps end a bucket first. The buckets that remain share the rows evenly."""
        count = len(self.starts)
        if count <= most:
            return np.arange(count)
        gaps = np.flatnonzero(idle > slack(self.seconds[:-1]))
        gaps = gaps[np.argsort(-idle[gaps], kind="stable")][: most - 1 if len(gaps) < most else most // 2]
        even = np.arange(most - len(gaps)) * count // (most - len(gaps))
        return np.union1d(even, gaps + 1)

    def _ends(self) -> NDArray[np.datetime64]:
        ends: NDArray[np.datetime64] = self.starts + np.round(self.seconds * 1000).astype("timedelta64[ms]")
        return ends

    def _span(self) -> tuple[datetime, datetime]:
        return self.starts[0].item(), self._ends()[-1].item()

    def _mean(self, levels: Floats) -> float:
        """`evaluation.decibels.energy_mean` for arrays."""
        loudest = float(levels.max())
        return loudest + to_level(float(np.average(10 ** ((levels - loudest) / 10), weights=self.seconds)))

    def _exceeded(self, levels: Floats, *percents: int) -> list[float]:
        """For each percentage, the lowest row level exceeded for no more than that much of the time."""
        order = np.argsort(levels)
        elapsed = np.cumsum(np.round(self.seconds[order] * 1000).astype(np.int64))
        places = np.searchsorted(elapsed * 100, [elapsed[-1] * (100 - percent) for percent in percents])
        return [float(level) for level in levels[order[places]]]
