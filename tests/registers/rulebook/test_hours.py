"""Hours are taken as the law writes them."""

from datetime import datetime, time

import pytest

from evaluation import calculate
from noiseapp.base.core.models import City
from noiseapp.fieldwork.offline.timetables import Timetables
from noiseapp.registers.rulebook.hours import windows_of
from noiseapp.registers.rulebook.law import Law, Place
from noiseapp.registers.rulebook.models import Rule
from tests.support import laws
from tests.support.city import SOURCE
from tests.support.rulebook_pages import BOOK, add_rule, enter, limit, refusal, row, send


def test_the_minute_2200_belongs_to_an_evening_of_1901_to_2200(city):
    page = add_rule(city)
    law = Law(Place(SOURCE, "mixed_residential", source_kind="music"), City.current())
    allowed = {"07:00:59": 45, "07:01": 70, "19:00:59": 70, "22:00": 60, "22:00:59": 60, "22:01": 50, "23:59:59": 50}
    for clock, expected in allowed.items():
        ruling = law.at(datetime.fromisoformat(f"2026-03-02T{clock}"))
        assert ruling.limit == calculate(ruling.request)["limit"] == expected
    form = city.client("supervisor").get(f"{BOOK}{page}edit/").context["form"]
    assert [form[f"usual-1-{edge}"].value() for edge in ("starts", "ends")] == ["19:01", "22:00"]


def test_a_phone_is_given_the_same_hours(city):
    add_rule(city)
    table = Timetables((datetime(2026, 3, 2, 20), datetime(2026, 3, 2, 23)), City.current()).table()
    (_, evening), (night_starts, _) = table["timetables"][table["index"]["mixed_residential||||"]]
    assert (table["terms"][evening]["limit"], night_starts) == ("60 dB", 2 * 3600 + 60)


@pytest.mark.parametrize(
    ("written", "ends"),
    [
        ("07:00-22:00 22:00-07:00 07:00-09:00-sun", "22:00 07:00 09:00"),
        ("07:01-22:00 22:01-07:00 07:00-09:00-sun", "22:01 07:01 09:01"),
        ("07:00-21:59 22:00-06:59 07:00-09:00-sun 22:00-23:59-sat", "22:00 07:00 09:00 00:00"),
        ("07:01-22:00 22:01-07:00 00:00-00:00-sun 22:01-23:00-fri 23:00-02:00-fri", "22:01 07:01 00:00 23:00 02:01"),
        ("07:01-22:01 22:01-07:01", "22:01 07:01"),
        ("00:00-23:59", "00:00"),
        ("07:01-21:00 22:01-07:00", "21:00 07:01"),
    ],
)
def test_each_way_of_joining_periods(written, ends):
    rows = [dict(zip(("starts", "ends", "days"), each.split("-"), strict=False)) for each in written.split()]
    assert [each["ends"] for each in windows_of(rows)] == ends.split()


@pytest.mark.parametrize(
    ("starts", "ends", "covered"), [("08:00", "23:59", True), ("18:01", "23:00", True), ("18:00", "23:00", False)]
)
def test_a_permits_last_minute(city, starts, ends, covered):
    site = city.visit().case.site
    laws.permit(site, "exempt", starts=time.fromisoformat(starts), ends=time.fromisoformat(ends))
    assert (limit(city, ends, site=site.pk) == "No limit") == covered


def test_a_rule_that_may_have_been_rounded_asks_to_be_checked_until_it_is_saved(city):
    page = add_rule(city, "works")
    assert "Check its hours" not in city.client().get(BOOK).text
    Rule.objects.update(hours_may_be_rounded=True)
    assert "Check its hours" in city.client().get(BOOK).text
    enter(city, page + "edit/")
    assert "Check its hours" not in city.client().get(BOOK).text


@pytest.mark.parametrize(
    ("day", "night", "stored", "last_by_day"),
    [
        (("7h01", "19h"), ("19h01min", "7 horas"), "07:01 19:00 19:01 07:00", "19:00"),
        (("7h", "21h59"), ("22H", "6h59"), "07:00 21:59 22:00 06:59", "21:59"),
        (("7:01", "24:00"), ("00:01h", "7"), "07:01 00:00 00:01 07:00", "00:00"),
    ],
)
def test_hours_are_typed_in_the_laws_own_spelling(city, day, night, stored, last_by_day):
    rows = row("usual-0", *day, "day", "70") | row("usual-1", *night, "night", "50")
    page = add_rule(city, "none", **rows | {"exception-0-days": [], **row("exception-0", "", "", "")})
    assert [each[edge] for each in Rule.objects.get().windows for edge in ("starts", "ends")] == stored.split()
    assert (limit(city, last_by_day), limit(city, stored.split()[2])) == ("70", "50")
    for wrong in ("24:01", "7h1", "7:60", "7 pm"):
        assert "Type a time like" in refusal(send(city, page + "edit/", **{"usual-0-ends": wrong}))


def test_a_minute_that_may_have_been_rounded_has_the_laxer_limit_until_the_rule_is_checked(city):
    page = add_rule(city, "none", **{"usual-0-limit": "60", "usual-1-limit": "50", "exception-0-limit": "50"})
    Rule.objects.update(hours_may_be_rounded=True)
    law = Law(Place(SOURCE, "mixed_residential", source_kind="music"), City.current())
    stretches = law.stretches(datetime(2026, 3, 2), datetime(2026, 3, 3))
    assert [f"{each.start:%H:%M} {each.ruling.limit:g}" for each in stretches] == ["00:00 50", "07:00 60", "22:01 50"]
    ruling = law.at(datetime(2026, 3, 2, 22))
    assert (calculate(ruling.request)["limit"], ruling.in_doubt) == (60, False)
    enter(city, page + "edit/")
    assert limit(city, "22:00") == "50"


@pytest.mark.parametrize("rounded", [False, True])
def test_57_db_from_2200_sharp_convicts_nobody_under_an_evening_of_60(city, rounded):
    add_rule(city)
    if rounded:
        Rule.objects.update(windows=laws.FOUR_PERIODS, hours_may_be_rounded=True)
    point = city.point(visit := city.visit(), residual=40)
    city.type(point, "total", 57, "22:00", seconds=60)
    assert city.judged(visit)["results"]["visit"]["verdict"] == "acceptable"
