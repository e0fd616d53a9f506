"""Most cases lack most kinds of record. One query finds which they have, and spares their page the rest."""

from enum import Enum, auto
from typing import Any

from django.apps import apps
from django.db.models import Exists, F, OuterRef, Q, QuerySet

from complaints.models import Attachment, DiaryEntry, Message
from noiseapp.cases.models import Case, Merge, Note, Split
from noiseapp.core import prepared


class Part(Enum):
    JOINED = auto()
    INSPECTIONS = auto()
    QUIET_VISITS = auto()
    NOTICES = auto()
    NOTES = auto()
    MERGES = auto()
    SPLITS = auto()
    MESSAGES = auto()
    DIARY = auto()
    ATTACHMENTS = auto()


def _question() -> QuerySet[Case, Any]:
    case, site = OuterRef("pk"), OuterRef("site")
    records = {
        Part.JOINED: Case.objects.filter(joined_to=case),
        Part.INSPECTIONS: apps.get_model("inspections.Inspection").objects.filter(case=case),
        Part.QUIET_VISITS: apps.get_model("shifts.QuietVisit").objects.filter(case=case),
        Part.NOTICES: apps.get_model("enforcement.Notice").objects.filter(case=case),
        Part.NOTES: Note.objects.filter(case=case),
        Part.MERGES: Merge.objects.filter(Q(kept=site) | Q(duplicate=site)),
        Part.SPLITS: Split.objects.filter(Q(source=case) | Q(target=case)),
        Part.MESSAGES: Message.objects.filter(complaint__filing__case=case),
        Part.DIARY: DiaryEntry.objects.filter(complaint__filing__case=case),
        Part.ATTACHMENTS: Attachment.objects.filter(complaint__filing__case=case),
    }
    return Case.objects.annotate(key=F("pk")).values_list("key", *(Exists(records[each]) for each in Part))


def note(case: Case) -> None:
    """Only for a page that changes nothing. The records of a joined case may be of any kind."""
    [(_key, *found)] = prepared.rows(_question, [case.pk])
    present = {part for part, there in zip(Part, found, strict=True) if there}
    vars(case)["lacks"] = set() if Part.JOINED in present else set(Part) - present


def may_have(case: Case, part: Part) -> bool:
    return part not in vars(case).get("lacks", ())
