"""One complainant goes from a complaint to a decided defence, and nobody outside the office can find them."""

import io
import json
import logging
import re
import zipfile
from html import unescape
from urllib.parse import unquote_plus

import pytest
from django.test import Client
from django.urls import reverse

from complaints import conversation
from complaints.selectors import by_link
from noiseapp.base.accounts.roles import Scope
from noiseapp.cases import services as cases
from noiseapp.fieldwork.inspections.evidence import marks, photos
from noiseapp.oversight.privacy import access_log
from tests.integrations.api import routes as api
from tests.staff.test_access import ROWS
from tests.support import defences, door, notices, pdfs, residents, routes
from tests.support.city import SOURCE, at, log, run_jobs
from tests.support.open311 import publish_list
from tests.support.phone import Screen
from tests.support.privacy import ANSWERS, PIN, WORDS, rows
from tests.support.routes import KEYED

HOME, FLOOR, RECIPIENT = SOURCE.moved(73, -58), 28731, "bar@example.org"
FULL = pytest.mark.full


def degrees(position):
    """Either coordinate to about ten metres, cut or rounded, with a point or a comma."""
    spellings = {text for each in position for text in (f"{abs(each):.4f}", f"{abs(each):.7f}"[:-3])}
    return "|".join(each.replace(".", "[.,]") for each in spellings)


#: What the resident gave, what the inspector recorded at their home, and what is dropped as it arrives.
SAID = {each: each for each in WORDS.split()} | {"97431-8265": r"97431\W?8265", "pin": degrees(PIN)}
RECORDED = {each: each for each in ("Ypsilanti", "Quartinhozw", "Varandaqk", "Latidoxv")}
RECORDED |= {"home": degrees(HOME), "floor": rf"(?<![\w.,-]){FLOOR}(?![\w-])"}
INSIDE_THE_LOG = {"Sacadajx": "Sacadajx"}
DROPPED = {"file name": "canary-bedroom", "camera": residents.DEVICE, "GPS": re.escape(residents.POSITION)}
CANARIES = SAID | RECORDED | INSIDE_THE_LOG | DROPPED
#: The looks that account for each. One at an address does not excuse a name on the same page.
LOGGED_AS = dict.fromkeys(CANARIES, frozenset()) | {
    canary: set(kinds.split())
    for kinds, canaries in {
        "contact": ["Zambujeiro", "97431-8265", "qzambu"],
        "place words": ["Vizinhoxq", "Xilogravura", "Quermessina", "pin"],
        "words": ["Wzorro"],
        "messages": ["Kwyjibo", "Jabuticabeira", "Fandangueiro"],
        "home original": RECORDED | INSIDE_THE_LOG,
    }.items()
    for canary in canaries
}


def readable(data):
    """All that can be read in a page, a PDF with its metadata and attachments, or an archive and its members."""
    if data.startswith(b"%PDF") and data != defences.PDF:
        return pdfs.everything(data)
    if data.startswith(b"PK\3\4"):
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return "\n".join(f"{name}\n{readable(archive.read(name))}" for name in archive.namelist())
    return unescape(data.decode(errors="replace"))


def fetched(client, address):
    reply = client.get(address)
    assert reply.status_code < 500, address
    return unquote_plus(str(dict(reply.headers))) + readable(reply.getvalue())


def found(text, canaries):
    return {name for name, pattern in canaries.items() if re.search(pattern, text, re.IGNORECASE)}


def complain(city, client):
    files = [residents.upload(residents.photo()), residents.upload(residents.recording())]
    token = client.post("/", residents.FORM | ANSWERS | {"files": files}).url.split("/")[2]
    client.post(f"/track/{token}/messages/", {"text": "Kwyjibo toca a noite toda."})
    client.post(f"/track/{token}/again/", {"note": "Fandangueiro de novo"})
    complaint = by_link(token)
    conversation.reply(complaint, "Vamos aí, dona Jabuticabeira.", by=city.inspector)
    assert complaint.attachments.count() == 2
    return token, complaint


