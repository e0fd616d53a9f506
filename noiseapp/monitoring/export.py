"""A campaign's figures as CSV."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime

from django.utils.translation import gettext as _

from evaluation.decibels import round_half_up
from evaluation.words import VALUES
from noiseapp.core import exports
from noiseapp.monitoring.ledgers import Facts
from noiseapp.monitoring.words import REASONS

Cell = str | float | None


def days(content: Facts) -> bytes:
    return _written(_day_rows(content))


def hours(content: Facts) -> bytes:
    return _written(_hour_rows(content))


def _day_rows(content: Facts) -> Iterator[list[Cell]]:
    columns = ["L10 (dB)", "L50 (dB)", "L90 (dB)", _("Coverage (%)"), _("Limit (dB)"), _("Result")]
    headings: list[Cell] = [_("Date")]
    for period, symbol in (("day", "Ld"), ("night", "Ln")):
        headings += [f"{symbol} (dB)", *(f"{_(VALUES[period])}: {each}" for each in columns)]
    yield [*headings, "Ldn (dB)", "Lden (dB)", *_time_headings()]
    for day in content["days"]:
        row: list[Cell] = [f"{date.fromisoformat(day['date']):%d/%m/%Y}"]
        for name in ("day", "night"):
            judged, coverage = day[name], int(round(day[name]["coverage"] * 1000, 6)) / 10
            row += [judged["laeq"], *(day[f"{name}_percentiles"] or [None] * 3)]
            row += [coverage, judged["limit"], _(VALUES[judged["verdict"]])]
        yield [*row, day["ldn"], day["lden"], *_times(day["time"]["valid"], day["time"])]


def _hour_rows(content: Facts) -> Iterator[list[Cell]]:
    yield [_("Date"), _("Hour"), _("Period"), "LAeq (dB)", *_time_headings()]
    for hour in (each for day in content["days"] for each in day["hours"]):
        start = datetime.fromisoformat(hour["start"])
        when = [f"{start:%d/%m/%Y}", f"{start:%H:%M}", _(VALUES[hour["period"]])]
        yield [*when, hour["laeq"], *_times(hour["seconds"], hour)]


def _time_headings() -> list[str]:
    left_out = (f"{_('Left out')}: {_(each)}" for each in REASONS.values())
    return [f"{each} (s)" for each in (_("Valid time"), _("Weather unchecked"), *left_out)]


def _times(valid: float, time: Facts) -> list[Cell]:
    return [round(each) for each in (valid, time["unchecked"], *(time["left_out"].get(name, 0) for name in REASONS))]


def _written(rows: Iterable[list[Cell]]) -> bytes:
    return exports.written([round_half_up(each) if isinstance(each, float) else each for each in row] for row in rows)
