"""The `city_limit` kind, and what a city's law adds to a measurement."""

from datetime import datetime, time, timedelta

import pytest
from hypothesis import given, strategies as st

from evaluation import RequestError, calculate
from evaluation.law.timetable import WEEKDAYS, Window, faults, windows_at
from evaluation.replay import record, replay
from tests.support.laws import FOUR_PERIODS, day_and_night, window
from tests.support.visits import point, visit


def ask(at, windows=None, **more):
    rule = {"rule": {"windows": windows}} if windows else {}
    return {"kind": "city_limit", "at": f"2026-03-{at}:00", "area_type": "mixed_residential", **rule, **more}


def allowed(*arguments, **more):
    result = calculate(ask(*arguments, **more))
    return result["limit"] or result["effect"]


def measured(total, residual=None, **more):
    return calculate({"kind": "nbr10151_outdoor", **point("P1", total, residual, **more)["measurement"]})


def codes(result):
    return [each["code"] for each in result["findings"]]


@pytest.mark.parametrize(
    ("at", "limit"),
    [
        *(("02T06:59", 45), ("02T07:00", 70), ("02T18:59", 70), ("02T19:00", 60), ("02T22:00", 50), ("03T00:00", 45)),
        *(("06T22:59", 60), ("06T23:00", 50), ("07T22:30", 60), ("08T22:30", 50)),  # Friday, Saturday, Sunday
        *(("10T22:30", 60), ("11T22:30", 50)),  # the eve of the holiday, and the holiday
    ],
)
def test_a_window_holds_from_its_start_until_just_before_its_end(at, limit):
    assert allowed(at, FOUR_PERIODS, holidays=["2026-03-11"]) == limit


def test_an_exception_that_passes_midnight_belongs_to_the_day_on_which_it_starts():
    windows = [*day_and_night(), window("22:00", "02:00", "night", 65, "fri")]
    assert [allowed(at, windows) for at in ("06T01:00", "06T23:00", "07T01:59", "07T02:00")] == [50, 65, 65, 50]


def test_a_holiday_outranks_its_weekday_and_a_day_that_is_also_an_eve_gets_the_laxer():
    exceptions = [("08:00", "14:00", "day", 85, "sat"), ("00:00", "00:00", "night", "ban", "holiday")]
    windows = day_and_night() + [window(*each) for each in [*exceptions, ("09:00", "10:00", "day", 60, "holiday_eve")]]
    assert allowed("07T09:30", windows) == 85
    assert allowed("07T09:30", windows, holidays=["2026-03-07"]) == "ban"
    assert allowed("07T09:30", windows, holidays=["2026-03-07", "2026-03-08"]) == 60


def test_a_window_with_no_limit_takes_table_3_and_the_evening_the_days():
    windows = [window("07:00", "19:00", "day"), window("19:00", "21:00", "evening"), window("21:00", "07:00", "night")]
    assert [allowed(at, windows) for at in ("02T12:00", "02T20:00", "02T21:00")] == [55, 55, 50]


@pytest.mark.parametrize(
    ("windows", "message"),
    [
        ([window("07:00", "22:00", "day")], "rule.windows: .* covers 22:00 to 07:00"),
        ([window("07:00", "07:00", "day", days="mon")], "covers 00:00 to 00:00"),
        ([*day_and_night(), window("21:00", "21:01", "night")], "rule.windows.2: Window 0 also covers 21:00 to 21:01"),
        (
            [*day_and_night(), window("23:00", "02:00", "night", 60, "sun"), window("01:00", "03:00", "day", 1, "mon")],
            "Window 2 also covers 01:00 to 02:00",
        ),
        ([window("07:00:30", "07:00:30", "day")], "whole minutes"),
        ([window("07:00", "07:00", "day", "ban") | {"limit": 50}], "has no limit"),
    ],
)
def test_gaps_and_overlaps_are_refused(windows, message):
    with pytest.raises(RequestError, match=message):
        calculate(ask("02T12:00", windows))


hours = st.sampled_from([time(each) for each in range(0, 24, 4)])
days = st.lists(st.sampled_from(WEEKDAYS), max_size=2).map(tuple)


@given(st.lists(st.builds(Window, starts=hours, ends=hours, days=days, period=st.just("day")), min_size=1, max_size=4))
def test_a_timetable_with_no_fault_has_exactly_one_window_for_every_time(windows):
    week = [datetime(2026, 3, 2) + timedelta(hours=each) for each in range(0, 7 * 24, 4)]
    usual = [each for each in windows if not each.days]
    whole = all(len(windows_at(some, at, ())) == 1 for at in week for some in (windows, usual))
    assert whole == (not faults(tuple(windows)))


REST_DAYS = window("07:00", "09:00", "night", days="sun holiday")