def measure_at_home(city, case):
    Screen(city, case).enter("site", name="Bar", address="Rua Um, 1", **SOURCE._asdict()).save()
    visit = city.visit(case, source_description="Heard from the flat in Rua Ypsilanti.")
    city.point(visit, 58.3, 45)
    place = {"setting": "home", "placement": "facade", "floor": FLOOR, "height": 7, "wall_distance": 1}
    home = city.point(visit, residual=45, description="Rua Ypsilanti, 9", **HOME._asdict(), **place)
    heading, *lines = log("22:30", [61, 63] * 200).decode().split("\n")
    data = "\n".join([f"{heading},place", *(f"{each},Sacadajx" for each in lines)]).encode()
    city.upload(home, "total", data, name="Quartinhozw.csv")
    marks.exclude(home.tracks.get(), at("22:31:00"), at("22:31:10"), "animal", "Latidoxv", by=city.inspector)
    photos.add_photo(visit, by=city.inspector, data=residents.photo(), caption="Varandaqk")
    return home


def serve_before_the_complainant(city, notice):
    """Returns the door's screen, with its slip, before and after a refusal that the complainant witnessed."""
    address = reverse("staff:door", args=[notice.pk])
    before = fetched(city.client(), address)
    door.serve(city, notice, **door.REFUSAL | {"witness_1": ANSWERS["name"]})
    notice.refresh_from_db()
    return {"door": before, "door, once served": fetched(city.client(), address)}


def outside(values, api_addresses):
    """What anyone, the recipient, or a program without the scope for personal data is sent."""
    publish_list()
    stranger, program = Client(), routes.program(*set(Scope) - {Scope.ALL, Scope.PERSONAL_DATA})
    for key in KEYED.keys() - {"private link"}:
        for _, address in routes.addresses(KEYED[key], values[key]):
            yield address, fetched(stranger, address)
            if address.startswith("/open311/"):
                yield f"{address}, with a key", fetched(program, address)
    for _, address in api_addresses:
        yield address, fetched(program, address)


def administration(city, sites):
    admin = city.client("admin")
    for logins, name, kind in ROWS:
        for arguments in {"": [[]], "site": [[each.pk] for each in sites]}.get(kind, []) if "admin" in logins else []:
            address = reverse(f"staff:{name}", args=arguments)
            for query in ("", "?q=Travessa"):
                yield address + query, fetched(admin, address + query)


@pytest.fixture
def server_log(monkeypatch):
    """What the server's own handler writes."""
    monkeypatch.setattr(
        next(each for each in logging.root.handlers if each.name == "stderr"), "stream", written := io.StringIO()
    )
    return written


