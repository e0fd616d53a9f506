import json
import subprocess
from datetime import timedelta
from pathlib import Path

import pytest
import time_machine
from django.apps import apps
from django.db import connection
from django.utils import timezone

from complaints.models import Complaint
from noiseapp.base.audit.models import Entry
from noiseapp.base.core.models import Mail
from noiseapp.base.jobs import services as jobs
from noiseapp.cases import merging, planning, residents, services as cases
from noiseapp.fieldwork.inspections import corrections, services as inspections
from noiseapp.fieldwork.inspections.evidence import photos
from noiseapp.fieldwork.recordings.models import Delivery, Recording
from noiseapp.oversight.privacy import erasure, exporting
from noiseapp.oversight.privacy.models import Policy
from noiseapp.registers.sites.models import Upload
from tests.staff.test_crest_and_key import picture
from tests.support.city import log, run_jobs
from tests.support.phone import Screen
from tests.support.privacy import ANSWERS, PHOTO, TRACES, complainant, is_stored, members, rows
from tests.support.uploads import send

#: Every field of `complaints` is here, in HARMLESS or in SECRET. These are exported, and then erased.
PERSONAL = {
    "Complaint": "place_name address neighbourhood lat lon description",
    "Contact": "name phone email wants_mail language",
    "Message": "text at read_at author",
    "DiaryEntry": "note",
    "Attachment": "file kind content_type at",
}
#: They say nothing of who complained, and stay.
HARMLESS = {
    "Complaint": "protocol received_at kind times frequency channel withdrawn_at erased_at updated_at",
    "Update": "kind details at",
    "DiaryEntry": "at recorded_at",
    "MailedLink": "confirmed_at",
    "Referral": "topic words",
}
#: Digests of links, which are destroyed and never exported.
SECRET = {"Complaint": "link_digest", "MailedLink": "digest"}


def pairs(table):
    return {(model, name) for model, names in table.items() for name in names.split()}


def found(text):
    return [each for each in TRACES if each in text]


def erase(complaint):
    return erasure.erase(complaint, erasure.Cause.RESIDENT)


def closed(city, months):
    with time_machine.travel(timezone.now() - timedelta(days=31 * months)):
        complaint = city.complain(name="Ana")
        cases.close(complaint.filing.case, "resolved", by=city.inspector)
    return complaint


def erased():
    return set(Complaint.objects.exclude(erased_at=None))


def test_every_field_of_complaints_is_personal_harmless_or_secret():
    models = apps.get_app_config("complaints").get_models()
    fields = {(each.__name__, field.name) for each in models for field in each._meta.fields}
    ids = {each for each in fields if each[1] in ("id", "complaint")}
    assert fields - ids == pairs(PERSONAL) | pairs(HARMLESS) | pairs(SECRET)


def test_every_personal_field_is_exported_and_then_erased(city):
    complaint = complainant(city)
    data = exporting.personal_data(complaint)
    parts = {"Complaint": data["complaint"], "Contact": data["contact"], "Message": data["messages"][0]}
    parts |= {"DiaryEntry": data["diary"][0], "Attachment": data["attachments"][0]}
    assert {(model, name) for model, name in pairs(PERSONAL) if name not in parts[model]} == set()

    def values(table):
        return {v for m, n in pairs(table) for v in apps.get_model("complaints", m).objects.values_list(n, flat=True)}

    secrets = values(SECRET)
    erase(complaint)
    assert values(PERSONAL) <= {"", None}
    assert not values(SECRET) & secrets


def test_erasure_leaves_no_trace_in_any_table_or_file(city, client, django_capture_on_commit_callbacks):
    complaint = complainant(city)
    file, address = complaint.attachments.get().file, f"/track/{city.token}/data/erase/"
    waiting = Mail.objects.create(composer="any", about=f"complaints.complaint:{complaint.pk}", arguments={})
    assert "Tick the box" in client.post(address).text
    assert found(rows()) == TRACES
    with django_capture_on_commit_callbacks(execute=True):
        assert "Your data is erased" in client.post(address, {"sure": "on"}, follow=True).text
    assert found(rows()) == []
    assert not is_stored(file)
    assert Mail.objects.get(pk=waiting.pk).status == Mail.Status.DROPPED
    assert client.get(f"/track/{city.token}/").status_code == 404
    assert client.post(address, {"sure": "on"}).url == "/privacy/erased/"


def test_erasure_leaves_the_case_its_report_the_trail_and_the_neighbours(city):
    complaint = complainant(city)
    neighbour = city.complain(address=ANSWERS["address"], neighbourhood=ANSWERS["neighbourhood"], name="Bia")
    document = city.document(case=complaint.filing.case)
    run_jobs()
    trail, reports = list(Entry.objects.order_by("pk").values()), rows("reports.Copy", "assessments.Assessment")
    assert (erase(complaint), erase(complaint)) == (True, False)
    assert list(Entry.objects.order_by("pk").values())[: len(trail)] == trail
    assert Entry.objects.last().action == "complaint.erased"
    assert rows("reports.Copy", "assessments.Assessment") == reports
    assert set(complaint.filing.case.complaints.all()) == {complaint, neighbour}
    assert Complaint.objects.get(pk=neighbour.pk).contact.name == "Bia"
    for address in ("cases/", f"cases/{complaint.filing.case_id}/", "tonight/", f"reports/{document.number}/pdf/"):
        assert city.client().get(f"/staff/{address}").status_code == 200


