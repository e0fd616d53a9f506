"""Plays the demo's stories through the real services, each step at its own time in the past.

Protocols, timelines and the audit trail then agree with each other, with no row to backdate by hand.
"""

import heapq
from collections.abc import Iterable, Iterator
from contextlib import suppress
from datetime import datetime, timedelta, tzinfo
from itertools import count
from unittest.mock import patch

from django.utils import timezone

from noiseapp.base.jobs import queues, services as jobs
from noiseapp.documents.reports.models import Document
from noiseapp.documents.reports.signing_job import sign_document

#: A generator that yields the time of its next step, and then takes that step.
Story = Iterator[datetime]


class _AnyDatetime(type):
    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, datetime)


class _Clock(metaclass=_AnyDatetime):
    """Stands for `datetime` inside `django.utils.timezone`, from which models and services take the time."""

    behind = timedelta()

    @classmethod
    def now(cls, tz: tzinfo) -> datetime:
        return datetime.now(tz) - cls.behind


def play(stories: Iterable[Story]) -> None:
    """Take all the stories' steps in the order of their times. A step that is still to come is never taken."""
    until, order = timezone.now(), count()
    agenda = sorted((next(story), next(order), story) for story in stories)
    with patch.object(timezone, "datetime", _Clock):
        while agenda and agenda[0][0] <= until:
            moment, _order, story = heapq.heappop(agenda)
            _Clock.behind = datetime.now(until.tzinfo) - moment
            if following := next(story, None):
                heapq.heappush(agenda, (following, next(order), story))


def sign_now(document: Document) -> None:
    """Sign a document and do what follows from that, as a worker would have done at the time.

    Its own job then finds nothing left to do, or says why it cannot be signed.
    """
    with suppress(jobs.NotYetError):
        sign_document(document.pk)
    for job in list(jobs.due(queues.GENERAL).values_list("pk", flat=True)):
        jobs.run(job)
