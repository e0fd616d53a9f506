import pytest
from django.apps import apps
from django.core.exceptions import PermissionDenied, ValidationError
from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.template.loader import render_to_string

from noiseapp.base.accounts.city import save_city
from noiseapp.base.core.models import City, Event
from noiseapp.base.files import services as files
from noiseapp.base.jobs import services as jobs
from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.documents.reports import rendering, withdrawal
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import corrections, services
from noiseapp.fieldwork.inspections.models import Inspection, Reading
from noiseapp.monitoring.campaigns.corrections import PARTS
from noiseapp.monitoring.campaigns.models import Campaign
from noiseapp.registers.sites.models import Site
from noiseapp.registers.zoning.models import Address, ZoningMap
from noiseapp.staff.instruments.usage import field_checks
from tests.documents.reports.test_issuing import together
from tests.fieldwork.inspections.test_annulment import faults, rows, visit
from tests.integrations.api.test_reports import bearer
from tests.support import campaigns, notices, pdfs
from tests.support.city import log, run_jobs
from tests.support.laws import day_and_night, rule
from tests.support.uploads import mark


@pytest.fixture
def quick(monkeypatch):
    """Signs a blank page, for the tests that read no PDF."""
    blank = rendering.HTML(string="<p>").write_pdf()
    monkeypatch.setattr(rendering, "render", lambda copy, key: blank)


def issued(city, inspection):
    city.conclude(inspection)
    run_jobs()
    return Inspection.objects.get(pk=inspection.pk)


def corrected(city, inspection, total):
    correction = corrections.begin(inspection, "A typing slip.", by=city.inspector)
    Reading.objects.filter(point__inspection=correction, sound="total").update(laeq=total)
    return issued(city, correction)


def case_now():
    return Case.objects.values_list("status", "verdict").get()


def without_ids(value):
    if isinstance(value, dict):
        return {name: without_ids(each) for name, each in value.items() if name != "id"}
    return [without_ids(each) for each in value] if isinstance(value, list) else value


def test_every_model_of_a_visit_is_copied_after_those_that_it_points_to():
    """A new model goes into `corrections.EVIDENCE`, or here if it is no evidence."""
    order, models = ["inspection", *corrections.EVIDENCE], apps.get_app_config("inspections").models
    assert set(models) - set(order) == {"submission", "guidancevisit"}
    for place, name in enumerate(order):
        targets = {each.related_model._meta.model_name for each in models[name]._meta.fields if each.is_relation}
        assert targets & set(models) <= set(order[:place])
        assert not models[name]._meta.many_to_many


def test_a_correction_starts_as_the_same_evidence_and_leaves_the_first_alone(city, quick):
    point = city.point(first := city.visit(), residual=40)
    city.upload(point, "", log("23:00", [58] * 20 + [80] * 2 + [58] * 8))
    mark(city, point.tracks.get(), "total", "23:00:00", "23:00:30")
    mark(city, point.tracks.get(), "intrusive", "23:00:20", "23:00:22", reason="siren")
    first.photos.create(file=files.store(b"picture"), subject="source")
    first = issued(city, first)
    correction = corrections.begin(first, "Wrong street.", by=city.supervisor)
    content = city.judge(correction).assessment.content
    assert without_ids(content) == without_ids(first.document.assessment.content)
    assert (len(content["facts"]["points"][0]["exclusions"]), correction.photos.count()) == (1, 1)
    assert correction.inspector == city.inspector
    track = correction.points.get().tracks.get()
    city.client().post(f"/staff/recordings/{track.recording_id}/answers/")
    assert correction.points.get().tracks.get().recording != track.recording
    correction.points.all().delete()
    assert city.judge(first).assessment.sha256 == first.document.assessment.sha256
    assert len(field_checks(first.meter)) == 1


def test_a_correction_supersedes_the_old_report_once_it_is_signed(city, client):
    first, key = issued(city, visit(city)), bearer("reports")
    old, before = first.document, {each.code: each.file.read() for each in first.document.copies.all()}
    for _ in "12":
        reply = city.client().post(f"/staff/reports/{old.number}/correct/", {"reason": "Zebedeu heard <48>"})
    correction = old.corrections.get()
    assert reply.url == f"/visit/#inspection={correction.pk}"
    Reading.objects.filter(point__inspection=correction, sound="total").update(laeq=48.3)
    new = city.conclude(correction)
    assert "superseded" not in client.get(f"/check/{old.public_copy.code}/").text
    assert case_now() == ("reported", "exceeds")
    run_jobs()
    assert case_now() == ("reported", "acceptable")
    assert {each.code: each.file.read() for each in old.copies.all()} == before
    full, public = (pdfs.everything(each.file.read()) for each in new.copies.order_by("audience"))
    assert (old.number in full, "Zebedeu heard <48>" in full) == (True, True)
    assert (old.number in public, "Zebedeu" in public) == (True, False)
    pages = [client.get(f"/check/{code}/") for code in before] + [client.get(f"/track/{city.token}/")]
    for page in [*pages, city.client("clerk").get(f"/staff/reports/{old.number}/")]:
        assert f"superseded by {new.number}" in page.text
        assert ("Zebedeu" in page.text, new.copies.get(audience="full").code in page.text) == (False, False)
    assert ("was over the legal limit" in pages[-1].text, "within the legal limit" in pages[-1].text) == (False, True)
    assert "Zebedeu" not in city.client("clerk").get(f"/staff/reports/{new.number}/").text
    listed = client.get("/api/v1/reports/", **key).json()["results"]
    assert [(each["status"], each["standing"], each["replaces"], each["superseded_by"]) for each in listed] == [
        ("signed", "in_force", old.number, None),
        ("signed", "superseded", None, new.number),
    ]
    assert Event.objects.get(topic="report.superseded").data == {"document": old.pk, "successor": new.pk}
    with pytest.raises(ValidationError, match=new.number):
        corrections.begin(first, "Again.", by=city.inspector)
    with pytest.raises(ValidationError, match=new.number):
        withdrawal.annul(old, "Late.", by=city.supervisor)


