"""What a city's law adds to any measurement, the standard being silent."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from evaluation.decibels import Decibels
from evaluation.requests import Count, FieldError, Number, Request
from evaluation.results import Verdict, Working

Effect = Literal["limit", "exempt", "ban"]
BackgroundMargin = Annotated[Number, Field(ge=0, le=300)]


class JudgedRequest(Request):
    expanded_uncertainty: Annotated[Number, Field(ge=0, le=1000)] | None = None
    #: For a margin to the limit that is no larger than the uncertainty.
    decision_rule: Literal["direct", "beyond_uncertainty"] = "direct"
    effect: Effect = "limit"
    minimum_readings: Count | None = None

    @model_validator(mode="after")
    def _rule_has_its_uncertainty(self) -> Self:
        if self.decision_rule == "beyond_uncertainty" and self.expanded_uncertainty is None:
            raise FieldError("expanded_uncertainty", "This decision rule needs the expanded uncertainty.")
        return self

    def has_enough(self, readings: int, working: Working) -> bool:
        if self.minimum_readings is None:
            return True
        working.step("readings_required", "9.2.1", "", self.minimum_readings, n=readings)
        if readings < self.minimum_readings:
            working.find("too_few_readings", "9.2.1")
        return readings >= self.minimum_readings

    def without_limit(self, *, source_shown: bool, working: Working) -> Verdict:
        """An exemption needs no level. A ban is broken only if the measurement shows that the source ran."""
        verdict: Verdict = "exempt" if self.effect == "exempt" else "banned" if source_shown else "inconclusive"
        if verdict == "inconclusive":
            working.find("source_not_shown", "9.2.3")
        working.step("law_verdict", "9.5", "", verdict)
        return verdict

    def weigh_margin(self, verdict: Verdict, margin: Decibels | None) -> tuple[Verdict, list[str]]:
        """The verdict under the rule, and the codes of its findings."""
        if margin is None or self.expanded_uncertainty is None or round(abs(margin), 6) > self.expanded_uncertainty:
            return verdict, []
        if verdict == "exceeds" and self.decision_rule == "beyond_uncertainty":
            return "inconclusive", ["within_uncertainty", "not_beyond_uncertainty"]
        return verdict, ["within_uncertainty"]
