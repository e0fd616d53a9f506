"""What residents said. Their personal data lives here and nowhere else."""

from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from noiseapp.core.geometry import Position
from noiseapp.core.vocabulary import NoiseKind


class TimeOfDay(models.TextChoices):
    MORNING = "morning", _("Morning")
    AFTERNOON = "afternoon", _("Afternoon")
    EVENING = "evening", _("Evening, until 22:00")
    NIGHT = "night", _("Night, after 22:00")


class Frequency(models.TextChoices):
    DAILY = "daily", _("Almost every day")
    WEEKDAYS = "weekdays", _("On working days")
    WEEKENDS = "weekends", _("At weekends")
    OCCASIONAL = "occasional", _("Now and then, or just once")


class Complaint(models.Model):
    protocol = models.CharField(max_length=20, unique=True)
    link_digest = models.CharField(max_length=64, unique=True)
    received_at = models.DateTimeField(default=timezone.now)
    kind = models.CharField(max_length=20, choices=NoiseKind)
    place_name = models.CharField(max_length=120, blank=True)
    address = models.CharField(max_length=200)
    neighbourhood = models.CharField(max_length=80, blank=True)
    lat = models.FloatField(null=True)
    lon = models.FloatField(null=True)
    times = models.JSONField()
    frequency = models.CharField(max_length=20, choices=Frequency)
    description = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.protocol

    @property
    def pin(self) -> Position | None:
        return None if self.lat is None or self.lon is None else Position(self.lat, self.lon)

    def time_names(self) -> list[str]:
        return [str(TimeOfDay(each).label) for each in self.times]


class Contact(models.Model):
    """Kept apart, so that it has its own permission and can be erased without the complaint."""

    complaint = models.OneToOneField(Complaint, models.CASCADE, related_name="contact")
    name = models.CharField(max_length=120, blank=True)
    phone = models.CharField(max_length=30, blank=True)
    email = models.EmailField(blank=True)

    def __str__(self) -> str:
        return f"contact #{self.pk}"


class Update(models.Model):
    """One line of progress on the resident's private page."""

    class Kind(models.TextChoices):
        RECEIVED = "received", _("Complaint received")
        INSPECTING = "inspecting", _("An inspector has taken up the case")
        NOTHING_HEARD = "nothing_heard", _("An inspector went there and heard no noise")
        WITHDRAWN = "withdrawn", _("The note of a visit with no noise was a mistake, and was withdrawn")
        REPORTED = "reported", _("Measurement report issued")
        CLOSED = "closed", _("Case closed")
        REOPENED = "reopened", _("Case reopened")

    complaint = models.ForeignKey(Complaint, models.CASCADE, related_name="updates")
    kind = models.CharField(max_length=20, choices=Kind)
    details = models.JSONField(default=dict)
    at = models.DateTimeField(default=timezone.now)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.kind} #{self.pk}"