def test_the_case_follows_its_last_visit_whose_report_stands(city, quick):
    first = corrected(city, issued(city, visit(city)), 59)
    second = issued(city, visit(city, total=48, case=first.case))
    first = corrected(city, first, 60)
    assert case_now() == ("reported", "acceptable")
    for each, expected in ((second, ("reported", "exceeds")), (first, ("waiting", ""))):
        withdrawal.annul(each.document, "Wrong site.", by=city.supervisor)
        run_jobs()
        assert case_now() == expected


def test_a_correction_that_decides_takes_the_case_out_of_the_queue_and_a_closed_case_stays_closed(city, quick):
    first = issued(city, visit(city, total=53, residual=52))
    assert case_now() == ("waiting", "inconclusive")
    second = corrected(city, first, 68)
    assert case_now() == ("reported", "exceeds")
    cases.close(first.case, "forwarded", by=city.supervisor)
    corrected(city, second, 50)
    assert case_now() == ("closed", "acceptable")


def test_a_correction_is_no_new_visit_and_may_be_given_up(city, quick):
    first = issued(city, visit(city))
    correction = corrections.begin(first, "A slip.", by=city.inspector)
    assert services.start(first.case, by=city.inspector) != correction
    services.discard(correction, by=city.inspector)
    assert corrections.begin(first, "Another slip.", by=city.inspector) != correction
    city.staff["clerk"].roles = ["inspector"]
    with pytest.raises(PermissionDenied):
        corrections.begin(first, "Not mine.", by=city.staff["clerk"])


def test_a_correction_warns_of_what_todays_registers_change_in_it(city, quick):
    correction = corrections.begin(issued(city, visit(city)), "A slip.", by=city.inspector)
    assert faults(city, correction) == {}
    Site.objects.update(name="A new tenant")
    rule(day_and_night(70, 65))
    others = dict(City._meta.get_field("decision_rule").choices).keys() - {City.current().decision_rule}
    save_city(by=None, decision_rule=min(others))
    assert faults(city, correction) == {"record": "warns"}
    result, site, limit, decision = (each.why for each in rows(city, correction)["record"].problems)
    assert ("The result changes" in result, "A new tenant" in site, "decision rule" in decision) == (True,) * 3
    assert limit == "P1: the limit changes from 50 dB to 65 dB."


def test_an_address_keeps_no_type_of_area_from_a_corrected_or_annulled_report(city, quick):
    ZoningMap.objects.all().delete()
    city.point(first := city.visit(), 58, description="Rua São João, 12", area_type="industrial", area_reason="x")
    correction = corrections.begin(issued(city, first), "Wrong type of area.", by=city.inspector)
    correction.points.update(area_type="urban_residential")
    new = issued(city, correction).document
    assert list(Address.objects.values_list("area_type", "reason")) == [("urban_residential", new.number)]
    withdrawal.annul(new, "Wrong street.", by=city.supervisor)
    run_jobs()
    assert not Address.objects.exists()


def test_correcting_an_excess_away_needs_the_review_that_an_excess_needs(city, quick):
    first = issued(city, visit(city))
    save_city(by=None, review_rule="excesses")
    with pytest.raises(ValidationError, match="supervisor's approval"):
        corrected(city, first, 48)


def test_an_annulled_report_says_so_and_its_open_correction_is_blocked(city, client, quick):
    first = issued(city, visit(city))
    old, correction = first.document, corrections.begin(first, "A slip.", by=city.inspector)
    for _ in "12":
        page = city.client("supervisor").post(f"/staff/reports/{old.number}/annul/", {"reason": "Zebedeu"}, follow=True)
    assert ("Zebedeu" in page.text, Event.objects.get(topic="report.annulled").data) == (True, {"document": old.pk})
    pages = (f"/check/{old.public_copy.code}/", f"/track/{city.token}/", f"/staff/reports/{old.number}/")
    for text in (city.client("clerk").get(address).text for address in pages):
        assert ("annulled this report" in text, "Zebedeu" in text) == (True, False)
    assert "Hand over the file" not in page.text
    assert faults(city, correction) == {"record": "blocks"}
    with pytest.raises(ValidationError, match="Discard this correction"):
        city.conclude(correction)


