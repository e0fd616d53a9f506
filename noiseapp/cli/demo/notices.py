"""A fictional schedule of penalties, notices on the demo's reports, and a defence that waits for its decision."""

from datetime import date
from decimal import Decimal

from django.utils import timezone

from noiseapp.base.accounts.models import User
from noiseapp.cases.models import Case
from noiseapp.documents.assessments.models import PENAL
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.defences import dossiers, selectors, services as defences
from noiseapp.enforcement.defences.models import Plea
from noiseapp.enforcement.notices import amounts, issuing, offences, schedules
from noiseapp.enforcement.notices.models import FixedSum, Ground, Notice, Plea as Kind, Schedule

_LAW = "Lei fictícia 3/2020"
_BANDS = ((0, 10, "Leve", 200), (10, 20, "Grave", 600), (20, None, "Gravíssima", 2000))
_SUMS = {Ground.NC: 300, Ground.BANNED: 400, Ground.AFTER_HOURS: 150, Ground.NO_LICENCE: 500, Ground.OBSTRUCTION: 800}
_DEFENCE = (
    "Defesa fictícia, para demonstração.\n\n"
    "Parte do som medido vinha da rua, e o estabelecimento já contratou o isolamento acústico. "
    "Pede-se o cancelamento da multa ou, se mantida, a sua redução."
)


def add_schedule(by: User) -> None:
    schedule = schedules.save(
        Schedule(),
        by=by,
        citation=f"{_LAW}, art. 12",
        valid_from=date(2020, 1, 1),
        unit="UFM",
        repeat_days=365,
        multipliers=["2", "3"],
        closure_from=3,
        defence_days=10,
        appeal_days=5,
        payment_days=30,
        desk="Protocolo Geral, Praça da Matriz, 1, de segunda a sexta, das 9 h às 17 h.",
        how_to_pay="Retire a guia na Secretaria da Fazenda (fictícia).",
    )
    rows = [dict(zip(("above", "up_to", "grade", "amount"), each, strict=True)) for each in _BANDS]
    schedules.set_bands(schedule, rows, by=by)
    for number, (ground, amount) in enumerate(_SUMS.items(), 13):
        values = {"citation": f"{_LAW}, art. {number}", "grade": "Grave", "amount": amount}
        schedules.save_sum(FixedSum(schedule=schedule), by=by, ground=ground, name="", **values)
    for back, value in enumerate(("4.7512", "4.5398", "4.3310")):
        schedules.set_unit_value("UFM", timezone.localdate().year - back, Decimal(value), by=by)


def add_notices(*, by: User, address: str) -> list[Notice]:
    """Issue a notice on the oldest signed report of an open case that found an offence, unless it has one.

    The others are left for the visitor.
    """
    signed = Document.objects.filter(inspection__case__status=Case.Status.REPORTED, signed_at__isnull=False)
    report = signed.filter(assessment__verdict__in=PENAL, superseded_at=None, annulled_at=None).first()
    if report is None or Notice.objects.filter(report=report).exists():
        return []
    offence = offences.of_report(report)
    proposal = amounts.propose(offence)
    order = issuing.Order(proposal.kind, f"{offence.case.site} Ltda. (fictícia)", amount=proposal.amount)
    return [issuing.issue(offence, order, by=by, base_url=address)]


def add_defence(notice: Notice) -> Plea:
    """File a defence against a penalty that has none yet, and ask for its dossier."""
    if report := selectors.report_in_force(notice):
        dossiers.ask_for(report)
    return defences.file_plea(notice, Kind.DEFENCE, name="Advogada Fictícia", text=_DEFENCE)
