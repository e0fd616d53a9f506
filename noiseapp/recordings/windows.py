"""Parts of a series, found without reading the rest of it. Times are on the file's clock."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from noiseapp.meterfiles import Series

Span = tuple[datetime, datetime]
#: Stamps are kept to the millisecond, and lengths are not.
_ROUNDING = timedelta(milliseconds=1)


def extent(series: Series) -> Span:
    return series.starts[0].item(), _end(series, len(series.starts) - 1)


def window(series: Series, start: datetime, end: datetime) -> Series | None:
    """The rows wholly between two times."""
    first, last = _place(series, start), _place(series, end)
    if last > first and _end(series, last - 1) > end + _ROUNDING:
        last -= 1
    return _rows(series, slice(first, last))


def touching(series: Series, start: datetime, end: datetime) -> Series | None:
    """The rows that share any time with the stretch."""
    return _rows(series, _touched(series, start, end))


def without(series: Series, spans: Iterable[Span]) -> Series | None:
    """A row goes if any part of it lies in a span."""
    kept = np.ones(len(series.starts), dtype=np.bool_)
    for span in spans:
        kept[_touched(series, *span)] = False
    return series if kept.all() else _rows(series, kept)


def _place(series: Series, moment: datetime) -> int:
    return int(np.searchsorted(series.starts, np.datetime64(moment).astype(series.starts.dtype)))


def _end(series: Series, row: int) -> datetime:
    start: datetime = series.starts[row].item()
    return start + timedelta(milliseconds=round(series.seconds[row] * 1000))


def _touched(series: Series, start: datetime, end: datetime) -> slice:
    first = _place(series, start)
    if first and _end(series, first - 1) > start + _ROUNDING:
        first -= 1
    return slice(first, _place(series, end))


def _rows(series: Series, which: slice | NDArray[np.bool_]) -> Series | None:
    if not len(starts := series.starts[which]):
        return None
    return replace(
        series,
        starts=starts,
        seconds=series.seconds[which],
        laeq=None if series.laeq is None else series.laeq[which],
        lafmax=None if series.lafmax is None else series.lafmax[which],
        bands={band: levels[which] for band, levels in series.bands.items()},
    )
