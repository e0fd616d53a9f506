"""Which period a measurement is judged in."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Any, NamedTuple

from evaluation import calculate
from evaluation.nbr10151.days import NIGHT_ENDS, NIGHT_STARTS, REST_DAY_NIGHT_ENDS
from noiseapp.core.models import City


class PeriodChoice(NamedTuple):
    period: str
    request: dict[str, Any]
    crosses_boundary: bool


@lru_cache(maxsize=64)
def _holidays(state: str, year: int) -> frozenset[date]:
    import holidays

    return frozenset(holidays.country_holidays("BR", subdiv=state or None, years=year))


def holidays_between(first: date, last: date, city: City) -> list[date]:
    """The national and state holidays, both dates included."""
    years = range(first.year, last.year + 1)
    return sorted(day for year in years for day in _holidays(city.state, year) if first <= day <= last)


def period_of(spans: Sequence[tuple[datetime, datetime]], city: City) -> PeriodChoice:
    """The period of these stretches of wall time. If they touch both, the day's laxer limit applies."""
    requests: dict[str, dict[str, Any]] = {}
    for moment in sorted(moment for span in spans for moment in _turning_points(*span)):
        request = _request(moment, city)
        requests.setdefault(calculate(request)["period"], request)
    period = "day" if "day" in requests else "night"
    return PeriodChoice(period, requests[period], crosses_boundary=len(requests) > 1)


def changes_between(start: datetime, end: datetime, city: City) -> list[datetime]:
    """The moments at which day turns to night, or night to day."""
    periods = [(moment, calculate(_request(moment, city))["period"]) for moment in _turning_points(start, end)]
    return [moment for (_, before), (moment, after) in pairwise(periods) if before != after]


def _request(moment: datetime, city: City) -> dict[str, Any]:
    holiday = moment.date() in _holidays(city.state, moment.year)
    return {
        "kind": "nbr10151_period",
        "at": moment.isoformat(timespec="seconds"),
        "holidays": [moment.date().isoformat()] if holiday else [],
    }


def _turning_points(start: datetime, end: datetime) -> Iterator[datetime]:
    """The start, and each moment before the end at which the period may change."""
    yield start
    for days in range((end.date() - start.date()).days + 1):
        for hour in (NIGHT_ENDS, REST_DAY_NIGHT_ENDS, NIGHT_STARTS):
            if start < (moment := datetime.combine(start.date() + timedelta(days), hour)) < end:
                yield moment
