"""Today's server, on the data folder and on the backup that each release made of a small fictional city.

`scripts/release_fixture.py` makes the fixtures. Everything here goes through real commands and HTTP.
"""

import hashlib
import json
import os
import re
import sqlite3
import tarfile
import time
from contextlib import closing
from datetime import UTC, datetime
from http.client import HTTPConnection
from http.cookies import SimpleCookie
from itertools import product
from urllib.parse import urlencode
from uuid import uuid4

import pyotp
import pytest
from django.conf import settings
from standardwebhooks import Webhook

from noiseapp.lib import addresses
from tests.ops.backups.test_restoring import done, on_sqlite
from tests.support.processes import wait_for
from tests.support.residents import smtp_server
from tests.support.samples import ROOT
from tests.support.webhooks import receiver

pytestmark = pytest.mark.xdist_group("upgrading")  # so that each server starts once
RELEASES = sorted((ROOT / "tests/fixtures/releases").glob("*.tar.xz"))


class Browser:
    def __init__(self, town, **cookies):
        self.port, self.cookies = town.port, SimpleCookie(cookies)

    def send(self, path, form=None, headers=()):
        """Return the status and the body, without following a redirect."""
        cookies = "; ".join(f"{name}={each.coded_value}" for name, each in self.cookies.items())
        headers = {"Cookie": cookies, "Content-Type": "application/x-www-form-urlencoded", **dict(headers)}
        with closing(HTTPConnection("127.0.0.1", self.port, timeout=30)) as connection:
            connection.request("POST" if form else "GET", path, form and urlencode(form), headers)
            reply = connection.getresponse()
            for each in reply.headers.get_all("Set-Cookie", ()):
                self.cookies.load(each)
            return reply.status, reply.read()

    def submit(self, path, **fields):
        self.send(path)
        return self.send(path, fields | {"csrfmiddlewaretoken": self.cookies["csrftoken"].value})

    def is_logged_in(self):
        return self.send("/staff/menu/")[0] == 200


def turn_clock_back(town):
    """Run the town's processes five minutes after the fixture was made, since sessions, tickets and keys expire."""
    shift = town.held["made_at"] + 300 - time.time()
    town.now = lambda: datetime.fromtimestamp(time.time() + shift, UTC)
    travel = f"import time, time_machine\ntime_machine.travel(time.time() + {shift}).start()\n"
    (town.folder / "sitecustomize.py").write_text(travel)
    town.env["PYTHONPATH"] = os.pathsep.join([str(town.folder), str(ROOT)])


@pytest.fixture(
    scope="module", params=list(product(RELEASES, ["data", "backup.tar"])), ids=lambda each: f"{each[0].name}:{each[1]}"
)
def town(request, tmp_path_factory):
    """The running installation. `held` is what the release gave its users."""
    (fixture, source), town = request.param, on_sqlite(tmp_path_factory.mktemp("release") / "town")
    town.held = json.loads(fixture.with_suffix("").with_suffix(".json").read_text())
    turn_clock_back(town)
    with tarfile.open(fixture) as archive:
        archive.extractall(town.folder, [each for each in archive if each.name.startswith(source)], filter="data")
    if source == "data":
        assert list(town.data.glob("queue/*.msg"))
    else:
        done(town, "restore", source)
    with smtp_server() as town.mailbox, receiver() as town.receiver:
        with closing(sqlite3.connect(town.data / "noiseapp.sqlite3")) as database, database:
            database.execute("UPDATE webhooks_endpoint SET url = ?", [town.receiver.url])
        town.env["NOISEAPP_SMTP_URL"] = f"smtp+plain://127.0.0.1:{settings.SMTP['port']}"
        town.env |= {"NOISEAPP_MAIL_FROM": "avisos@example.org", "NOISEAPP_BASE_URL": town.address}
        try:
            town.server = town.serve()
            yield town
        finally:
            town.kill_all()


@pytest.fixture
def session(town):
    return Browser(town, sessionid=town.held["session"])


