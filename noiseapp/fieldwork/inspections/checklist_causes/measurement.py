"""The checklist's causes that lie in the record of the visit and in the measurement."""

from collections.abc import Iterator

from django.utils.translation import gettext as _, gettext_lazy

from evaluation.decibels import difference
from noiseapp.base.core.formatting import day, level, number
from noiseapp.documents.assessments.labels import word
from noiseapp.documents.assessments.models import Assessment
from noiseapp.documents.assessments.shapes import MeasurementResult
from noiseapp.documents.reports import withdrawal
from noiseapp.fieldwork.inspections.checklist_causes.notes import (
    Note,
    State,
    finding_note,
    missing_notes,
    passed,
    staff_url,
)
from noiseapp.fieldwork.inspections.judging import point_warnings
from noiseapp.fieldwork.inspections.judging.evaluation_requests import instruments_day
from noiseapp.fieldwork.inspections.judging.verdict import PointVerdict, VisitVerdict, new_finding
from noiseapp.fieldwork.inspections.measuring_screen import of_point, of_visit
from noiseapp.fieldwork.inspections.models import Inspection, Sound
from noiseapp.fieldwork.inspections.report import full_content
from noiseapp.fieldwork.inspections.report_parts.shapes import InspectionFacts
from noiseapp.registers.instruments.selectors import filter_fitness

_DRIFT = "drift_too_large"
#: The steps whose missing items are shown under another cause.
_STEPS_OF_OTHER_CAUSES = ("", "instruments", "check", "weather", "source")
#: The warnings that only say how a rule was applied.
_NO_MISTAKES = ("log_cut", "permit_not_applied")
_USUAL_CURE = gettext_lazy("Check the point and its readings. If this stays, the report states it.")
_CURES = {
    "other_meter": gettext_lazy("Choose the meter that made the file, or remove the file."),
    "filters_unstated": gettext_lazy("Ask a supervisor to record the Annex A items of the meter's certificate."),
    "tone_ignored": gettext_lazy("If the tone is the source's, choose the detailed method."),
    "spectrum_apart": gettext_lazy("Correct its time, or measure the spectrum and the total sound together."),
    "lafmax_missing": gettext_lazy("Export the log again with its LAFmax, or type it with the reading."),
    "residual_late": gettext_lazy("Check the times, or measure the residual sound within an hour of the total."),
    "residual_other_period": gettext_lazy("Measure the residual sound in the period of the total."),
    "residual_far": gettext_lazy("Measure the residual sound at a nearer place in the same type of area."),
    "residual_height": gettext_lazy("Measure the residual sound at the height of the point."),
    "far_from_source": gettext_lazy("Check the positions of the point and of the site."),
}


