"""Calibrations that are about to expire."""

from datetime import date
from typing import NamedTuple

from noiseapp.instruments import selectors
from noiseapp.instruments.models import Certificate, Instrument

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
    ending = [each for each in Certificate.objects.all() if 0 <= (each.valid_until - today).days <= FIRST_DAYS]
    ids = {only.pk} if only else {pk for each in ending for pk in (each.instrument_id, each.paired_with_id) if pk}
    ends = [(each, last_day(each, today)) for each in selectors.with_history().filter(pk__in=ids, in_service=True)]
    found = [Reminder(each, until, (until - today).days) for each, until in ends if until]
    return sorted((each for each in found if 0 <= each.days <= FIRST_DAYS), key=lambda each: each.days)
