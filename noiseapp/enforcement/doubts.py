"""What may have undermined a report since it was signed. It reads the records themselves, and waits for no event."""

from collections.abc import Iterator
from datetime import date
from typing import Any, NamedTuple

from django.db import models
from django.utils.translation import gettext_lazy as _

from noiseapp.instruments import selectors as instruments
from noiseapp.instruments.models import Instrument
from noiseapp.reports.models import Document


class Cause(models.TextChoices):
    SUPERSEDED = "superseded", _("The measurement report was corrected.")
    ANNULLED = "annulled", _("The measurement report was annulled.")
    WITHDRAWN = "withdrawn", _("An instrument's calibration certificate was withdrawn.")
    FAILED = "failed", _("An instrument failed its calibration.")


class Doubt(NamedTuple):
    cause: Cause
    subject: str

    @property
    def key(self) -> str:
        return f"{self.cause.value}:{self.subject}"


def doubts(report: Document) -> list[Doubt]:
    """Of the report, and of each correction that took its place."""
    report = Document.objects.select_related("assessment").get(pk=report.pk)
    if report.superseded_at:
        return [Doubt(Cause.SUPERSEDED, report.number), *doubts(report.successor)]
    if report.annulled_at:
        return [Doubt(Cause.ANNULLED, report.number)]
    content = report.assessment.content
    day = date.fromisoformat(content["calculations"][-1]["request"]["instruments"]["on"])
    return list(dict.fromkeys(each for used in content["facts"]["instruments"] for each in _of_instrument(used, day)))


def _of_instrument(used: dict[str, Any], day: date) -> Iterator[Doubt]:
    for part in used.get("parts", ()):
        yield from _of_instrument(part, day)
    entry = used.get("register_entry")
    named = {"pk": entry} if entry else {name: used[name] for name in ("kind", "maker", "model", "serial")}
    if (instrument := Instrument.objects.filter(**named).first()) is None:
        return
    held = instruments.certificates(instrument)
    for cited in used["certificates"]:
        if not cited.get("passed", True):
            continue
        now = next((each for each in held if each.number == cited["number"]), None)
        subject = f"{instrument.pk}:{cited['number']}"
        if now is None or (cited.get("accredited") and not now.accredited):
            yield Doubt(Cause.WITHDRAWN, subject)
        elif not now.passed:
            yield Doubt(Cause.FAILED, subject)
        elif now.calibrated_on > day or now.valid_until < day <= date.fromisoformat(cited["valid_until"]):
            yield Doubt(Cause.WITHDRAWN, subject)
    # Nobody knows when it went wrong, so a failure casts doubt on all that it measured since it last passed.
    cited_on = max((each["calibrated_on"] for each in used["certificates"]), default="")
    later = [each for each in held if each.calibrated_on.isoformat() > cited_on]
    passed_on = min(
        (each.calibrated_on for each in later if each.passed and each.calibrated_on > day), default=date.max
    )
    for each in later:
        if not each.passed and each.calibrated_on <= passed_on:
            yield Doubt(Cause.FAILED, f"{instrument.pk}:{each.number}")
