"""Clauses 5, 6 and 7.5.2 and Annex A, on the facts that a request may leave out."""

import pytest

from evaluation import RequestError, calculate


def calibration(date="2026-01-10", **more):
    return {"event": "calibration", "date": date, "accredited": True, "passed": True, "valid_months": 12} | more


def faults(*history, meter=None, **more):
    result = calculate(
        {
            "kind": "nbr10151_instruments",
            "on": "2026-03-02",
            "meter": {"class": "1", "history": list(history or [calibration()])} | (meter or {}),
            "calibrator": {"class": "1", "history": [calibration()]},
            "field_check": {"adjusted_to": 94.0, "read_after": 94.0},
        }
        | more
    )
    assert result["fit"] == (not result["findings"])
    return [f"{each['subject']} {each['code']}" for each in result["findings"]]


OLD = calibration("2024-06-01", covers=["A.1"])
FILTERS = calibration("2026-02-01", covers=["A.2-thirds"])


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([calibration()], []),
        ([calibration(covers=["A.1"])], []),
        ([calibration(covers=[])], ["meter certificate_incomplete"]),
        ([FILTERS], ["meter certificate_incomplete"]),
        ([OLD, FILTERS], ["meter certificate_incomplete"]),
        ([OLD], ["meter calibration_expired"]),
        ([calibration(covers=["A.1"]), FILTERS | {"accredited": False}], []),
        ([calibration(covers=["A.1"]), FILTERS | {"passed": False}], ["meter calibration_failed"]),
        (
            [calibration(covers=["A.1"]), {"event": "repair", "date": "2026-01-20"}, FILTERS],
            ["meter recalibration_required"],
        ),
    ],
)
def test_each_item_of_annex_a_has_its_own_latest_calibration(history, expected):
    assert faults(*history) == expected


@pytest.mark.parametrize(
    ("history", "expected"),
    [
        ([calibration(covers=["A.1"], with_meter="a")], []),
        ([calibration(covers=["A.3"])], []),
        ([calibration(covers=["A.1"], with_meter="b")], ["microphone microphone_of_another_meter"]),
        ([OLD | {"with_meter": "a"}, calibration(with_meter="b")], ["microphone microphone_of_another_meter"]),
        ([], ["microphone no_calibration"]),
    ],
)
def test_a_microphone_calibrated_with_one_meter_counts_only_with_it(history, expected):
    assert faults(meter={"id": "a"}, microphone={"history": history}) == expected


def test_a_paired_microphone_needs_the_meters_name():
    with pytest.raises(RequestError, match="Name this meter"):
        faults(microphone={"history": [calibration(with_meter="a")]})


def test_only_a_meter_known_not_to_integrate_is_refused():
    assert faults(meter={"integrating": False}) == ["meter meter_not_integrating"]
    assert faults(meter={"integrating": None}) == faults(meter={"integrating": False}, any_class=True) == []


def test_a_cable_needs_its_mention_in_the_latest_certificate():
    mentioned, refused = calibration("2025-12-01", extension_cable=True), ["meter cable_not_in_certificate"]
    assert faults(mentioned, extension_cable=True) == faults(mentioned, FILTERS, extension_cable=True) == []
    assert faults(extension_cable=True) == faults(mentioned, calibration(), extension_cable=True) == refused