def record(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the site, points and readings are recorded, and that a correction still fits its report."""
    notes = list(
        missing_notes(inspection, judged, *{gap.step for gap in judged.gaps}.difference(_STEPS_OF_OTHER_CAUSES))
    )
    if inspection.corrects and (obstacle := withdrawal.obstacle(inspection.corrects)):
        notes.append(Note(State.BLOCKS, obstacle, _("Discard this correction."), staff_url("discard", inspection.pk)))
    notes += _departures(inspection, judged)
    yield from notes or [passed(_("The site, the points and their readings are recorded."))]


def instruments(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the meter, its filters and the calibrator were fit for use on the day (5.1)."""
    if inspection.meter is None:
        yield from missing_notes(inspection, judged, "instruments")
        return
    notes, on = [], instruments_day(inspection)
    for finding in judged.faults["instruments"]:
        if finding["code"] != _DRIFT:
            used = inspection.calibrator_id if finding["subject"] == "calibrator" else inspection.meter_id
            notes.append(finding_note(finding, State.INVALID, staff_url("instrument", used)))
    for period in judged.points:
        bands = "octave_filters" if period.point.by_nc_curves else "third_octave_filters"
        filtered = period.point.by_nc_curves or period.facts["spectrum"]
        if filtered and not notes and filter_fitness(inspection.meter, on, bands) is False:
            finding = new_finding(f"{bands}_not_calibrated", "5.1")
            yield finding_note(
                finding, State.INVALID, staff_url("instrument", inspection.meter_id), period.facts["label"]
            )
    yield from notes or [passed(_("Fit for use, with certificates in force on %(day)s.") % {"day": day(on)})]


def field_check(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that both field checks are recorded, agree, and enclose the readings with no long pause (7.2)."""
    address = of_visit(inspection.pk, "check")
    yield from missing_notes(inspection, judged, "check")
    yield from (finding_note(each, State.INVALID, address) for each in judged.invalidating if each["code"] == _DRIFT)
    yield from (finding_note(each, State.INVALID, address) for each in judged.faults["check"])
    for each in judged.points:
        for finding in each.findings:
            if finding["code"] == "outside_field_checks":
                yield finding_note(finding, State.INVALID, of_point(each.point), each.facts["label"])
    if inspection.checked_at and inspection.read_after is not None and inspection.adjusted_to is not None:
        drift = level(abs(difference(inspection.read_after, inspection.adjusted_to)))
        yield passed(_("Both are recorded, and differ by %(drift)s dB.") % {"drift": drift})


def weather(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the weather and the windscreen are recorded, and meet 5.1 and 7.3."""
    yield from missing_notes(inspection, judged, "weather")
    yield from (
        finding_note(each, State.INVALID, of_visit(inspection.pk, "weather")) for each in judged.faults["weather"]
    )
    yield passed(_("The conditions of 5.1 and 7.3 are met."))


def method(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the source is described, and that each point has what its method asks for."""
    yield from missing_notes(inspection, judged, "source")
    for period, result in _calculated(judged):
        if result["verdict"] != "invalid":
            yield passed(_("Each point has what its method asks for."))
            continue
        for finding in result["findings"]:
            chosen = finding["code"] == "detailed_method_required"
            address = of_visit(inspection.pk, "source") if chosen else of_point(period.point)
            yield finding_note(finding, State.INVALID, address, period.facts["label"])


def residual(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """Check that the residual sound was measured. A point that is within its limit or exempt needs none (9.5)."""
    for period, result in _calculated(judged):
        label, address = period.facts["label"], of_point(period.point)
        residuals = [reading for reading in period.facts["readings"] if reading["sound"] == Sound.RESIDUAL]
        if any(period.point.by_nc_curves or reading["laeq"] is not None for reading in residuals):
            yield passed(_("%(point)s: the residual sound was measured.") % {"point": label})
        elif result["verdict"] in ("acceptable", "exempt"):
            yield passed(_("%(point)s: no limit is exceeded, so no residual sound is needed.") % {"point": label})
        else:
            why = _("%(point)s: with no residual sound, the noise may be another source's.") % {"point": label}
            cure = _("Measure the residual sound with the source off, or at a like place nearby (9.2.2).")
            if residuals:
                why = _("%(point)s: the residual sound has a spectrum but no LAeq.") % {"point": label}
            yield Note(State.WARNS, why, cure, address, label)
    yield from _warnings(judged, residual=True)


def likely_mistakes(inspection: Inspection, judged: VisitVerdict) -> Iterator[Note]:
    """List the points' warnings of a likely mistake, apart from those about the residual sound."""
    yield from _warnings(judged, residual=False)
    if _calculated(judged):
        yield passed(_("None was found."))


def _calculated(judged: VisitVerdict) -> list[tuple[PointVerdict, MeasurementResult]]:
    """Return the points that could be calculated, each with its result."""
    return [(each, each.working["result"]) for each in judged.points if each.working]


def _warnings(judged: VisitVerdict, *, residual: bool) -> Iterator[Note]:
    """Yield a note for each of the points' warnings: those about the residual sound, or else all the others."""
    for period in judged.points:
        label, address = period.facts["label"], of_point(period.point)
        for code in period.facts["cautions"]:
            if code.startswith("residual") == residual and code not in _NO_MISTAKES:
                cure = str(_CURES.get(code, _USUAL_CURE))
                yield Note(State.WARNS, f"{label}: {point_warnings.TEXTS[code]}", cure, address, f"{label}:{code}")


def _departures(inspection: Inspection, judged: VisitVerdict) -> list[Note]:
    """Warn of each way in which a correction departs from its report. Only the last warning carries the remedy.

    A correction is judged with today's registers, so it can differ in ways that nobody typed.
    """
    if inspection.corrects is None or judged.assessment is None:
        return []
    changes = _changes(inspection.corrects.assessment, judged.assessment)
    notes = [Note(State.WARNS, why, key=key) for key, why in changes]
    cure = _("Go on only if the correction is meant to change this.")
    return notes[:-1] + [each._replace(cure=cure) for each in notes[-1:]]


def _changes(old: Assessment, new: Assessment) -> Iterator[tuple[str, str]]:
    """Yield a key and a sentence for each change of verdict, site, limit or decision rule."""
    was, now = old.facts(InspectionFacts), new.facts(InspectionFacts)
    if old.verdict != new.verdict:
        words = _("The result changes from “%(before)s” to “%(after)s”.")
        yield f"result:{new.verdict}", words % {"before": word(old.verdict), "after": word(new.verdict)}
    before, after = (" · ".join(filter(None, (site["name"], site["address"]))) for site in (was["site"], now["site"]))
    if before != after:
        words = _("The old report names the site “%(before)s”, and this one “%(after)s”.")
        yield f"site:{after}", words % {"before": before, "after": after}
    old_limits = _limits(old)
    for label, limit in _limits(new).items():
        if old_limits.get(label, limit) != limit:
            words = f"{label}: " + _("the limit changes from %(before)s dB to %(after)s dB.")
            yield f"{label}:{limit}", words % {"before": number(old_limits[label]), "after": number(limit)}
    if was["city"]["decision_rule"] != now["city"]["decision_rule"]:
        why = _("The city has changed its decision rule since the old report, and this one follows the new rule.")
        yield "decision_rule", why


def _limits(assessment: Assessment) -> dict[str, float]:
    limits = {each["label"]: each["result"].get("limit") for each in full_content(assessment)["points"]}
    return {label: limit for label, limit in limits.items() if limit is not None}
