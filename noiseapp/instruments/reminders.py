"""Calibrations that are about to expire."""

from datetime import date
from typing import NamedTuple

from noiseapp.instruments import selectors
from noiseapp.instruments.models import Instrument

FIRST_DAYS, SECOND_DAYS = 60, 30


class Reminder(NamedTuple):
    instrument: Instrument
    until: date
    days: int

    @property
    def urgent(self) -> bool:
        return self.days <= SECOND_DAYS


def last_day(instrument: Instrument, today: date) -> date | None:
    return min((each.valid_until for each in selectors.certificates_in_force(instrument, today)), default=None)


def due(today: date, only: Instrument | None = None) -> list[Reminder]:
    """For instruments in service, soonest first. One that has expired is shown as unfit instead."""
    ends = [(each, last_day(each, today)) for each in ([only] if only else selectors.with_history()) if each.in_service]
    found = [Reminder(each, until, (until - today).days) for each, until in ends if until]
    return sorted((each for each in found if 0 <= each.days <= FIRST_DAYS), key=lambda each: each.days)
