from django.db import models
from django.utils import timezone


class Entry(models.Model):
    """Who did what to which record. It holds ids and codes, never personal data, so it outlives an erasure."""

    at = models.DateTimeField(default=timezone.now)
    actor = models.CharField(max_length=60, blank=True)
    action = models.CharField(max_length=60)
    subject = models.CharField(max_length=60, db_index=True)
    details = models.TextField()

    class Meta:
        indexes = [models.Index(fields=["action", "actor"], name="entries_by_action")]

    def __str__(self) -> str:
        return f"{self.actor} {self.action} {self.subject}"
