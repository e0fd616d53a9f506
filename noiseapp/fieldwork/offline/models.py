"""The receipts of drafts that phones have delivered."""

from typing import TypedDict

from django.conf import settings
from django.db import models
from django.utils import timezone

from noiseapp.base.core.models import Record
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.models import Inspection


class Saved(TypedDict, total=False):
    """What a receipt remembers of one entry. It holds nothing that was typed."""

    #: What the entry became, like `point-12`. Steps and a point's extras have no record of their own.
    record: str
    #: Hashes of the whole entry, of its values, and of its files' ids.
    digest: str
    values: str
    files: str
    #: The stored version that it left, so that the phone's next edit does not conflict with its own.
    version: str
    removed: bool
    #: The latest `Entry.turn` that was taken.
    turn: int
    #: A one-off record's part, and the sentence with which it was answered.
    part: str
    said: str


class Receipt(Record):
    """A draft that has arrived from a phone. The draft's id is unique, so a second delivery changes nothing."""

    draft = models.UUIDField(unique=True)
    #: In format 1, a hash of the entries, to tell a repeat from a version that was edited after a lost reply.
    digest = models.CharField(max_length=64)
    #: In format 2, a `Saved` for each key.
    entries = models.JSONField(default=dict, db_default={})
    inspector = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    #: None while nothing but removals has arrived.
    case = models.ForeignKey(Case, models.PROTECT, null=True, related_name="+")
    #: None for a one-off record, such as that nothing was heard.
    inspection = models.ForeignKey(Inspection, models.PROTECT, null=True, related_name="+")
    #: Whether the visit was begun with the patrol's ticket, and the id of the site that it made, if the place was new.
    on_patrol = models.BooleanField(default=False, db_default=False)
    made_site = models.PositiveBigIntegerField(null=True)
    received_at = models.DateTimeField(default=timezone.now)
