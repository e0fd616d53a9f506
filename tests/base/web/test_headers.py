import json
import os
import re
import subprocess
import sys

import pytest
from django.core.signals import request_finished, request_started
from django.test import RequestFactory

from tests.support.samples import ROOT

SITE = "https://ruido.example.org"
#: Printed, or saved to be read elsewhere: never served as a page.
NOT_PAGES = ("templates/documents/", "templates/parts/privacy/export.html")
INLINE = re.compile(r"""<script(?![^>]*(\bsrc=|application/json))|<style|\sstyle=["']|\son[a-z]+=["']|javascript:""")
EVALUATED = re.compile(r"""\beval\(|new Function|setAttribute\(["'](style|on)|innerHTML\s*[=:]|document\.write""")


def test_a_page_may_load_only_the_applications_own_files(db, client):
    headers = client.get("/staff/login/").headers
    policy = dict(each.split(" ", 1) for each in headers["Content-Security-Policy"].split("; "))
    assert policy.pop("img-src") == "'self' data:"
    assert set(policy.values()) == {"'self'", "'none'"}
    assert {policy[each] for each in ("default-src", "base-uri", "frame-ancestors")} == {"'none'"}
    expected = {"X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY", "Referrer-Policy": "same-origin"}
    expected |= {"Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Resource-Policy": "same-origin"}
    assert {name: headers[name] for name in expected} == expected


def test_no_page_needs_inline_code():
    sources = [*ROOT.glob("templates/**/*.html"), *ROOT.glob("noiseapp/**/*.py"), *ROOT.glob("complaints/**/*.py")]
    pages = [each for each in sources if not each.relative_to(ROOT).as_posix().startswith(NOT_PAGES)]
    assert len(pages) > 100
    assert [each for each in pages if INLINE.search(each.read_text("utf-8"))] == []
    assert [each for each in ROOT.glob("static/js/**/*.js") if EVALUATED.search(each.read_text("utf-8"))] == []


def test_only_a_request_that_the_proxy_calls_plain_is_sent_to_https(db, client, settings):
    settings.BASE_URL = SITE
    moved = client.post("/staff/login/?next=/a", headers={"X-Forwarded-Proto": "http"})
    assert (moved.status_code, moved.url) == (308, f"{SITE}/staff/login/?next=/a")
    for headers in ({}, {"X-Forwarded-Proto": "https"}):
        assert client.get("/healthz", headers=headers).status_code == 200


def test_an_inner_proxy_that_calls_everything_plain_makes_no_endless_redirect(db, client, settings):
    settings.BASE_URL, plain = SITE, {"X-Forwarded-Proto": "http"}
    assert client.get("/staff/login/", headers=plain | {"Sec-Fetch-Mode": "navigate"}).status_code == 200
    assert [client.get(each, headers=plain).status_code for each in ("/api/v1/zones/", "/healthz")] == [401, 200]


@pytest.mark.full
@pytest.mark.parametrize(("subdomains", "reach"), [("", ""), ("1", "; includeSubDomains; preload")])
def test_the_deployment_check_is_clean_behind_a_proxy_and_subdomains_are_a_choice(tmp_path, subdomains, reach):
    script = """if True:
        import django; django.setup()
        from django.core.management import call_command
        from django.test import Client
        call_command("check", "--deploy", "--fail-level", "WARNING")
        reply = Client().get("/staff/none/a", headers={"X-Forwarded-Proto": "https", "Host": "localhost:1"})
        print(reply["Strict-Transport-Security"])"""
    own = {"NOISEAPP_DATA_DIR": str(tmp_path), "NOISEAPP_BASE_URL": SITE, "DJANGO_SETTINGS_MODULE": "noiseapp.settings"}
    own["NOISEAPP_HSTS_SUBDOMAINS"] = subdomains
    done = subprocess.run(
        [sys.executable, "-c", script], env=os.environ | own, capture_output=True, text=True, cwd=ROOT
    )
    assert done.returncode == 0, done.stderr
    assert "no issues" in done.stdout
    assert f"max-age=31536000{reach}" in done.stdout.splitlines()


@pytest.fixture
def served(db, monkeypatch):
    """Through the real entry point, which the test client goes round."""
    from noiseapp.gateway.handler import django_handler

    for signal in (request_started, request_finished):  # they would close the test's connection
        monkeypatch.setattr(signal, "send", lambda **_: [])

    def serve(address, kind, method="GET", body=b""):
        environ = RequestFactory().generic(method, address, body).environ | {"CONTENT_TYPE": kind}
        environ["wsgi.input"] = type(environ["wsgi.input"])(body)
        return django_handler(environ, lambda status, headers: None)

    return serve


@pytest.mark.parametrize("charset", ["rot13", "zlib", "hex", "idna", "punycode", "undefined", "utf-7", "a\0"])
def test_a_charset_that_is_none_is_a_bad_request(served, charset):
    page, problem = (served(f"{each}?a=%41", f"text/plain; charset={charset}") for each in ("/", "/api/v1/zones/"))
    assert (page.status_code, json.loads(problem.content)["status"]) == (400, 400)
    assert "Content-Security-Policy" in page


def test_no_content_type_crashes_a_request(served):
    for kind in ("text/plain; charset=UTF-8", "text/plain; charset=latin1", "text/plain; charset=unknown", ""):
        assert served("/healthz?a=%E9", kind).status_code == 200
    assert served("/?" + "a&" * 2000, "text/plain; charset=utf-8").status_code == 400
    assert served("/", "text/plain; a*=unknown''%41").status_code == 400


@pytest.mark.parametrize("charset", ["rot13", "unknown", "idna"])
def test_no_charset_in_a_part_crashes_a_request(served, charset):
    body = f"--b\r\nContent-Disposition: form-data; name=a; filename*={charset}''%ff\r\n\r\nx\r\n--b--\r\n".encode()
    assert served("/open311/v2/requests.json", "multipart/form-data; boundary=b", "POST", body).status_code < 500