def logs_in_with(town, code):
    browser = Browser(town)
    assert browser.submit("/staff/login/", username=town.held["login"], password=town.held["password"])[0] == 302
    assert not browser.is_logged_in()
    browser.submit("/staff/login/code/", code=code)
    return browser.is_logged_in()


def verified(town, pdf):
    (path := town.folder / "document.pdf").write_bytes(pdf)
    return json.loads(done(town, "verify", "--json", path))


def test_the_authenticator_app_logs_in(town):
    assert logs_in_with(town, pyotp.TOTP(town.held["totp_secret"]).at(town.now()))


def test_a_recovery_code_logs_in(town):
    assert logs_in_with(town, town.held["recovery_codes"][0])


def test_the_open_session_downloads_the_same_documents_and_they_verify(town, session):
    pdfs = {address: session.send(address)[1] for address in town.held["documents"]}
    assert {address: hashlib.sha256(pdf).hexdigest() for address, pdf in pdfs.items()} == town.held["documents"]
    report = verified(town, next(pdf for address, pdf in pdfs.items() if "/reports/" in address))
    assert (report["intact"], report["trusted"], report["recomputed"]) == (True, True, True)


def test_the_residents_private_link_opens(town):
    status, page = town.request(town.held["private_link"])
    assert (status, "Rua Imaginária, 9" in page.decode()) == (200, True)


def test_the_phones_ticket_delivers_a_draft(town):
    phone = town.held["phone"]
    quiet = {"key": "quiet", "part": "quiet", "values": {"at": town.now().isoformat()}}
    draft = {name: phone[name] for name in ("owner", "case", "site")} | {"format": 1, "id": str(uuid4())}
    form = {"draft": json.dumps(draft | {"entries": [quiet]})}
    status, body = Browser(town).send("/offline/drafts/", form, {"X-Ticket": phone["ticket"]})
    assert (status, json.loads(body).get("received")) == (200, draft["id"]), body


def test_the_queued_mail_is_sent_with_a_link_that_opens(town):
    letter = wait_for(lambda: town.mailbox.letters, seconds=30)[0]
    assert letter["To"] == "vizinha@example.org"
    assert town.request(re.search(r"/track/\S+", letter.get_content())[0])[0] == 200


def test_the_queued_webhook_is_signed_with_the_same_secret(town):
    headers, body = wait_for(lambda: town.receiver.got, seconds=30)[0]
    sent_at = datetime.fromtimestamp(int(headers["webhook-timestamp"]), UTC)
    signature = Webhook(town.held["webhook_secret"]).sign(headers["webhook-id"], sent_at, body.decode())
    assert (json.loads(body)["type"], headers["webhook-signature"]) == ("endpoint.ping", signature)


def test_the_api_key_sees_the_waiting_report_signed_with_the_same_key(town):
    def statuses():
        return {each["number"]: each["status"] for each in town.reports(town.held["api_key"])}

    wait_for(lambda: statuses()[town.held["unsigned_report"]] == "signed", seconds=60)
    with closing(sqlite3.connect(town.data / "noiseapp.sqlite3")) as database:
        assert database.execute("SELECT count(DISTINCT signer_fingerprint) FROM reports_document").fetchone() == (1,)


def test_the_worker_takes_the_brokers_messages_without_an_error(town):
    wait_for(lambda: not list(town.data.glob("queue/*.msg")), seconds=30)
    assert re.findall(r'.*"level": "(?:error|critical)".*', town.server.output()) == []


def test_the_audit_trail_is_sound(town):
    assert json.loads(done(town, "audit_verify", "--json"))["anchors"] > 0


def test_the_stored_keys_are_those_of_todays_reader(town):
    with closing(sqlite3.connect(town.data / "noiseapp.sqlite3")) as database:
        sites = database.execute("SELECT address, address_key, words FROM places_site").fetchall()
    assert "rua imaginaria, 9" in [key for _address, key, _words in sites]
    for address, key, words in sites:
        assert key == addresses.key(address)
        assert set(addresses.words(address)) <= set(words.split())
