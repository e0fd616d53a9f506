"""Adding, subtracting and averaging levels."""

from typing import Literal

from pydantic import Field

from evaluation.decibels import difference, energy_mean, energy_subtract, energy_sum, to_level
from evaluation.requests import Count, Level, Part, Positive, Request
from evaluation.results import Result, Working
from evaluation.translatable import gettext_noop

STEPS = {
    "energy_sum": gettext_noop("Sum by energy"),
    "energy_difference": gettext_noop("Difference by energy"),
    "energy_mean": gettext_noop("Mean by energy"),
}
FINDINGS = {
    "nothing_left": gettext_noop("The part is as loud as the whole, or louder, so nothing is left."),
    "close_levels": gettext_noop("The levels are less than 3 dB apart, so a small error in either changes this a lot."),
}
UNITS = {"n_i": "", "w_i": ""}


class LevelResult(Result):
    level: float | None


class Source(Part):
    level: Level
    count: Count = 1


class DecibelSum(Request):
    kind: Literal["decibel_sum"] = "decibel_sum"
    sources: tuple[Source, ...] = Field(min_length=1)

    def answer(self) -> LevelResult:
        working = Working(FINDINGS)
        level = energy_sum(source.level + to_level(source.count) for source in self.sources)
        levels, counts = [each.level for each in self.sources], [float(each.count) for each in self.sources]
        working.step("energy_sum", "", "L = 10 lg(Σ n_i · 10^(L_i/10))", level, L_i=levels, n_i=counts)
        return LevelResult(level=level, **working.shown())


class DecibelDifference(Request):
    kind: Literal["decibel_difference"] = "decibel_difference"
    total: Level
    part: Level

    def answer(self) -> LevelResult:
        working = Working(FINDINGS)
        level = energy_subtract(self.total, self.part)
        formula = "L = 10 lg(10^(L_1/10) − 10^(L_2/10))"
        working.step("energy_difference", "", formula, level, L_1=self.total, L_2=self.part)
        if level is None:
            working.find("nothing_left", "")
        elif difference(self.total, self.part) < 3:
            working.find("close_levels", "")
        return LevelResult(level=level, **working.shown())


class Weighted(Part):
    level: Level
    weight: Positive = 1


class DecibelMean(Request):
    kind: Literal["decibel_mean"] = "decibel_mean"
    levels: tuple[Weighted, ...] = Field(min_length=1)

    def answer(self) -> LevelResult:
        working = Working(FINDINGS)
        levels, weights = [each.level for each in self.levels], [float(each.weight) for each in self.levels]
        level = energy_mean(levels, weights)
        working.step("energy_mean", "", "L = 10 lg(Σ w_i · 10^(L_i/10) / Σ w_i)", level, L_i=levels, w_i=weights)
        return LevelResult(level=level, **working.shown())
