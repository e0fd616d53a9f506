"""Service at the door: its proof, its refusals, and who sees what of it."""

import hashlib
import io
import json
from datetime import date
from decimal import Decimal
from uuid import uuid4

import pytest
import time_machine
from django.core.exceptions import ValidationError
from django.urls import reverse
from pypdf import PdfReader

from complaints.models import Update
from noiseapp.base.audit.models import Entry
from noiseapp.base.core.records import save_record
from noiseapp.cases.models import Case
from noiseapp.documents.reports import withdrawal
from noiseapp.enforcement.notices import issuing, services, suspensions
from noiseapp.enforcement.notices.door import FAULTS, serve
from noiseapp.enforcement.notices.models import Proof
from noiseapp.fieldwork.offline import tickets
from tests.support import door, notices, pdfs
from tests.support.city import at, run_jobs
from tests.support.notices import fresh
from tests.support.privacy import rows


@pytest.fixture
def notice(city, case):
    """A fine issued at 10:00 on Monday 2 March, with the clock left there."""
    with notices.on("03-02"):
        yield notices.issue(city, notices.after_hours(case), served=False)


def page(city, route, record, login="inspector"):
    return city.client(login).get(reverse(f"staff:{route}", args=[record.pk]))


def deliver(city, client, notice, values, draft=None):
    """As a phone does, with a ticket and no login."""
    entry = {"key": "service", "part": "service", "values": values}
    sent = {"format": 2, "id": str(draft or uuid4()), "owner": city.inspector.pk, "case": notice.case_id}
    headers = {"X-Ticket": tickets.issue(city.inspector, notice.case_id)}
    return client.post("/offline/drafts/", {"draft": json.dumps(sent | {"entries": [entry]})}, headers=headers).json()


def test_a_signature_starts_the_deadlines_and_its_hash_is_in_the_audit_trail(city, notice):
    proof = door.serve(city, notice, witness_1="Left from a refusal")
    served = fresh(notice)
    assert (served.state, served.served_how, served.defence_due) == ("served", "in_person", date(2026, 3, 12))
    assert (proof.facts["strokes"][1], proof.facts["witnesses"]) == ([[300, 150], [420, 160]], [])
    assert json.loads(Entry.objects.get(action="notice.served").details)["proof"] == proof.sha256
    shown = page(city, "notice", notice, "clerk").text
    assert all(each in shown for each in ("Joana Prado", "M300,150 300,150 420,160", proof.sha256))
    assert "differs from its hash" not in shown
    Proof.objects.update(text=proof.text.replace("Joana", "Joel"))
    assert "differs from its hash" in page(city, "notice", notice).text


def test_someone_who_cannot_sign_leaves_no_strokes(city, notice):
    assert door.serve(city, notice, cannot_sign="on").facts["strokes"] == []
    assert "could not sign on the screen" in page(city, "notice", notice).text


def test_each_slip_is_refused_on_its_field_and_nothing_is_saved(city, notice):
    for changes, field, fault in door.SLIPS:
        with pytest.raises(ValidationError) as refusal:
            door.serve(city, notice, **changes)
        assert refusal.value.message_dict == {field: [str(FAULTS[fault])]}, changes
    for signature in ("<svg/>", "1,1 601,9", "1,1 9,361", "1,1;;99,99", "1.5,2 90,90", "1,1 90,90 " * 2501):
        with pytest.raises(ValidationError) as refusal:
            door.serve(city, notice, signature=signature)
        assert list(refusal.value.message_dict) == ["signature"]
    for moment in ("2026-03-01T23:00:00", "2026-03-02T11:00:00"):
        with pytest.raises(ValidationError) as refusal:
            door.serve(city, notice, at=moment)
        assert list(refusal.value.message_dict) == ["at"]
    assert (fresh(notice).served_on, Proof.objects.count()) == (None, 0)


def test_only_an_inspector_serves_and_only_a_notice_of_the_case(city, notice):
    with pytest.raises(ValidationError, match="Only an inspector"):
        door.serve(city, notice, by=city.staff["clerk"])
    with pytest.raises(ValidationError, match="no such notice"):
        serve(city.visit().case, notice=notice.pk, at=at("2026-03-02T10:00"), how="in_person", by=city.inspector)


def test_a_late_delivery_counts_from_the_door_and_is_recorded_once(city, client, notice):
    values, draft = door.values(notice, at="2026-03-02T23:59:30"), uuid4()
    Case.objects.filter(pk=notice.case_id).update(assignee=None)
    with notices.on("03-05"):
        replies = [deliver(city, client, notice, values, each) for each in (draft, draft, None)]
        other = deliver(city, client, notice, values | {"receiver": "Outro Nome"})
    assert [each["problems"] for each in replies] == [[], [], []]
    assert "Joana" not in str(replies)
    assert len(other["problems"]) == 1
    proof = Proof.objects.get()
    assert (proof.facts["at"], proof.received_at.day) == ("2026-03-02T23:59:30", 5)
    assert (fresh(notice).served_on, notice.steps.filter(what="served").count()) == (date(2026, 3, 2), 1)


