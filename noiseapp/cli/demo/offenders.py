"""Past cases that were measured: a club that was fined twice, and a factory within its limit.

They are few, because each report must be laid out and signed before the demo starts.
"""

from collections.abc import Generator
from datetime import datetime, timedelta

from django.utils import timezone

from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.cli.demo import clock, notices, town
from noiseapp.cli.demo.history import History, Place
from noiseapp.cli.demo.visits import LASTS, Visits
from noiseapp.enforcement.notices import payments, services
from noiseapp.enforcement.notices.models import Notice

_CLUB = Place("music", "Danceteria Cinderela", "Casa noturna", town.lots()["Avenida Brasil, 1200"])
_FACTORY = Place("machine", "Gráfica Papel de Mentira", "Gráfica", town.lots()["Rua da Hipótese, 262"])


def stories(history: History, visits: Visits) -> list[clock.Story]:
    return [
        _fined(history, visits, weeks_ago=45, total=66.4),
        _cleared(history, visits, weeks_ago=27),
        _fined(history, visits, weeks_ago=10, total=71.8),
    ]


def _friday(weeks_ago: int) -> datetime:
    today = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0)
    return today - timedelta(weeks=weeks_ago, days=(today.weekday() - 4) % 7)


def _measured(
    history: History, visits: Visits, place: Place, day: datetime, source: str, total: float
) -> Generator[datetime, None, Case]:
    """Receive some complaints, and return their case once its report is signed, a week later."""
    for moment in sorted(history.heard(place.kind, day) for _ in range(5 if place is _CLUB else 2)):
        yield moment
        _complaint, case = history.complain(place)
    yield history.in_office(day + timedelta(days=3))
    history.take_up(case, place, visits.inspector)
    yield (arrival := history.heard(place.kind, day, weeks=1))
    inspection = visits.begin(case, place.kind, source)
    yield arrival + LASTS
    visits.measure(inspection, "Calçada oposta, em frente à entrada", place.lot.position(5, -17), total, 46.2)
    case.refresh_from_db()
    return case


def _cleared(history: History, visits: Visits, *, weeks_ago: int) -> clock.Story:
    day = _friday(weeks_ago)
    case = yield from _measured(history, visits, _FACTORY, day, "Impressoras e exaustor do galpão.", 53.5)
    yield history.in_office(day + timedelta(days=11))
    if case.status == Case.Status.REPORTED:  # it is not where reports cannot be signed
        cases.close(case, Case.Ending.WITHIN_LIMITS, by=visits.inspector)


def _fined(history: History, visits: Visits, *, weeks_ago: int, total: float) -> clock.Story:
    day, by = _friday(weeks_ago), visits.inspector
    case = yield from _measured(history, visits, _CLUB, day, "Som mecânico na pista, de portas abertas.", total)
    yield history.in_office(day + timedelta(days=11))
    for notice in notices.add_notices(by=by, address=visits.address):
        clock.sign_now(notice.document)
        yield history.in_office(day + timedelta(days=13))
        services.serve(notice, how=Notice.Service.IN_PERSON, on=timezone.localdate(), by=by)
        yield history.in_office(day + timedelta(days=38))
        assert notice.amount
        receipt = f"Guia fictícia {notice.pk}"
        payments.record(notice, amount=notice.amount, paid_on=timezone.localdate(), reference=receipt, by=history.clerk)
        cases.close(case, Case.Ending.RESOLVED, by=by)
