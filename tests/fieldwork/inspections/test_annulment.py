"""One test for each cause of annulment."""

import json
import re
from datetime import date

import pytest
import time_machine

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.base.accounts.city import save_city
from noiseapp.base.audit import services as audit
from noiseapp.base.audit.models import Entry
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import checklist, guidance, services
from noiseapp.fieldwork.inspections.measuring_screen import of_point
from noiseapp.fieldwork.inspections.models import GuidanceVisit, Inspection
from noiseapp.registers.instruments import services as instruments
from noiseapp.registers.instruments.models import Incident
from noiseapp.registers.sites.models import Site
from tests.fieldwork.inspections.test_rooms import room
from tests.registers.instruments.test_in_the_field import certify, new
from tests.support.city import SOURCE, at
from tests.support.laws import day_and_night, rule


def visit(city, total=58.3, residual=45.0, small=False, **values):
    inspection = city.visit(**values)
    Site.objects.filter(pk=inspection.case.site_id).update(small_business=small)
    city.point(inspection, total, residual)
    return Inspection.objects.get(pk=inspection.pk)


def rows(city, inspection):
    inspection = Inspection.objects.get(pk=inspection.pk)
    return {each.cause: each for each in checklist.checks(inspection, city.judge(inspection))}


def faults(city, inspection):
    return {cause: each.state for cause, each in rows(city, inspection).items() if each.problems}


def problem(city, inspection, cause):
    """Its first one, whose link must open."""
    note = rows(city, inspection)[cause].problems[0]
    assert note.cure
    assert not note.address or city.client().get(note.address).status_code == 200
    return note


def form_of(client, inspection):
    """What the page sends once every box is ticked."""
    page = client.get(f"/staff/inspections/{inspection.pk}/").text
    return {name: re.findall(f'name="{name}" value="(.*?)"', page) for name in ("seen", "acknowledged")}


def test_a_sound_visit_passes_every_check_and_states_what_a_notice_needs(city):
    found = rows(city, visit(city))
    assert {cause: each.state for cause, each in found.items()} == dict.fromkeys(checklist.CAUSES, "passed")
    assert [each.why for each in found["statement"].notes] == [
        "P1: level 58.1 dB, limit 50 dB, excess 8.1 dB.",
        "Legal basis: NBR 10151, by CONAMA Resolution 1/1990.",
    ]


def test_an_empty_visit_passes_nothing_that_was_not_done(city):
    inspection = services.start(city.complain().filing.case, by=city.inspector)
    blocked = ("record", "instruments", "field_check", "weather", "method")
    assert faults(city, inspection) == dict.fromkeys(blocked, "blocks")
    assert [cause for cause, each in rows(city, inspection).items() if each.state == "passed"] == ["credentials"]
    assert all(problem(city, inspection, cause).address for cause in blocked)


def test_a_calibration_past_the_makers_interval(city):
    inspection = visit(city, meter=city.instruments["lapsed"])
    note = problem(city, inspection, "instruments")
    assert faults(city, inspection) == {"instruments": "invalid"}
    assert note.why.endswith("The calibration certificate has expired.")
    assert note.address == f"/staff/instruments/{inspection.meter_id}/"


def test_a_field_check_that_is_not_recorded(city):
    inspection = visit(city, checked_at=None, read_after=None)
    assert faults(city, inspection) == {"field_check": "blocks"}
    assert problem(city, inspection, "field_check").address.endswith("&open=check")


@pytest.mark.parametrize(
    ("values", "cause", "words"),
    [
        ({"read_after": 94.6}, "field_check", "more than 0.5 dB"),
        ({"checked_at": at("23:10")}, "field_check", "P1: "),
        ({"windscreen": False}, "weather", "windscreen"),
        ({"precipitation": "rain"}, "weather", "adverse"),
        ({"tone_perceived": True}, "method", "simplified method does not apply"),
        ({"method": "detailed"}, "method", "third-octave spectrum"),
    ],
)
def test_what_makes_a_visit_invalid(city, values, cause, words):
    inspection = visit(city, **values)
    inspection.points.get().readings.update(lafmax=70)
    assert faults(city, inspection) == {cause: "invalid"}
    assert words in problem(city, inspection, cause).why