def test_an_undone_service_keeps_its_proof_and_does_not_come_back(city, notice):
    moment = "2026-03-02T10:00:00"
    door.serve(city, notice, at=moment)
    services.undo_service(notice, "Wrong door.", by=city.inspector)
    door.serve(city, notice, at=moment)
    assert fresh(notice).served_on is None
    assert "no longer counts as service" in page(city, "notice", notice).text
    door.serve(city, notice, **door.REFUSAL)
    assert fresh(notice).served_how == "refused"
    assert [bool(each.undone_at) for each in notice.proofs.all()] == [False, True]


def test_a_suspension_refuses_only_a_service_made_after_it(city):
    with notices.on("03-10"):
        notice = notices.notice(city, served=False)
    with time_machine.travel(at("2026-03-10T12:00")):
        withdrawal.annul(notice.report, "Wrong bar.", by=city.supervisor)
        run_jobs()
    with notices.on("03-11"):
        with pytest.raises(ValidationError, match="suspended"):
            door.serve(city, notice)
        assert notice.code not in page(city, "door", notice).text
        door.serve(city, notice, at="2026-03-10T10:05:00")
    assert (fresh(notice).served_on, fresh(notice).running_deadlines) == (date(2026, 3, 10), [])
    assert not Update.objects.filter(kind=Update.Kind.ENFORCED).exists()


def test_a_cancelled_notice_is_not_served(city, notice):
    suspensions.cancel(notice, "A mistake.", by=city.supervisor)
    with pytest.raises(ValidationError, match="cancelled"):
        door.serve(city, notice, at="2026-03-02T10:00:00")
    assert "was cancelled on" in page(city, "door", notice).text


def test_the_recipients_page_opens_once_served_even_if_the_pdf_is_not_signed_yet(city, client, case):
    order = issuing.Order("fine", "Bar Ltda", amount=Decimal(400), facts="Open at 3 a.m.")
    notice = issuing.issue(notices.after_hours(case), order, by=city.inspector, base_url="http://testserver")
    home = f"/defesa/{notice.code}/"
    assert "data-waiting" not in page(city, "door", notice).text  # which would reload the screen
    assert client.get(home).status_code == 404
    door.serve(city, notice)
    assert "data-waiting" in client.get(home).text
    assert client.get(f"{home}notice/").url == home
    run_jobs()
    assert client.get(f"{home}notice/").content.startswith(b"%PDF")


def test_a_notice_whose_signing_has_failed_is_not_offered_at_the_door(city, case):
    order = issuing.Order("fine", "Bar Ltda", amount=Decimal(400), facts="Open at 3 a.m.")
    notice = issuing.issue(notices.after_hours(case), order, by=city.inspector, base_url="http://testserver")
    save_record(notice.document, {"problem": "key"})
    shown = page(city, "door", notice).text
    assert ("cannot be served" in shown, 'id="service"' in shown, notice.code in shown) == (True, False, False)
    run_jobs()
    assert 'id="service"' in page(city, "door", notice).text


def test_witnesses_are_stored_in_the_proof_alone_and_shown_to_staff_alone(city, client, notice):
    assert deliver(city, client, notice, door.values(notice, **door.REFUSAL))["problems"] == []
    run_jobs()
    assert [line.split()[0] for line in rows().splitlines() if "Quaresma" in line] == ["enforcement.Proof"]
    assert "Quaresma" in page(city, "notice", notice).text
    assert "Quaresma" not in page(city, "door", notice).text + client.get(f"/defesa/{notice.code}/").text
    assert Entry.objects.filter(action="notice.code_shown").count() == 1


@pytest.mark.layout
def test_the_receipt_carries_the_record_that_was_hashed(city, notice):
    proof = door.serve(city, notice, **door.REFUSAL | {"witness_2": "Ubirajara <b>Nunes"})
    pdf = page(city, "service_receipt", proof, "clerk").content
    words = pdfs.text(pdf)
    assert all(each in words for each in (notice.number, "Ubirajara <b>Nunes · GCM 4410", "restritos", proof.sha256))
    assert notice.code not in pdfs.everything(pdf)
    assert hashlib.sha256(PdfReader(io.BytesIO(pdf)).attachments["proof.json"][0]).hexdigest() == proof.sha256
    assert Entry.objects.filter(action="notice.receipt_downloaded").count() == 1