def test_erasure_reaches_the_notes_of_cases_that_the_complaint_has_left(city):
    kept, complaint = city.complain().filing.case, complainant(city)
    merge = merging.merge(complaint.filing.case.site, kept.site, by=city.inspector)
    notes = [planning.add_note(kept, "Quitéria  Zambujeiro, 11974318265", by=city.inspector)]
    merging.undo(merge, by=city.inspector)
    notes += [planning.add_note(complaint.filing.case, "Ring 97431 8265, not 97431 8266", by=city.inspector)]
    cases.close(complaint.filing.case, "resolved", by=city.inspector)
    city.complain(address=ANSWERS["address"], neighbourhood=ANSWERS["neighbourhood"])
    residents.happening_again(complaint)
    notes += [planning.add_note(city.complain().filing.case, "The owner: Quitéria Zambujeiro", by=city.inspector)]
    erase(complaint)
    for each in notes:
        each.refresh_from_db()
    assert [each.text for each in notes] == ["—, —", "Ring —, not 97431 8266", "The owner: Quitéria Zambujeiro"]


@pytest.mark.parametrize(("name", "left"), [("a", "Rosa viu a porta rosa"), ("rosa", "— viu a porta rosa")])
def test_a_name_that_is_a_common_word_does_not_spoil_the_notes(city, name, left):
    complaint = city.complain(name=name)
    note = planning.add_note(complaint.filing.case, "Rosa viu a porta rosa", by=city.inspector)
    erase(complaint)
    note.refresh_from_db()
    assert note.text == left


def test_a_name_is_struck_from_a_note_whatever_its_accents(city):
    complaint = city.complain(name="José da Conceição Araújo")
    note = planning.add_note(complaint.filing.case, "Ring JOSE ARAUJO. Sr. Conceicao is in at 8.", by=city.inspector)
    erase(complaint)
    note.refresh_from_db()
    assert note.text == "Ring —. Sr. — is in at 8."


def test_undoing_a_merge_after_an_erasure_leaves_no_case_at_the_others_address(city):
    complaint, neighbour = complainant(city), city.complain(address="Rua Dois, 2")
    sites = [each.filing.case.site for each in (neighbour, complaint)]
    merge = merging.merge(*sites, by=city.inspector)
    erase(complaint)
    merging.undo(merge, by=city.inspector)
    for each in sites:
        each.refresh_from_db()
    assert [each.address for each in sites] == ["Rua Dois, 2", "—"]


def test_sqlites_files_keep_nothing_that_was_erased(transactional_db, city):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL's files are its own")
    database = Path(connection.settings_dict["NAME"])

    def on_disk():
        """In another process, as closing a file here would release SQLite's locks on it."""
        command = ["cat", *database.parent.glob(f"{database.name}*")]
        return b"Ximbuvaqz" in subprocess.run(command, capture_output=True, check=True).stdout

    complaint = city.complain(name="Ana Ximbuvaqz")
    assert on_disk()
    erase(complaint)
    erasure.erase_what_is_due()
    assert not on_disk()


def test_the_copy_holds_everything_and_names_roles_but_no_staff(city, client):
    complaint = complainant(city)
    city.client("clerk").get(f"/staff/complaints/{complaint.pk}/contact/")
    city.complain(name="Somebody Else")
    another = members(client.get(f"/track/{city.token}/data/copy/"))["data.json"].decode()
    assert ("Somebody Else" in another, found(another)) == (True, [])
    copy = members(city.client().post(f"/staff/data-requests/{complaint.pk}/", {"wish": "copy", "identified": "on"}))
    assert found(copy["data.json"].decode()) == TRACES
    assert found(copy["index.html"].decode()) == TRACES[:-1]
    assert copy["01-photo.jpg"] == PHOTO
    looks = [(each["roles"], each["what"]) for each in json.loads(copy["data.json"])["looks"]]
    assert looks == [(["Inspector"], "A copy of all the data"), (["Clerk"], "Name and contact")]
    assert not any(each.name.encode() in data for each in city.staff.values() for data in copy.values())


def test_the_copy_names_a_sound_so_that_a_player_opens_it(city, client):
    complainant(city).attachments.update(kind="audio", content_type="audio/wav")
    assert "01-audio.wav" in members(client.get(f"/track/{city.token}/data/copy/"))


def test_a_damaged_attachment_does_not_stop_the_copy(city, client, settings):
    (settings.MEDIA_ROOT / complainant(city).attachments.get().file.path).write_bytes(b"other")
    copy = members(client.get(f"/track/{city.token}/data/copy/"))
    assert set(copy) == {"index.html", "data.json"}
    assert b"missing or damaged" in copy["index.html"]


