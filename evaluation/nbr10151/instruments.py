"""Checks whether a meter, its parts and its calibrator were fit on the day (5, 6, 7.2, 7.5.2 and Annex A)."""

from calendar import monthrange
from collections.abc import Collection, Sequence
from datetime import MAXYEAR, date
from typing import Literal, Self

from pydantic import Field, model_validator

from evaluation.decibels import difference
from evaluation.nbr10151.words import FINDINGS
from evaluation.requests import Count, Day, FieldError, Flag, Level, Part, Request
from evaluation.results import Result, Working

LONGEST_INTERVAL_MONTHS = 24
LARGEST_DRIFT = 0.5

Item = Literal["A.1", "A.2-octaves", "A.2-thirds", "A.3", "A.4"]
#: The items of Annex A, any one of which calibrates each thing. A meter's acoustic test calibrates its microphone
#: (note to A.3), and third octaves add up to octaves.
ITEMS: dict[str, tuple[Item, ...]] = {
    "meter": ("A.1",),
    "microphone": ("A.1", "A.3"),
    "calibrator": ("A.4",),
    "third_octave_filters": ("A.2-thirds",),
    "octave_filters": ("A.2-octaves", "A.2-thirds"),
}
_CLAUSES = {"microphone_of_another_meter": "A.3", "certificate_incomplete": "A.1–A.4"}


class Event(Part):
    event: Literal["calibration", "repair", "damage", "unstable"]
    date: Day
    accredited: Flag | None = None
    passed: Flag | None = None
    valid_months: Count | None = None
    #: The items that the certificate shows in full. Where nobody stated them, it is not refused for lacking one.
    covers: tuple[Item, ...] | None = None
    #: Whether it says that the meter meets IEC 61672-1 with an extension cable.
    extension_cable: Flag | None = None
    #: The `id` of the meter that a microphone was calibrated with.
    with_meter: str | None = None

    @model_validator(mode="after")
    def _only_a_calibration_has_a_certificate(self) -> Self:
        for name in ("accredited", "passed", "valid_months"):
            if self.event == "calibration" and getattr(self, name) is None:
                raise FieldError(name, "A calibration needs this field. Copy it from the certificate.")
        for name in ("accredited", "passed", "valid_months", "covers", "extension_cable", "with_meter"):
            if self.event != "calibration" and getattr(self, name) is not None:
                raise FieldError(name, "Only a calibration has this field. Remove it.")
        return self


class Meter(Part):
    grade: Literal["1", "2", "type0", "type1", "type2"] = Field(alias="class")
    history: tuple[Event, ...]
    id: str | None = None
    integrating: Flag | None = None
    #: Its microphone was taken off, and nobody stated which one it carried.
    microphone_removed: Flag = False


class Accessory(Part):
    """A microphone or a set of filters with a history of its own."""

    history: tuple[Event, ...]


class Calibrator(Part):
    grade: Literal["1", "2"] = Field(alias="class")
    history: tuple[Event, ...]


class FieldCheck(Part):
    adjusted_to: Level
    read_after: Level


class InstrumentsResult(Result):
    fit: bool


class InstrumentsRequest(Request):
    kind: Literal["nbr10151_instruments"] = "nbr10151_instruments"
    on: Day
    meter: Meter
    calibrator: Calibrator
    field_check: FieldCheck
    #: For a standard that sets no classes of its own, or admits type 2.
    any_class: Flag = False
    microphone: Accessory | None = None
    filters: Accessory | None = None
    extension_cable: Flag = False

    @model_validator(mode="after")
    def _names_the_meter(self) -> Self:
        if self.meter.id is None and self.microphone and any(each.with_meter for each in self.microphone.history):
            raise FieldError("meter.id", 'A calibration of the microphone has "with_meter". Name this meter too.')
        return self

    def answer(self) -> InstrumentsResult:
        working = Working(FINDINGS)
        self._judge_calibrations(working)
        self._judge_meter(working)
        for code, clause, subject in [] if self.any_class else class_faults(self.meter.grade, self.calibrator.grade):
            working.find(code, clause, subject)
        before, after = self.field_check.adjusted_to, self.field_check.read_after
        drift = difference(after, before)
        working.step("drift", "7.2", "|L_2 − L_1| ≤ 0.5", drift, L_1=before, L_2=after)
        if abs(drift) > LARGEST_DRIFT:
            working.find("drift_too_large", "7.2")
        return InstrumentsResult(fit=not working.findings, **working.shown())

    def _judge_calibrations(self, working: Working) -> None:
        histories = {"meter": self.meter.history, "calibrator": self.calibrator.history}
        if self.microphone:
            histories["microphone"] = self.microphone.history
        for subject, history in histories.items():
            if until := valid_until(counting(history, ITEMS[subject], self.meter.id), self.on):
                working.step(f"{subject}_valid_until", "6", "d ≤ d_max", until.isoformat(), d=self.on.isoformat())
            for code in item_faults(history, self.on, ITEMS[subject], self.meter.id):
                working.find(code, _CLAUSES.get(code, "6"), subject)

    def _judge_meter(self, working: Working) -> None:
        if self.meter.microphone_removed:
            working.find("microphone_removed", "5.3", "meter")
        if self.meter.integrating is False and not self.any_class:
            working.find("meter_not_integrating", "5.1", "meter")
        if self.extension_cable:
            mentioned = mentions_cable(self.meter.history, self.on)
            working.step("cable_in_certificate", "7.5.2", "", mentioned)
            if not mentioned:
                working.find("cable_not_in_certificate", "7.5.2", "meter")

    def filters_fit(self, bands: str) -> bool | None:
        return filters_fit((self.filters or self.meter).history, self.on, bands)


