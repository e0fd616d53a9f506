"""The JSON of some dates, which `noiseapp monitor` prints and a station's route sends."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from typing import Any

from evaluation.decibels import round_half_up
from evaluation.nbr10151.days import Rules
from noiseapp.longterm.sums import PERCENTS, DaySums
from noiseapp.longterm.totals import IMPLAUSIBLE, Totals, is_implausible
from noiseapp.phrases import Phrase


def totals(days: Sequence[DaySums]) -> Totals:
    return Totals.of(hour for each in days for hour in each.hours)


def level_warnings(days: Sequence[DaySums]) -> Iterator[Phrase]:
    yield from totals(days).range_warnings()
    if any(is_implausible(part.laeq) for each in days for part in (each.day, each.evening, each.night) if part):
        yield Phrase("implausible_level", IMPLAUSIBLE)


def as_json(
    days: Sequence[DaySums], rules: Rules | Callable[[date], Rules], warnings: Iterable[Phrase]
) -> dict[str, Any]:
    said = [{"code": each.code, "message": each.text()} for each in warnings]
    dates = [_date(each, rules if isinstance(rules, Rules) else rules(each.date)) for each in days]
    return {"days": dates, **_times(totals(days)), "warnings": said}


def _date(sums: DaySums, rules: Rules) -> dict[str, Any]:
    levels, night_starts = sums.levels(rules), rules.bounds(sums.date).night
    day = {"date": sums.date.isoformat(), "ldn": _rounded(levels.ldn), "lden": _rounded(levels.lden)}
    periods = {"day": (levels.day, sums.day_percentiles), "night": (levels.night, sums.night_percentiles)}
    return day | {
        name: {
            "laeq": _rounded(period.laeq),
            **{f"l{share}": _rounded(exceeded[n]) if exceeded else None for n, share in enumerate(PERCENTS)},
            "coverage": round(period.coverage, 6),
            "limit": period.limit,
            "verdict": period.verdict,
            **_times(Totals.of(each for each in sums.hours if (each.start >= night_starts) == (name == "night"))),
        }
        for name, (period, exceeded) in periods.items()
    }


def _times(time: Totals) -> dict[str, Any]:
    return {"valid_s": time.valid, "unchecked_s": time.unchecked, "left_out_s": time.left_out}


def _rounded(level: float | None) -> float | None:
    return None if level is None else round_half_up(level, 0.01)
