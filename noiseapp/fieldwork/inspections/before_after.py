"""Sets a visit's points beside those of the site's report before it.

The comparison informs the inspector, and is in no document. It gives a change in dB only between like and like.
"""

from collections.abc import Iterator, Sequence
from itertools import product
from math import hypot
from typing import NamedTuple

from django.utils.translation import gettext as _

from noiseapp.base.core.formatting import level, number
from noiseapp.base.core.geometry import Position
from noiseapp.documents.assessments.models import Assessment, Verdict
from noiseapp.fieldwork.inspections import last_visit
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.inspections.report_parts import results
from noiseapp.fieldwork.inspections.report_parts.shapes import InspectionFacts, Judgement, PointFacts
from noiseapp.lib import addresses

#: Less than the width of a street, so that its two pavements are two places.
SAME_PLACE_METRES = 8
#: How far a phone's GPS may put two points that have the same description.
_DRIFT_METRES = 30


class Outcome(NamedTuple):
    """What was found at one point, under one limit."""

    point: PointFacts
    judged: Judgement

    @property
    def rating(self) -> float | None:
        """The level that was compared with the limit. An invalid measurement has none."""
        return None if self.judged["verdict"] == Verdict.INVALID else self.judged["result"].get("rating_level")

    @property
    def is_ceiling(self) -> bool:
        """Whether the source could not be told from the residual sound, so that its level is at most the rating."""
        return self.judged["result"].get("specific") is None

    @property
    def level_text(self) -> str:
        if (curve := self.judged["result"].get("nc_specific")) and self.judged["verdict"] != Verdict.INVALID:
            return f"NC {curve}"
        if self.rating is None:
            return ""
        text = f"{level(self.rating)} dB"
        return _("at most %(level)s") % {"level": text} if self.is_ceiling else text

    @property
    def limit_text(self) -> str:
        if curve := self.judged["result"].get("nc_residual"):
            return f"NC {curve}"
        return "" if (limit := self.judged["result"].get("limit")) is None else f"{number(limit)} dB"


class Pair(NamedTuple):
    before: Outcome
    after: Outcome
    #: How the source's level changed, in words. Empty where the two levels cannot tell.
    change: str
    #: What else differed between the two.
    notes: list[str]


class Comparison(NamedTuple):
    earlier: Inspection
    pairs: list[Pair]
    #: What differed between the two visits as a whole.
    notes: list[str]


def outcomes(assessment: Assessment) -> list[Outcome]:
    judged = results.judgements(assessment.calculations)
    return [Outcome(*each) for each in zip(assessment.facts(InspectionFacts)["points"], judged, strict=True)]


def compare(visit: Inspection, assessment: Assessment) -> Comparison | None:
    """Compare a complete visit with the one before it, or return None if it is the site's first."""
    if (earlier := last_visit.before(visit)) is None or earlier.document is None:
        return None
    then, now = earlier.document.assessment.facts(InspectionFacts), assessment.facts(InspectionFacts)
    notes = []
    if then["source_kind"] != now["source_kind"]:
        notes.append(_("The two visits measured different kinds of source, so no change is given."))
    if then["method"] != now["method"]:
        notes.append(_("The two visits used different methods, so no change is given."))
    alike = not notes
    if earlier.document.doubts:
        notes.append(_("The earlier report is in doubt."))
    pairs = [
        Pair(before, after, _change(before, after) if alike else "", list(_differences(before, after)))
        for before, after in _paired(outcomes(earlier.document.assessment), outcomes(assessment))
    ]
    return Comparison(earlier, pairs, notes)


def _paired(earlier: Sequence[Outcome], later: Sequence[Outcome]) -> list[tuple[Outcome, Outcome]]:
    """Pair each outcome at most once: those of one period first, and then the nearest."""
    possible = sorted(
        (_period(before) != _period(after), metres, one, other)
        for (one, before), (other, after) in product(enumerate(earlier), enumerate(later))
        if (metres := _metres_if_one_place(before.point, after.point)) is not None
    )
    chosen: dict[int, int] = {}
    for _other_period, _metres, one, other in possible:
        if other not in chosen and one not in chosen.values():
            chosen[other] = one
    return [(earlier[one], later[other]) for other, one in sorted(chosen.items())]


def _period(outcome: Outcome) -> str:
    return outcome.judged["period"]["period"]


def _metres_if_one_place(one: PointFacts, other: PointFacts) -> float | None:
    """Return the distance between two points, or None if they are not the same place.

    A position cannot tell one room or window from the next, so those need the same description.
    """
    setups = {(each["placement"], each["floor"], each["by_nc_curves"]) for each in (one, other)}
    metres = Position(one["lat"], one["lon"]).distance_to(Position(other["lat"], other["lon"]))
    if addresses.words(one["description"]) == addresses.words(other["description"]):
        reach = _DRIFT_METRES
    elif one["placement"] == "ground":
        reach = SAME_PLACE_METRES
    else:
        return None
    return metres if len(setups) == 1 and metres <= reach else None


def _change(before: Outcome, after: Outcome) -> str:
    """Say how the level changed. A ceiling shows a change only if the other level lies above it."""
    if before.rating is None or after.rating is None:
        return ""
    rise = after.rating - before.rating
    lower, higher = (before, after) if rise > 0 else (after, before)
    if higher.is_ceiling:
        return ""
    if abs(rise) <= hypot(*(each.judged["uncertainty"]["expanded_uncertainty"] for each in (before, after))):
        return "" if lower.is_ceiling else _("No change beyond the uncertainty")
    if lower.is_ceiling:
        words = _("At least %(change)s dB louder") if rise > 0 else _("At least %(change)s dB quieter")
    else:
        words = _("%(change)s dB louder") if rise > 0 else _("%(change)s dB quieter")
    return words % {"change": level(abs(rise))}


def _differences(before: Outcome, after: Outcome) -> Iterator[str]:
    if _period(before) != _period(after):
        yield _("The two were measured in different periods of the day.")
    if before.limit_text != after.limit_text:
        yield _("The limit is not the same.")
    penalties = (
        {(result.get("ki", 0), result.get("kt", 0))} for result in (before.judged["result"], after.judged["result"])
    )
    if before.rating is not None and after.rating is not None and len(set.union(*penalties)) > 1:
        yield _("The additions for tones and impulses are not the same.")
