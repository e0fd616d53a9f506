"""Where an instrument was used: in inspections, studies and monitoring campaigns."""

from datetime import date, datetime
from typing import NamedTuple

from django.db.models import Q

from evaluation.decibels import difference
from noiseapp.core import canonical
from noiseapp.inspections.models import ONCE_A_VISIT, Inspection
from noiseapp.instruments import selectors
from noiseapp.instruments.models import Certificate, Instrument
from noiseapp.monitoring.models import Campaign, FieldCheck
from noiseapp.reports.models import Document
from noiseapp.studies.models import Study

MOST_CHECKS = 200
#: From a document to each kind of work, and from there to the start and the end of its measurements.
_WORK = {
    "inspection": ("adjusted_at", "checked_at"),
    "study": ("started_at", "ended_at"),
    "campaign": ("field_checks__adjusted_at", "field_checks__checked_at"),
}


class Check(NamedTuple):
    at: datetime
    drift: float


class Doubt(NamedTuple):
    certificate: Certificate
    documents: list[Document]


def field_checks(instrument: Instrument) -> list[Check]:
    """The latest ones of a meter or a calibrator, oldest first. Those of discarded inspections count too."""
    if instrument.is_part:
        return []
    own, levels = {instrument.kind: instrument}, ("adjusted_to", "read_after")
    rows = [
        *Inspection.objects.filter(ONCE_A_VISIT, **own).values_list("checked_at", *levels),
        *Study.objects.filter(ONCE_A_VISIT, **own).values_list("ended_at", *levels),
        *FieldCheck.objects.filter(campaign__in=Campaign.objects.filter(ONCE_A_VISIT, **own)).values_list(
            "checked_at", *levels
        ),
    ]
    checks = [Check(at, difference(after, before)) for at, before, after in rows if at and before and after]
    return sorted(checks)[-MOST_CHECKS:]


def doubts(instrument: Instrument) -> list[Doubt]:
    """For each failed certificate, the reports measured between the passes on either side of it."""
    certificates, found = selectors.certificates(instrument), []
    for failed in (each for each in certificates if not each.passed):
        passes = [each.calibrated_on for each in certificates if each.passed and _tests_as_much(each, failed)]
        since = max((each for each in passes if each < failed.calibrated_on), default=None)
        until = min((each for each in passes if each > failed.calibrated_on), default=None)
        found.append(Doubt(failed, _reports(instrument, since, until)))
    return found


def _tests_as_much(passed: Certificate, failed: Certificate) -> bool:
    """A pass of the filters alone says nothing of the meter."""
    if passed.covers is None:
        return True
    if not failed.covers:
        return any(item in passed.covers for item in selectors.OWN_ITEMS[failed.instrument.kind])
    return set(passed.covers) >= set(failed.covers)


def _reports(instrument: Instrument, since: date | None, until: date | None) -> list[Document]:
    documents, found = Document.objects.select_related("assessment").defer("assessment__text"), set()
    for work, (start, end) in _WORK.items():
        if instrument.is_part:  # by what the report froze, since a fitting can be corrected afterwards
            used = Q(assessment__text__contains=canonical.text(selectors.entry(instrument)).strip("{}\n "))
        else:
            used = Q(**{f"{work}__{instrument.kind}": instrument})
        within = {f"{work}__{end}__date__gte": since or date.min, f"{work}__{start}__date__lte": until or date.max}
        found |= set(documents.filter(used, **within))
    return sorted(found, key=lambda each: -each.pk)