@pytest.mark.parametrize(
    ("windows", "warned"),
    [
        ([*day_and_night(), REST_DAYS], False),
        ([window("08:00", "20:00", "day"), window("20:00", "08:00", "night"), REST_DAYS], False),
        (day_and_night(), True),
        ([*day_and_night(), REST_DAYS | {"days": ["sun"]}], True),
        ([*day_and_night(), REST_DAYS | {"ends": "08:59"}], True),
        ([*FOUR_PERIODS, REST_DAYS], True),
        ([window("06:59", "22:00", "day"), window("22:00", "06:59", "night"), REST_DAYS], True),
    ],
)
def test_a_night_shorter_than_9_1_allows_gets_a_warning(windows, warned):
    assert codes(calculate(ask("02T12:00", windows))) == ["period_laxer_than_standard"] * warned


def test_a_buffer_counts_only_where_it_is_stricter_and_keeps_the_usual_rules_demands():
    rule = {"windows": day_and_night(), "background_margin": 10, "minimum_readings": 3}
    buffers = [{"windows": day_and_night(58, 48)}, {"windows": day_and_night(55, 44)}]
    by_day, at_night = (calculate(ask(at, rule=rule, buffers=buffers)) for at in ("02T12:00", "02T23:00"))
    assert (by_day["limit"], by_day["buffer"]) == (55, None)
    assert [at_night[name] for name in ("limit", "buffer", "background_margin", "minimum_readings")] == [44, 1, 10, 3]


@pytest.mark.parametrize(
    ("permit", "by_day", "under_a_ban", "second"),
    [
        ({"margin_percent": 15}, 63.3, 57.5, 18.3),
        ({"margin_db": 5}, 60, 55, 15),
        ({"limit": 80}, 80, 80, None),
        ({"exempt": True}, "exempt", "exempt", None),
    ],
)
def test_a_permit_adds_a_margin_or_replaces_the_rule_and_always_lifts_a_ban(permit, by_day, under_a_ban, second):
    rule = {"windows": day_and_night(55, "ban"), "background_margin": 10}
    assert [allowed(at, rule=rule, permit=permit) for at in ("02T12:00", "02T23:00")] == [by_day, under_a_ban]
    assert calculate(ask("02T12:00", rule=rule, permit=permit))["background_margin"] == second


@pytest.mark.parametrize(
    ("total", "residual", "limit", "verdict"),
    [(48, 30, 40, "exceeds"), (40.4, 30, 40, "acceptable"), (58, 45, 50, "exceeds"), (45, None, 50, "inconclusive")],
)
def test_the_lower_of_the_limit_and_the_background_plus_its_margin_applies(total, residual, limit, verdict):
    result = measured(total, residual, background_margin=10)
    assert (result["limit"], result["verdict"]) == (limit, verdict)


@pytest.mark.parametrize(
    ("effect", "residual", "verdict"),
    [("exempt", None, "exempt"), ("ban", 57, "banned"), ("ban", 57.1, "inconclusive"), ("ban", None, "inconclusive")],
)
def test_a_ban_is_broken_only_where_the_source_stands_out(effect, residual, verdict):
    result = measured(60, residual, effect=effect)
    assert (result["verdict"], result["limit"], result["rating_level"]) == (verdict, None, None)


def test_a_visits_measurement_must_carry_what_its_law_gives():
    asked = point("P1", 48, 30, limit=45) | {"period": ask("02T23:00", day_and_night(50, 45))}
    assert set(replay(record(visit(asked)))) == {"same"}
    for name, value in (("limit", 40), ("background_margin", 5), ("area_type", "industrial")):
        with pytest.raises(RequestError, match=rf"points\.0\.measurement\.{name}"):
            calculate(visit(asked | {"measurement": asked["measurement"] | {name: value}}))


def test_an_excess_outranks_a_ban_and_an_exemption_hides_neither():
    exempt, banned = point("P1", 90, effect="exempt"), point("P2", 60, 40, effect="ban")
    assert calculate(visit(exempt, banned))["verdict"] == "banned"
    assert calculate(visit(exempt, banned, point("P3", 58, 40)))["deciding_point"] == "P3"
    assert calculate(visit(exempt, point("P3", 30)))["verdict"] == "acceptable"


@pytest.mark.parametrize(
    ("decision_rule", "residual", "verdict", "warned"),
    [
        ("beyond_uncertainty", 56, "inconclusive", True),
        ("beyond_uncertainty", 55.9, "banned", False),
        ("direct", 56, "banned", True),
    ],
)
def test_a_ban_follows_the_citys_rule_on_uncertainty(decision_rule, residual, verdict, warned):
    result = measured(60, residual, effect="ban", expanded_uncertainty=4, decision_rule=decision_rule)
    codes = [each["code"] for each in result["findings"]]
    assert (result["verdict"], "source_within_uncertainty" in codes) == (verdict, warned)
