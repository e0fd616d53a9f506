"""A log in few points, for a chart. Each keeps its lowest and highest row, so no peak is lost."""

from collections.abc import Mapping, Sequence
from datetime import datetime, timedelta
from typing import Any

from noiseapp.longterm.log import Log
from noiseapp.longterm.screening import Screen

SLOT = timedelta(minutes=5)
SLOTS_AN_HOUR = 12
MOST_POINTS = 1200

#: The lowest level, the highest, and the share that was left out. None where nothing was measured.
Slot = list[float] | None


def hour_trace(logs: Sequence[Log], start: datetime, screen: Screen) -> list[Slot]:
    present = [each for each in logs if each.start < start + SLOTS_AN_HOUR * SLOT and each.end > start]
    slots: list[Slot] = []
    for since in (start + each * SLOT for each in range(SLOTS_AN_HOUR)):
        found = [levels for levels, _ in (log.between(since, since + SLOT) for log in present) if len(levels)]
        left_out = int(screen.reason(since + SLOT / 2) is not None)
        slots.append(_merged([[float(each.min()), float(each.max()), left_out] for each in found]))
    return slots


def joined(hours: Mapping[datetime, Sequence[Slot]]) -> dict[str, Any]:
    """One trace of at most `MOST_POINTS`: its `start`, the `seconds` of a point, and the `points`."""
    start = min(hours)
    count = (max(hours) - start) // SLOT + SLOTS_AN_HOUR
    slots: list[Slot] = [None] * count
    for hour, trace in hours.items():
        first = (hour - start) // SLOT
        slots[first : first + SLOTS_AN_HOUR] = trace
    size = -(-count // MOST_POINTS)
    points = [_merged(slots[first : first + size]) for first in range(0, count, size)]
    return {"start": start.isoformat(), "seconds": size * SLOT.total_seconds(), "points": points}


def _merged(slots: Sequence[Slot]) -> Slot:
    if not (given := [each for each in slots if each]):
        return None
    lows, highs, left_out = zip(*given, strict=True)
    return [round(min(lows), 2), round(max(highs), 2), round(sum(left_out) / len(given), 2)]