@pytest.mark.parametrize(
    ("kind", "change", "certificate", "words"),
    [
        ("meter", {"integrating": False}, {}, "does not integrate"),
        ("meter", {"grade": "type2"}, {}, "type 2 meter"),
        ("calibrator", {"grade": "2"}, {}, "class 2 calibrator"),
        ("calibrator", {}, {"accredited": False}, "not accredited"),
        ("meter", {}, {"passed": False}, "failed"),
        ("meter", {}, {"covers": ["A.2-octaves"]}, "Annex A"),
        ("meter", {}, {"extension_cable": False}, "extension cable"),
    ],
)
def test_an_unfit_instrument(city, kind, change, certificate, words):
    inspection, instrument = visit(city, extension_cable="extension_cable" in certificate), city.instruments[kind]
    type(instrument).objects.filter(pk=instrument.pk).update(**change)
    instrument.certificates.update(**certificate)
    assert faults(city, inspection) == {"instruments": "invalid"}
    assert words in problem(city, inspection, "instruments").why


def test_a_microphone_calibrated_with_another_meter(city):
    meter, other, microphone = new(city, "meter", "1"), new(city, "meter", "2"), new(city, "microphone", "X")
    certify(city, meter, "2025-06-01")
    certify(city, other, "2025-06-01", paired_with=microphone)
    inspection = visit(city, meter=meter)
    assert faults(city, inspection) == {}
    instruments.fit(microphone, by=city.supervisor, meter=meter, since=date(2025, 7, 1))
    assert faults(city, inspection) == {"instruments": "invalid"}
    assert "another meter" in problem(city, inspection, "instruments").why


def test_a_residual_spectrum_alone_rules_out_no_other_source(city):
    inspection = visit(city, residual=None)
    city.type(inspection.points.get(), "residual", None, "23:15", bands=dict.fromkeys(REQUIRED_BANDS, 30.0))
    assert faults(city, inspection) == {"residual": "warns", "statement": "warns"}
    assert "no LAeq" in problem(city, inspection, "residual").why


def test_no_residual_measurement_warns_only_where_the_total_is_over_the_limit(city):
    loud = visit(city, residual=None)
    assert faults(city, loud) == {"residual": "warns", "statement": "warns"}
    assert problem(city, loud, "residual").address == of_point(loud.points.get())
    assert faults(city, visit(city, total=45, residual=None)) == {}


def test_a_residual_measured_long_before_the_total(city):
    inspection = visit(city, residual=None)
    city.type(inspection.points.get(), "residual", 45, "21:40")
    assert faults(city, inspection) == {"residual": "warns"}


def test_a_report_that_can_state_no_excess(city):
    inspection = visit(city, total=58, residual=57)
    assert faults(city, inspection) == {"statement": "warns"}
    assert "states no excess" in problem(city, inspection, "statement").why


@pytest.mark.parametrize(("citation", "state"), [("Lei 1/2020, art. 4", "passed"), ("", "warns")])
def test_a_rule_without_its_legal_basis(city, citation, state):
    rule(day_and_night(60, 45), citation=citation)
    row = rows(city, visit(city))["statement"]
    said = " ".join(each.why for each in row.notes)
    assert (row.state, citation in said, "limit 45 dB, excess 13.1 dB" in said) == (state, True, True)


@pytest.mark.parametrize(
    ("terms", "residual", "expected"),
    [
        ({"windows": day_and_night(85, "ban")}, 40, {"guidance": "warns"}),
        ({"windows": day_and_night(85, "ban")}, None, {"residual": "warns", "statement": "warns"}),
        ({"windows": day_and_night(85, "exempt")}, None, {}),
        (
            {"windows": day_and_night(85, 70), "background_margin": 10},
            None,
            {"residual": "warns", "statement": "warns"},
        ),
        ({"minimum_readings": 3}, 40, {"method": "invalid"}),
    ],
)
def test_what_the_citys_law_adds(city, terms, residual, expected):
    rule(**terms)
    assert faults(city, visit(city, residual=residual, small=True)) == expected


def test_a_repair_after_the_calibration(city):
    inspection = visit(city)
    Incident.objects.create(instrument=inspection.meter, kind="repair", happened_on=date(2026, 3, 1))
    assert "repaired" in problem(city, inspection, "instruments").why


def test_bands_from_filters_that_are_not_calibrated_show_even_beside_another_fault(city):
    inspection = visit(city, total=None, method="detailed", windscreen=False)
    city.type(inspection.points.get(), "total", 58.3, "23:00", lafmax=62, bands=dict.fromkeys(REQUIRED_BANDS, 40.0))
    inspection.meter.certificates.update(covers=["A.1", "A.2-octaves"])
    assert faults(city, inspection) == {"instruments": "invalid", "weather": "invalid"}
    assert "third-octave filters" in problem(city, inspection, "instruments").why


