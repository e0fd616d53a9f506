"""The proof of a service at the door."""

import json
from functools import cached_property

from django.conf import settings
from django.db import models
from django.utils import timezone

from noiseapp.base.core import canonical
from noiseapp.base.core.models import Record
from noiseapp.enforcement.notices.models.notices import Notice
from noiseapp.enforcement.notices.shapes import ProofFacts


class Proof(Record):
    """A signature, or a refusal and its witnesses. It is evidence, so undoing the service only marks it."""

    notice = models.ForeignKey(Notice, models.PROTECT, related_name="proofs")
    #: Canonical JSON, whose hash is in the audit trail.
    text = models.TextField()
    #: When it reached the server. `facts` has the time at the door.
    received_at = models.DateTimeField(default=timezone.now)
    recorded_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    undone_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]
        constraints = [
            models.UniqueConstraint(fields=["notice"], condition=models.Q(undone_at=None), name="served_once")
        ]

    @cached_property
    def facts(self) -> ProofFacts:
        facts: ProofFacts = json.loads(self.text)
        return facts

    @property
    def sha256(self) -> str:
        return canonical.digest(self.text)
