"""A correction is judged with today's registers, so it can depart from its report in ways that nobody typed."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from noiseapp.assessments.models import Assessment
from noiseapp.assessments.templatetags.working import word
from noiseapp.core.templatetags.figures import number
from noiseapp.inspections.annulment_causes.notes import Note, State, at
from noiseapp.inspections.models import Inspection
from noiseapp.inspections.report import full_content
from noiseapp.inspections.review import Review


def departures(inspection: Inspection, found: Review) -> Iterator[Note]:
    if inspection.corrects is None or found.assessment is None:
        return
    old, new = inspection.corrects.assessment, found.assessment
    was, now = old.content["facts"], new.content["facts"]
    cure = _("Go on only if the correction is meant to change this.")

    def changed(words: str, before: object, after: object, key: str, address: str = "") -> Iterator[Note]:
        if before != after:
            yield Note(State.WARNS, words % {"before": before, "after": after}, cure, address, key)

    words = _("The result changes from “%(before)s” to “%(after)s”.")
    yield from changed(words, word(old.verdict), word(new.verdict), f"result:{new.verdict}")
    words = _("The old report names the site “%(before)s”, and this one “%(after)s”.")
    before, after = (" · ".join(filter(None, map(each["site"].get, ("name", "address")))) for each in (was, now))
    yield from changed(words, before, after, f"site:{after}", at("step_site", inspection.pk))
    old_limits = _limits(old)
    for label, limit in _limits(new).items():
        words = f"{label}: " + _("the limit changes from %(before)s dB to %(after)s dB.")
        yield from changed(words, number(old_limits.get(label, limit)), number(limit), f"{label}:{limit}")
    if was["city"]["decision_rule"] != now["city"]["decision_rule"]:
        why = _("The city has changed its decision rule since the old report, and this one follows the new rule.")
        yield Note(State.WARNS, why, cure, key="decision_rule")


def _limits(assessment: Assessment) -> dict[str, float]:
    limits = {each["label"]: each["result"].get("limit") for each in full_content(assessment)["points"]}
    return {label: limit for label, limit in limits.items() if limit is not None}