def test_a_study_can_be_corrected_and_annulled_once_it_is_signed(city, client, quick):
    def conclude(address):
        inspector.post(f"{address}conclude/", {"seen": inspector.get(address).context["seen"]})
        return Document.objects.last()

    inspector = city.client()
    old = conclude(f"/staff/studies/{city.study('cetesb_room').pk}/")
    with pytest.raises(ValidationError, match="still being signed"):
        withdrawal.annul(old, "Wrong room.", by=city.supervisor)
    run_jobs()
    [address] = {inspector.post(f"/staff/reports/{old.number}/correct/", {"reason": "Zebedeu"}).url for _ in "12"}
    assert address in inspector.get(f"/staff/reports/{old.number}/").text
    inspector.post(f"{address}edit/", city.study_form("cetesb_room", place="Rua Dois, 2"))
    new = conclude(address)
    run_jobs()
    assert (new.replaces, new.subject, Document.objects.first().study.place) == (old, "Rua Dois, 2", "Rua Um, 1")
    assert ["Zebedeu" in each.text for each in new.copies.order_by("audience")] == [True, False]
    assert f"superseded by {new.number}" in client.get(f"/check/{old.public_copy.code}/").text
    address = inspector.post(f"/staff/reports/{new.number}/correct/", {"reason": "Again."}).url
    withdrawal.annul(new, "Wrong room.", by=city.supervisor)
    run_jobs()
    assert "this correction cannot be issued" in inspector.get(address).text
    assert "was annulled" in client.get(f"/check/{new.public_copy.code}/").text


def test_every_part_of_a_campaign_is_copied():
    related = {each.related_model for each in Campaign._meta.get_fields(include_hidden=True) if each.one_to_many}
    assert related == set(PARTS)
    assert not [each for part in PARTS for each in part._meta.get_fields(include_hidden=True) if each.one_to_many]


def test_a_campaign_is_corrected_in_a_copy_with_its_own_sums(city, client, quick):
    first = campaigns.complete(city)
    old = campaigns.conclude(city, first)
    run_jobs()
    [address] = {city.client().post(f"/staff/reports/{old.number}/correct/", {"reason": "Zebedeu"}).url for _ in "12"}
    correction = Campaign.objects.get(corrects=old)
    assert "Zebedeu" in city.client().get(address).text
    assert campaigns.shown(city, correction)["result"] == campaigns.shown(city, first)["result"]
    city.client().post(f"/staff/recordings/{first.logs.get().recording_id}/answers/")
    assert correction.logs.get().recording != first.logs.get().recording
    correction.exclusions.all().delete()
    assert campaigns.shown(city, correction)["result"] != campaigns.shown(city, first)["result"]
    new = campaigns.conclude(city, correction)
    run_jobs()
    assert f"superseded by {new.number}" in client.get(f"/check/{old.public_copy.code}/").text
    assert (first.exclusions.count(), len(field_checks(first.meter))) == (1, 1)
    for copy in new.copies.all():
        page = render_to_string(new.template, copy.content | {"on_paper": True})
        assert (old.number in page, "Zebedeu" in page) == (True, not copy.is_public)


def test_a_race_gives_one_correction_and_one_successor(transactional_db, city, quick, monkeypatch):
    monkeypatch.setattr(jobs, "wake", lambda job: None)
    first = issued(city, visit(city))
    people = [city.inspector, city.supervisor] * 2
    [correction] = set(together(*(lambda by=by: corrections.begin(first, "A slip.", by=by) for by in people)))
    [successor] = set(together(*[lambda: city.conclude(correction)] * 3))
    assert (successor.replaces, Document.objects.count(), correction.points.count()) == (first.document, 2, 1)


@pytest.mark.full
def test_a_report_from_before_corrections_stands_and_can_be_corrected(transactional_db, city, quick, monkeypatch):
    monkeypatch.setattr(jobs, "wake", lambda job: None)
    first, going_on = issued(city, visit(city)), visit(city)
    old = [("inspections", "0006_photo"), ("reports", "0002_countersignatures_and_timestamps"), ("core", "0002_crests")]
    MigrationExecutor(connection).migrate(old)
    executor = MigrationExecutor(connection)
    executor.migrate(executor.loader.graph.leaf_nodes())
    assert (Document.objects.get().stands, services.start(going_on.case, by=city.inspector)) == (True, going_on)
    assert corrected(city, first, 48).document.replaces == first.document


@pytest.mark.parametrize("action", ["correct", "annul"])
def test_a_notice_is_neither_corrected_nor_annulled(city, action):
    number = notices.notice(city).document.number
    reply = city.client("supervisor").post(f"/staff/reports/{number}/{action}/", {"reason": "A slip"})
    assert "Cancel it on its own page" in reply.text