@pytest.mark.layout
def test_nobody_outside_the_office_can_find_the_complainant(city, client, server_log, monkeypatch):
    with residents.smtp_server() as mailbox:
        token, complaint = complain(city, client)
        unconfirmed = city.complain(**ANSWERS | {"address": "Travessa Xilogravura, 900"}).filing.case.site
        home = measure_at_home(city, complaint.filing.case)
        report = city.conclude(home.inspection)
        notice = notices.notice(city, report, email=RECIPIENT, served=False)
        at_the_door = serve_before_the_complainant(city, notice)
        defences.dossier(report)
        defences.decide(city, defences.plea(notice), told=True)
        run_jobs()
        values = routes.arguments(token, complaint, notice)
        api_addresses = list(api.addresses(api.World(city, complaint, token, notice)))
        reached = dict(outside(values, api_addresses)) | at_the_door
        city.client("supervisor").post(f"/staff/reports/{report.number}/annul/", {"reason": "Not at Ypsilanti."})
        run_jobs()
        reached |= {f"{address}, once annulled": text for address, text in outside(values, api_addresses)}

    letters = list(zip(mailbox.recipients, mailbox.letters, strict=True))
    to_others = [f"{to} {each.items()} {each.get_content()}" for to, each in letters if to != ANSWERS["email"]]
    own = "\n".join(
        fetched(client, each) for _, each in routes.addresses(KEYED["private link"], values["private link"])
    )
    with monkeypatch.context() as patch:
        patch.setattr("noiseapp.base.core.canonical.digest", None)
        assert Client(raise_request_exception=False).get(f"/track/{token}/").status_code == 500
    reached |= {"e-mail": "\n".join(to_others), "log": server_log.getvalue()}
    reached |= {each: rows(each) for each in ("audit.Entry", "core.Event", "core.Job", "core.Mail")}

    links = {"private link": token, "stop link": re.escape(values["stop link"]["token"][0])}
    secrets = CANARIES | links | {"protocol": rf"(?<![\w-]){complaint.protocol}"}
    leaks = {place: found(text, secrets) - found(place, links) for place, text in reached.items()}
    # The city's own systems know a complaint by its protocol.
    leaks |= {place: names - {"protocol"} for place, names in leaks.items() if place.startswith("/api/")}
    leaks |= {place: found(text, CANARIES) for place, text in administration(city, [unconfirmed, notice.site])}
    assert [f"{place}: {names}" for place, names in leaks.items() if names] == []
    assert found(own + rows(), DROPPED) == found(own, RECORDED | INSIDE_THE_LOG) == set()

    # The controls: the same search finds each canary where it belongs, and the places searched were not empty.
    inspector, reading = city.client(), home.readings.get(sound="total")
    assert found(fetched(client, f"/track/{token}/data/copy/"), SAID) == set(SAID)
    assert found(own, secrets) >= {"private link", "protocol"}
    assert found(fetched(inspector, f"/staff/reports/{report.number}/pdf/"), CANARIES) == set(RECORDED)
    assert found(fetched(inspector, f"/staff/readings/{reading.pk}/file/"), INSIDE_THE_LOG)
    assert found(readable(residents.photo()) + residents.upload(b"").name, DROPPED) == set(DROPPED)
    assert all(notice.code in text and 'class="slip"' in text for text in at_the_door.values())
    assert '"route": "portal:track"' in reached["log"]
    assert {to for to, _ in letters} == {RECIPIENT, ANSWERS["email"]}
    for part in ("notice", "report", "dossier"):
        assert report.number in reached[f"/defesa/{notice.code}/{part}/"], part
    assert type(report).objects.get(pk=report.pk).annulled_at

    # Erasure leaves nothing of what they said, anywhere, and the restricted evidence as it was.
    original = inspector.get(f"/staff/reports/{report.number}/pdf/").content
    for each in (token, city.token):
        client.post(f"/track/{each}/data/erase/", {"sure": "on"})
    assert found(rows().replace(rows("enforcement.Proof"), ""), SAID) == set()  # a witness's name is evidence
    assert inspector.get(f"/staff/reports/{report.number}/pdf/").content == original
    assert "Ypsilanti" in rows("inspections.Point")


@pytest.mark.one_engine
@pytest.mark.parametrize(
    "stage",
    ["complained", pytest.param("measured", marks=FULL), pytest.param("reported", marks=[FULL, pytest.mark.layout])],
)
def test_no_staff_page_shows_a_canary_without_logging_a_look(city, client, stage):
    complaint = complain(city, client)[1]
    case = complaint.filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    records = {"case": case, "site": case.site, "complaint": complaint, "talk": complaint}
    if stage != "complained":
        home = measure_at_home(city, case)
        records = {"visit": home.inspection, "point": home, "track": home.tracks.get(), "case": case}
        records |= {"reading": home.readings.get(sound="total"), "recording": home.tracks.get().recording}
    arguments = {kind: [record.pk] for kind, record in records.items()} | ({} if stage == "measured" else {"": []})
    nearby = city.complain(address="Rua Dois, 1", **PIN.moved(25, 25)._asdict())
    arguments["pair"] = [case.site_id, nearby.filing.case.site_id]
    if stage == "reported":
        arguments["number"] = [city.conclude(home.inspection).number]
        run_jobs()
    city.inspector.roles = ["inspector", "supervisor"]
    city.inspector.save()
    staff, clerk, showing, unlogged = city.client(), city.client("clerk"), set(), set()
    queries = {"": ["", "?q=Travessa"], "case": ["", "?repeat"], "visit": ["", "?signed"]}
    for _, name, kind in ROWS:
        for query in queries.get(kind, [""]) if kind in arguments else []:
            access_log.entries().delete()
            address = reverse(f"staff:{name}", args=arguments[kind]) + query
            body = staff.get(address).getvalue()
            logged = {json.loads(each.details).get("what", "contact") for each in access_log.entries(complaint)}
            for canary in () if body.startswith(b"%PDF") else found(readable(body), CANARIES):
                showing.add(name)
                if not logged & LOGGED_AS[canary]:
                    unlogged.add((name, canary))
            if stage != "complained":
                assert found(fetched(clerk, address), RECORDED | INSIDE_THE_LOG) == set(), name
    assert unlogged == set()
    expected = {"complained": "queue search", "measured": "point offline_visit", "reported": "report offline_stop"}
    assert set(expected[stage].split()) <= showing