def test_the_desk_finds_by_a_whole_protocol_email_or_telephone(city):
    complaint, clerk = complainant(city), city.client("clerk")
    city.complain(phone="(21) 97431-8265", email="other@example.org")

    def find(text):
        return clerk.post("/staff/data-requests/", {"text": text}).context["found"]

    for text in (complaint.protocol, "QZambu@example.org", "11974318265", "+55 11 97431 8265", "011 974318265"):
        assert find(text) == [complaint]
    for text in ("qzambu", "@example.org", "8265", "Zambujeiro", "²²²²²²²²²"):
        assert find(text) == []
    assert len(find("97431-8265")) == 2
    assert "found" not in clerk.get("/staff/data-requests/", {"text": complaint.protocol}).context


def test_the_desk_erases_only_for_someone_who_was_identified(city):
    complaint, clerk = complainant(city), city.client("clerk")
    address = f"/staff/data-requests/{complaint.pk}/"
    assert "Check who the person is" in clerk.post(address, {"wish": "erasure"}).text
    assert erased() == set()
    for _ in range(2):
        assert "is erased" in clerk.post(address, {"wish": "erasure", "identified": "on"}, follow=True).text
    assert Entry.objects.get(action="complaint.erased").actor == f"accounts.user:{city.staff['clerk'].pk}"


def test_the_daily_job_erases_what_is_past_the_retention_once(city):
    old, recent, reopened = closed(city, 13), closed(city, 11), closed(city, 13)
    cases.reopen(reopened.filing.case, by=city.inspector)
    erasure.erase_what_is_due()
    assert erased() == set()
    erasure.save_policy(by=None, retention_months=12, agreed=True)
    jobs.enqueue_daily()
    run_jobs()
    erasure.erase_what_is_due()
    assert erased() == {old}
    assert Entry.objects.filter(action="complaint.erased").count() == 1
    assert not erasure.erase(recent, erasure.Cause.SCHEDULE)


def test_a_retention_that_erases_at_once_must_be_agreed_to(city, client):
    closed(city, 13)
    admin, form = city.client("admin"), {"retention_months": "1", "officer_name": "Dora <b>"}
    assert "has not yet set a period" in client.get("/privacy/").text
    assert "would erase within a day: 1" in admin.post("/staff/privacy/", form).text
    assert admin.post("/staff/privacy/", form | {"retention_months": "0", "agreed": "on"}).status_code == 200
    assert Policy.current().retention_months is None
    assert admin.post("/staff/privacy/", form | {"retention_months": "24"}).status_code == 302
    page = client.get("/privacy/").text
    assert "erased 24 months after the case closes" in page
    assert "Dora &lt;b&gt;" in page
    assert "due to be erased on" in client.get(f"/track/{city.token}/data/").text


def test_an_abandoned_import_of_sites_is_deleted(city):
    Upload.objects.create(sent_by=city.inspector, data=b"CPF", sent_at=timezone.now() - timedelta(minutes=61))
    fresh = Upload.objects.create(sent_by=city.supervisor, data=b"CPF")
    jobs.enqueue_periodic()
    jobs.run(jobs.due().get(handler="privacy.forget_imports").pk)
    assert Upload.objects.get() == fresh


@pytest.fixture
def at_home(city):
    visit = city.visit()
    city.point(visit, 58.3, 45)
    home = city.point(visit, residual=45, east=60, setting="home", description="Casa Ypsilon")
    city.upload(home, "total", log("23:00", [60] * 300), name="Ypsilon.csv")
    send(city, home, log("23:10", [50] * 5), part="recording", name="Ypsilon2.csv")
    Screen(city, inspection=visit).edit(home, description="Casa Ypsilon, fundos").save()
    photos.add_photo(visit, by=city.inspector, data=picture(), caption="Janela Ypsilon")
    return visit


def test_a_discarded_visit_loses_its_points_at_homes(city, at_home, django_capture_on_commit_callbacks):
    stored = [at_home.photos.get().file, *(each.file for each in Recording.objects.all())]
    erase(at_home.case.complaints.get())
    assert at_home.points.count() == 2
    inspections.discard(at_home, by=city.inspector)
    with django_capture_on_commit_callbacks(execute=True):
        erasure.erase_what_is_due()
    assert "Ypsilon" not in rows()
    assert [is_stored(each) for each in stored] == [False] * 3
    assert not Delivery.objects.exists()
    assert at_home.points.get().setting == "public"
    assert sorted(json.loads(Entry.objects.get(action="point.erased").details)["levels"]) == [45, 60]
    assert city.client().get(f"/staff/inspections/{at_home.pk}/").status_code == 200


def test_a_reports_evidence_outlives_a_discarded_correction(city, at_home):
    document = city.conclude(at_home)
    run_jobs()
    document.refresh_from_db()
    inspections.discard(corrections.begin(at_home, "A slip.", by=city.inspector), by=city.inspector)
    erase(at_home.case.complaints.get())
    assert at_home.points.count() == 2
    assert Entry.objects.filter(action="point.erased").count() == 1
    assert [is_stored(each.file) for each in (at_home.photos.get(), *Recording.objects.all())] == [True] * 3