def test_too_few_positions_in_a_room(city):
    room(city, inspection := city.visit(), [45, 45], [25] * 3)
    assert faults(city, inspection) == {"method": "invalid"}
    assert "too few microphone positions" in problem(city, inspection, "method").why


def test_nc_curves_give_no_excess_to_grade(city):
    loud, quiet = ([dict.fromkeys(REQUIRED_BANDS, level)] * 3 for level in (40.0, 10.0))
    room(city, inspection := city.visit(), loud, quiet, transmission="structure")
    assert "no excess in dB" in problem(city, inspection, "statement").why


def test_a_likely_slip(city):
    inspection = visit(city)
    Site.objects.update(**SOURCE.moved(2500, 0)._asdict())
    assert "over 2 km" in problem(city, inspection, "slips").why


@pytest.mark.parametrize("small", [True, None])
def test_a_small_business_needs_guidance_on_an_earlier_day(city, small):
    inspection = visit(city, small=small)
    address = problem(city, inspection, "guidance").address
    for day, expected in (("2026-03-02", {"guidance": "warns"}), ("2026-03-01", {})):
        for _ in "12":
            reply = city.client().post(address, {"visited_on": day, "given_by": city.supervisor.pk})
        assert reply.url == f"/staff/inspections/{inspection.pk}/"
        assert faults(city, inspection) == expected
    assert GuidanceVisit.objects.count() == 2
    assert guidance.latest_before(inspection.case.site, date(2026, 3, 2)).given_by == city.supervisor
    city.client().post(f"/staff/guidance/{GuidanceVisit.objects.last().pk}/remove/")
    assert faults(city, inspection) == {"guidance": "warns"}
    assert "in the future" in city.client().post(address, {"visited_on": "2026-04-01"}).text
    assert faults(city, visit(city, total=45, small=small)) == {}


@pytest.mark.parametrize(("lacking", "state"), [("registration", "blocks"), ("job_title", "warns")])
def test_missing_credentials(city, lacking, state):
    inspection = visit(city)
    setattr(city.inspector, lacking, "")
    city.inspector.save()
    assert faults(city, inspection) == {"credentials": state}
    assert "administrator" in problem(city, inspection, "credentials").cure


def test_a_report_concluded_after_the_citys_deadline(city):
    inspection = visit(city)
    save_city(by=None, report_days=10)
    for now, expected in (("2026-03-12T23:59", {}), ("2026-03-13T00:01", {"deadline": "warns"})):
        with time_machine.travel(at(now)):
            assert faults(city, inspection) == expected


def test_a_warning_must_be_acknowledged_and_that_is_audited(city):
    inspection, client = visit(city, small=None), city.client()
    address, stale = f"/staff/inspections/{inspection.pk}/conclude/", form_of(client, inspection)
    Site.objects.update(small_business=True)
    for ticked in ([], stale["acknowledged"]):
        reply = client.post(address, stale | {"acknowledged": ticked}, follow=True)
        assert "acknowledge each of these first: Guidance visit" in reply.text
    assert not Document.objects.exists()
    client.post(address, form_of(client, inspection))
    entry = Entry.objects.get(action="inspection.warnings_acknowledged")
    assert (json.loads(entry.details)["causes"], Document.objects.count()) == (["guidance"], 1)
    page = client.get(f"/staff/inspections/{inspection.pk}/", follow=True).text
    assert f"{city.inspector} acknowledged these warnings" in page


def test_a_post_with_only_the_hash_does_not_get_past_a_warning(city):
    inspection, client = visit(city, small=True), city.client()
    sent = {"seen": form_of(client, inspection)["seen"]}
    page = client.post(f"/staff/inspections/{inspection.pk}/conclude/", sent, follow=True).text
    assert "Mend or acknowledge each of these first: Guidance visit to a small business." in page
    assert not Document.objects.exists()


def test_a_stored_trail_of_warnings_that_nobody_acknowledged_is_still_shown(city):
    document = city.document()
    audit.record("inspection.warnings_unacknowledged", document.inspection, by=city.inspector, causes=["deadline"])
    page = city.client("clerk").get(f"/staff/reports/{document.number}/").text
    assert f"{city.inspector} went on without acknowledging" in page
    assert "<li>Deadline for the report</li>" in page
