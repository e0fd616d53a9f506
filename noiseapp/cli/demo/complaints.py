"""Fictional complaints with a diary, messages and a note, and a neighbour's that may be about the same place."""

from datetime import timedelta
from typing import Any

from django.utils import timezone

from complaints import conversation, selectors as complaints
from complaints.models import Channel, Complaint, DiaryEntry
from noiseapp.base.accounts.models import User
from noiseapp.cases import planning, residents, services as cases
from noiseapp.cases.models import Case
from noiseapp.cli.demo import town

_HALL = town.lots()["Avenida Coronel Fictício, 307"]
#: The noise diary's entries, as weeks ago and hours after that week's Friday noon.
_HEARD = ((1, 11), (2, 11), (3, 11), (1, 12), (2, 12), (1, 35), (3, 35), (2, 34), (3, 13), (2, 55))


def _complain(address: str, along: int, **more: Any) -> Any:
    usual = {"kind": "music", "times": ["night"], "frequency": "weekends", "neighbourhood": _HALL.neighbourhood}
    pin = _HALL.position(along)._asdict()
    return complaints.by_link(cases.receive_complaint("demo-office", address=address, **usual, **pin, **more))


def add(staff: dict[str, User]) -> Case:
    """Receive two complaints with like addresses. Return the first one's case, with a diary, a priority and a note."""
    first = _complain(_HALL.address, 0, place_name="Salão Imaginário")
    _complain("Av. Cel. Fiticio 307", 6, channel=Channel.TELEPHONE.value)
    noon = timezone.localtime().replace(hour=12, minute=20)
    friday = noon - timedelta(days=(noon.weekday() - 4) % 7)
    moments = (friday + timedelta(weeks=-weeks, hours=hours) for weeks, hours in _HEARD)
    DiaryEntry.objects.bulk_create(DiaryEntry(complaint=first, at=at) for at in moments)
    case: Case = first.filing.case
    planning.plan(case, Case.Priority.HIGH, None, by=staff["supervisor"])
    planning.add_note(case, "Exemplo fictício: a entrada é pela rua de trás.", by=staff["clerk"])
    return case


def add_conversation(complaint: Complaint, clerk: User) -> None:
    """Add three weeks of Friday and Saturday nights to a diary, an answered message, and one that waits.

    The complaint's case must be open.
    """
    tonight = timezone.localtime().replace(hour=23, minute=20, second=0, microsecond=0)
    for days in range(21, 1, -1):
        if (night := tonight - timedelta(days=days)).weekday() in (4, 5):
            residents.happening_again(complaint, night)
            residents.happening_again(complaint, night + timedelta(minutes=75), "Som ainda alto (exemplo fictício).")
    conversation.write(complaint, "O som aumenta depois das 23h. (Mensagem fictícia.)")
    conversation.reply(complaint, "Obrigado. Vamos programar a vistoria para esse horário. (Fictícia.)", by=clerk)
    conversation.write(complaint, "Neste sábado haverá show de novo. (Mensagem fictícia.)")
