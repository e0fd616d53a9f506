"""A visit beside the one before it."""

import re

import pytest
from django.template import Context, Template
from django.test import RequestFactory

from noiseapp.cases import services as cases
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections.before_after import compare
from noiseapp.oversight.privacy import access_log
from tests.support.city import at, run_jobs

SUNDAY = "2026-03-01T"


def first_visit(city, *points, hour="23", **values):
    """A report of the Sunday before. Each point is its total, its residual and its own values."""
    visit = city.visit(adjusted_at=at(f"{SUNDAY}{hour}:00"), checked_at=at(f"{SUNDAY}{hour}:59"), **values)
    for number, (total, residual, place) in enumerate(points):
        point = city.point(visit, **place)
        city.type(point, "total", total, f"{SUNDAY}{hour}:{number}1")
        city.type(point, "residual", residual, f"{SUNDAY}{hour}:{number + 3}1")
    city.conclude(visit)
    run_jobs()
    return visit.case


def compared(city, visit):
    return compare(visit, city.judge(visit).assessment)


def shown(city, visit, reader):
    request = RequestFactory().get("/")
    request.user = reader
    context = Context({"request": request, "visit": visit, "assessment": city.judge(visit).assessment})
    page = Template("{% load before_after %}{% before_after visit assessment %}").render(context)
    return " ".join(re.sub(r"<[^>]+>", " ", page).split())


@pytest.mark.parametrize(
    ("total", "residual", "level", "change"),
    [
        (55, 35, "55.0 dB", "15.0 dB quieter"),
        (80, 45, "80.0 dB", "10.0 dB louder"),
        (69, 45, "69.0 dB", "No change beyond the uncertainty"),
        (48, None, "at most 48.0 dB", "At least 22.0 dB quieter"),
    ],
)
def test_the_change_at_one_place_says_no_more_than_the_levels_show(city, total, residual, level, change):
    visit = city.visit(first_visit(city, (70, 45, {})))
    city.point(visit, total, residual, east=24)
    [pair] = compared(city, visit).pairs
    assert (pair.before.level_text, pair.after.level_text, pair.change, pair.notes) == ("70.0 dB", level, change, [])


def test_two_ceilings_show_no_change(city):
    visit = city.visit(first_visit(city, (49, 48, {})))
    city.point(visit, 35)
    assert [each.change for each in compared(city, visit).pairs] == [""]


@pytest.mark.parametrize(
    ("place", "pairs"),
    [
        ({"east": 32}, 0),
        ({"east": 32, "description": "rua um 1, calçada"}, 1),
        ({"east": 80, "description": "Rua Um, 1, calçada"}, 0),
        ({"placement": "facade", "floor": 2, "height": 6, "description": "Rua Um, 1, calçada"}, 0),
    ],
)
def test_only_the_same_place_is_compared(city, place, pairs):
    visit = city.visit(first_visit(city, (70, 45, {"description": "Rua Um, 1, calçada"})))
    city.point(visit, 55, 35, **place)
    assert len(compared(city, visit).pairs) == pairs
    assert ("the levels are not compared" in shown(city, visit, city.inspector)) == (not pairs)


def test_a_point_is_paired_with_the_nearest(city):
    visit = city.visit(first_visit(city, (70, 45, {"east": 15}), (60, 35, {"east": 22})))
    city.point(visit, 55, 35)
    assert [each.before.level_text for each in compared(city, visit).pairs] == ["60.0 dB"]


def test_another_period_and_limit_are_pointed_out(city):
    visit = city.visit(first_visit(city, (70, 45, {}), hour="15"))
    city.point(visit, 55, 35)
    text = shown(city, visit, city.inspector)
    assert "Limit 55 dB" in text
    assert "Limit 50 dB Exceeds the limit The two were measured in different periods of the day." in text
    assert "The limit is not the same." in text


def test_another_kind_of_source_or_an_invalid_visit_gives_no_change(city):
    case = first_visit(city, (70, 45, {}))
    visit = city.visit(case, source_kind="machine")
    city.point(visit, 55, 35)
    comparison = compared(city, visit)
    assert (comparison.pairs[0].change, "different kinds of source" in comparison.notes[0]) == ("", True)
    [pair] = compared(city, city.visit(case, read_after=96)).pairs
    assert (pair.after.level_text, pair.change) == ("", "")


def test_a_first_an_unfinished_and_an_annulled_visit_show_nothing(city):
    case = first_visit(city, (70, 45, {}))
    first, visit = case.inspections.get(), city.visit(case)
    assert compare(first, first.document.assessment) is None
    assert shown(city, visit, city.inspector) == ""
    city.point(visit, 55, 35)
    assert first.document.number in shown(city, visit, city.inspector)
    Document.objects.update(annulled_at=at("2026-03-03T09:00"))
    assert shown(city, visit, city.inspector) == ""


def test_an_earlier_case_s_home_is_logged_and_never_named(city):
    home = {"setting": "home", "description": "Quintal da Ypsilanti"}
    case = first_visit(city, (70, 45, home))
    cases.close(case, cases.CHOSEN_ENDINGS[0][0], by=city.inspector)
    visit = city.visit(cases.open_case(case.site, by=city.inspector))
    city.point(visit, 55, 35, **home)
    looks = access_log.entries(case.complaints.get())
    assert (shown(city, visit, city.staff["clerk"]), looks.count()) == ("", 0)
    text = shown(city, visit, city.supervisor)
    assert ("15.0 dB quieter" in text, "Ypsilanti" in text) == (True, False)
    assert [(each.what, each.reader) for each in access_log.described(looks)] == [
        (access_log.What.HOME.label, city.supervisor)
    ]
