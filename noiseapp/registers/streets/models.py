"""The street files that are loaded, and those that wait for a worker."""

from django.conf import settings
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.base.core.models import Record, StoredFile
from noiseapp.registers.streets.records import FileKind, Remark

KIND_NAMES = {FileKind.OSM: _("OpenStreetMap"), FileKind.CNEFE: _("IBGE's address register")}


class StreetFile(Record):
    """The loaded file of one kind. Only the pack that was made from it is kept."""

    kind = models.CharField(max_length=10, unique=True)
    name = models.CharField(max_length=200)
    pack = models.ForeignKey(StoredFile, models.PROTECT, related_name="+")
    credit = models.CharField(max_length=120)
    loaded_at = models.DateTimeField(default=timezone.now)
    #: A `building.Summary`.
    summary = models.JSONField()
    #: Whether the pack differed from its hash when it was last checked. It is then not used.
    damaged = models.BooleanField(default=False)

    @property
    def kind_name(self) -> str:
        return str(KIND_NAMES[FileKind(self.kind)])

    @property
    def remarks(self) -> list[Remark]:
        return [Remark(*each) for each in self.summary["remarks"]]


class StreetImport(Record):
    """A file that was sent from a page, until it is loaded."""

    class Status(models.TextChoices):
        WAITING = "waiting"
        REFUSED = "refused"

    #: While it waits.
    file = models.ForeignKey(StoredFile, models.PROTECT, null=True, related_name="+")
    name = models.CharField(max_length=200)
    sent_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    sent_at = models.DateTimeField(default=timezone.now)
    #: The sender's, in which a refusal is worded.
    language = models.CharField(max_length=10)

    status = models.CharField(max_length=10, choices=Status, default=Status.WAITING)
    attempts = models.PositiveSmallIntegerField(default=0)
    percent = models.PositiveSmallIntegerField(default=0)
    refusal = models.TextField(blank=True)
