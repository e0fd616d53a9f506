"""The bar's earlier case, which ended in a paid fine and makes its present one a repeat offence.

No other past case is measured, because each report must be laid out and signed before the demo starts.
"""

from datetime import timedelta
from math import cos, sin

from django.utils import timezone

from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.cli.demo import clock, notices, town
from noiseapp.cli.demo.cases import BAR
from noiseapp.cli.demo.history import History, Place
from noiseapp.cli.demo.visits import LASTS, Visits
from noiseapp.enforcement.notices import door, payments
from noiseapp.enforcement.notices.models import Notice

_BAR = Place("music", BAR["place_name"], "Bar", town.lots()[BAR["address"]])
_LOOPS = [[round(90 + 3.5 * n + 30 * cos(n / 3)), round(190 + (90 - n / 2) * sin(n / 3))] for n in range(120)]
_RECEIVED = {"receiver": "Gerente Fictício", "role": "gerente", "signature": [_LOOPS], "cannot_sign": False}


def story(history: History, visits: Visits) -> clock.Story:
    today, by = timezone.localtime().replace(hour=0, minute=0, second=0, microsecond=0), visits.inspector
    friday = today - timedelta(weeks=12, days=(today.weekday() - 4) % 7)
    for moment in sorted(history.heard(_BAR.kind, friday) for _ in range(5)):
        yield moment
        _complaint, case = history.complain(_BAR)
    yield history.in_office(friday + timedelta(days=3))
    history.take_up(case, _BAR, by)
    yield (arrival := history.heard(_BAR.kind, friday, weeks=1))
    inspection = visits.begin(case, _BAR.kind, "Som mecânico no salão, de portas abertas.")
    yield arrival + LASTS
    visits.measure(inspection, "Calçada oposta, em frente à entrada", _BAR.lot.position(5, -17), 66.4, 46.2)
    yield history.in_office(friday + timedelta(days=11))
    for notice in notices.add_notices(by=by, address=visits.address):  # none where reports cannot be signed
        clock.sign_now(notice.document)
        yield history.in_office(friday + timedelta(days=13))
        door.serve(case, notice=notice.pk, at=timezone.now(), how=Notice.Service.IN_PERSON, by=by, **_RECEIVED)
        yield history.in_office(friday + timedelta(days=38))
        assert notice.amount
        receipt = f"Guia fictícia {notice.pk}"
        payments.record(notice, amount=notice.amount, paid_on=timezone.localdate(), reference=receipt, by=history.clerk)
        cases.close(case, Case.Ending.RESOLVED, by=by)
