"""The record of a visit at which nothing was heard."""

from datetime import timedelta

from django.conf import settings
from django.db import models
from django.utils import timezone

from noiseapp.base.core.models import Record
from noiseapp.base.forms.fields import CLOCK_SLACK
from noiseapp.cases.models import Case

SHIFT = timedelta(hours=12)


class QuietVisit(Record):
    """A visit at which an inspector went to a case's site and heard nothing."""

    case = models.ForeignKey(Case, models.PROTECT, related_name="quiet_visits")
    inspector = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    at = models.DateTimeField()
    recorded_at = models.DateTimeField(default=timezone.now)
    #: Where the phone was, and by how many metres that may be off.
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    position_error = models.FloatField(null=True)
    #: The case's `closed_at`, if this visit closed it.
    closed_at = models.DateTimeField(null=True)
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-at", "-pk"]
        indexes = [models.Index(fields=["inspector", "recorded_at"], name="quiet_visits_of_a_shift")]

    @property
    def recorded_later(self) -> bool:
        return self.recorded_at - self.at > CLOCK_SLACK