def mentions_cable(history: Sequence[Event], on: date) -> bool:
    """Return whether a meter's latest certificate mentions the extension cable (7.5.2)."""
    return any(each.extension_cable for each in _latest(counting(history, ITEMS["meter"]), on))


def class_faults(meter: str, calibrator: str) -> list[tuple[str, str, str]]:
    """Return the code, clause and subject of each fault in this pair of classes (5.1 and 5.2)."""
    if meter == "type2":
        return [("meter_class_not_allowed", "5.1", "meter")]
    if calibrator == "2" and meter != "2":
        return [("calibrator_class_too_low", "5.2", "calibrator")]
    return []


def expiry(calibrated: date, valid_months: int) -> date:
    """Return a calibration's last day, by the maker's interval, which may not pass 24 months (clause 6)."""
    months = calibrated.year * 12 + calibrated.month - 1 + min(valid_months, LONGEST_INTERVAL_MONTHS)
    year, month = months // 12, months % 12 + 1
    if year > MAXYEAR:
        return date.max
    return date(year, month, min(calibrated.day, monthrange(year, month)[1]))


def valid_until(history: Sequence[Event], on: date) -> date | None:
    return min((expiry(each.date, each.valid_months or 0) for each in _latest(history, on)), default=None)


def counting(history: Sequence[Event], items: Collection[str], meter: str | None = None) -> list[Event]:
    """Return the events that bear on these items of Annex A, in use with that meter.

    A failed calibration bears on every item and meter (clause 6).
    """
    return [
        each
        for each in history
        if meter is None or each.with_meter in (None, meter) or not each.passed
        if each.covers is None or not each.passed or any(item in items for item in each.covers)
    ]


def item_faults(history: Sequence[Event], on: date, items: Collection[str], meter: str | None = None) -> list[str]:
    """Return the `calibration_faults` of the events that bear on these items. If no certificate does, say why."""
    own = counting(history, items, meter)
    faults = calibration_faults(own, on)
    if faults in (["no_calibration"], ["calibration_expired"]):
        if not calibration_faults(counting(history, items), on):
            return ["microphone_of_another_meter"]
        if not calibration_faults(history, on) or (_latest(history, on) and not _latest(own, on)):
            return ["certificate_incomplete"]
    return faults


def filters_fit(history: Sequence[Event], on: date, bands: str) -> bool | None:
    """Return whether the filters were calibrated (5.1 and A.2), or None if the certificate's items are unknown.

    `bands` is `third_octave_filters` or `octave_filters`.
    """
    if item_faults(history, on, ITEMS[bands]):
        return False
    return any(each.covers is not None for each in _latest(counting(history, ITEMS[bands]), on)) or None


def calibration_faults(history: Sequence[Event], on: date) -> list[str]:
    """Return the codes of why an instrument may not be used on a day. Only its latest calibration counts (clause 6)."""
    latest, until = _latest(history, on), valid_until(history, on)
    if until is None:
        return ["no_calibration"]
    faults = {
        "calibration_expired": on > until,
        "laboratory_not_accredited": not all(each.accredited for each in latest),
        "calibration_failed": not all(each.passed for each in latest),
        "recalibration_required": any(latest[0].date < each.date <= on for each in history),
    }
    return [code for code, found in faults.items() if found]


def _latest(history: Sequence[Event], on: date) -> list[Event]:
    calibrations = [each for each in history if each.event == "calibration" and each.date <= on]
    last = max((each.date for each in calibrations), default=None)
    return [each for each in calibrations if each.date == last]
