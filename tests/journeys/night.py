"""An inspector's phone, whose clock and time zone are wrong, and a signal that the test can take away."""

import io
import json
import os
import shutil
import threading
from contextlib import contextmanager
from datetime import timedelta

import pytest
import time_machine
from django.core.handlers.wsgi import WSGIHandler
from django.core.servers.basehttp import ThreadedWSGIServer, WSGIRequestHandler
from django.utils import timezone
from playwright.sync_api import expect

from noiseapp.registers.sites import services as sites
from noiseapp.staff.offline import shell
from tests.fieldwork.offline.phone import assigned
from tests.support.accessibility import faults
from tests.support.browsing import geolocation, window
from tests.support.city import SOURCE, City, at
from tests.support.processes import wait_for

DELIVERY = "/offline/drafts/"
#: A name for the test's own server that, unlike its address, is no secure context.
PLAIN_HOST = "city.test"
#: Everything that the browser has stored for the site, as text.
_STORED = """async () => {
  const store = await import("/static/js/offline/store.js");
  const cached = await Promise.all((await caches.keys()).map(async (name) => (await caches.open(name)).keys()));
  return JSON.stringify([await store.readAll(), cached.flat().map((each) => each.url)]);
}"""
_CALL = """async ([module, name, given]) => {
  const exported = await import(`/static/js/offline/${module}.js`);
  return exported[name](...(name === "openVisit" ? [new URLSearchParams(given[0])] : given));
}"""
#: Asks again each time: an update joins one that the browser began with no signal, and fails with it.
_UPDATED = """() => {
  if (!window.updated) navigator.serviceWorker.ready.then((each) => each.update()).catch(() => {});
  return window.updated;
}"""


class Network:
    """The server, behind a signal that is `on`, `off` or `weak`. On a weak one, requests hang."""

    def __init__(self):
        self.django, self.signal, self.changed = WSGIHandler(), "on", threading.Condition()
        #: The path of each request that reached the server, and the drafts among them.
        self.asked, self.drafts, self.statuses = [], [], []
        self.last = self.meanwhile = self.delayed = None
        #: The status with which something before the server, such as a proxy or a Wi-Fi portal, answers everything.
        self.stand_in = ""
        network = self

        class Handler(WSGIRequestHandler):
            handle = WSGIRequestHandler.handle_one_request

            def parse_request(self):
                return super().parse_request() and network._lets_through(self)

            def log_message(self, *words):
                pass

        self.server = ThreadedWSGIServer(("127.0.0.1", 0), Handler)
        self.server.socket.listen(128)
        self.server.set_app(self._serve)
        self.port, self.busy = self.server.server_port, 0
        threading.Thread(target=self.server.serve_forever, args=[0.05], daemon=True).start()

    def _lets_through(self, request):
        with self.changed:
            if self.signal == "weak":
                self.changed.wait_for(lambda: self.signal != "weak")
                return False
            if self.signal == "on" and self.last and self.last(request.command, request.path):
                self.signal, self.last, request.wfile = "off", None, io.BytesIO()
                return self.delivers_last
            return self.signal == "on"

    def _serve(self, environ, start_response):
        if self.stand_in:
            environ["wsgi.input"].read(int(environ.get("CONTENT_LENGTH") or 0))
            start_response(self.stand_in, [("Content-Type", "text/html")])
            return [b"<main><h1>Not the city's server</h1></main>"]
        self.asked.append(environ["PATH_INFO"])
        is_delivery = environ["PATH_INFO"] == DELIVERY
        if is_delivery:
            body = environ["wsgi.input"].read(int(environ["CONTENT_LENGTH"]))
            environ["wsgi.input"] = io.BytesIO(body)
            self.drafts.append(json.loads(body.split(b"\r\n")[3]))
            if (delayed := self.delayed) and delayed[0] in body:
                self.delayed = None
                delayed[1].wait(120)
        with self._working():
            reply = self.django(environ, start_response)
        if is_delivery:
            self.statuses.append(getattr(reply, "status_code", None))
            if held := self.meanwhile:
                self.meanwhile = None
                held.wait(30)
        return reply

    @contextmanager
    def _working(self):
        with self.changed:
            self.busy += 1
        try:
            yield
        finally:
            with self.changed:
                self.busy -= 1
                self.changed.notify_all()

    def _set(self, signal):
        with self.changed:
            self.signal, self.last = signal, None
            self.changed.notify_all()

    def on(self):
        self._set("on")

    def off(self):
        self._set("off")

    def weak(self):
        self._set("weak")

    def go_at(self, is_it, *, delivered):
        """The signal goes at the next request of such a method and path: before it, or between it and its reply."""
        self.last, self.delivers_last = is_it, delivered

    def lose_a_reply(self):
        self.go_at(lambda method, path: path == DELIVERY, delivered=True)

    def hold_a_reply(self):
        """The next delivery is carried out, and its reply waits until the returned event is set."""
        self.meanwhile = threading.Event()
        return self.meanwhile

    def hold_up(self, words):
        """The next delivery that holds these bytes is carried out only once the returned event is set."""
        self.delayed = words, threading.Event()
        return self.delayed[1]

    def close(self):
        self.off()
        with self.changed:
            self.changed.wait_for(lambda: not self.busy, 30)
        self.server.shutdown()
        self.server.server_close()


class Night:
    def __init__(self, browser, profile, clock):
        self.browser, self.profile, self.clock = browser, profile, clock
        self.city, self.network, self.found, self.page = City(), Network(), [], None

    def wait_until(self, time):
        self.clock.move_to(at(time))
        if self.page:
            self._set_clock(self.page.context)

    def _set_clock(self, context):
        context.clock.set_system_time((timezone.now() + timedelta(hours=7)).isoformat())

    @contextmanager
    def phone(self, *, lasting=False, host="127.0.0.1"):
        """Its clock is seven hours fast. A `lasting` one is a whole browser, on the same profile each time."""
        options = {"locale": "pt-BR", "timezone_id": "Asia/Tokyo", "viewport": {"width": 360, "height": 740}}
        options |= {"base_url": f"http://{host}:{self.network.port}", "color_scheme": "dark"}
        options |= {"permissions": ["geolocation"], "geolocation": geolocation(SOURCE.moved(20, 0))}
        if lasting:
            names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
            options["executable_path"] = next(filter(None, map(shutil.which, names)))
            options["args"] = [f"--host-resolver-rules=MAP {PLAIN_HOST} 127.0.0.1", "--no-proxy-server"]
            opened = self.browser.browser_type.launch_persistent_context(self.profile, **options)
        else:
            opened = window(self.browser, **options)
        with opened as context:
            self._set_clock(context)
            context.set_default_timeout(20_000)
            self.page = self.tab(context)
            yield self.page
        self.page = None

    def tab(self, context=None):
        page = (context or self.page.context).new_page()
        page.on("pageerror", lambda error: self.found.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and self.found.append(line.text))
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    def log_in(self, login="inspector", password="demo"):
        self.page.goto("/staff/login/?next=/staff/tonight/")
        self.give_password(login, password)

    def give_password(self, login="inspector", password="demo"):
        self.page.fill("[name=username]", login)
        self.page.fill("[name=password]", password)
        with self.page.expect_navigation():
            self.page.locator("main button").click()

    def set_out(self, stops=1):
        """Logs in, and waits on the round until the phone is ready for a loss of signal."""
        self.log_in()
        self.sees(f"sem sinal: {stops}")

    def log_out(self):
        self.page.goto("/staff/cases/")
        self.page.get_by_role("button", name="Sair").click()
        self.page.wait_for_url("**/login/")

    def signal_returns(self):
        self.network.on()
        self.page.evaluate("dispatchEvent(new Event('online'))")

    def update_the_app(self, monkeypatch):
        """Has the server offer a new version, and waits until its service worker has taken over."""
        release = shell._worker("pt-br")
        monkeypatch.setattr(shell, "_worker", lambda language: release.replace('"version": "', '"version": "new'))
        self.page.evaluate("() => { navigator.serviceWorker.oncontrollerchange = () => (window.updated = true) }")
        self.network.on()
        wait_for(lambda: self.page.evaluate(_UPDATED))

    def call(self, name, *given):
        """Calls `module.function` of static/js/offline in the page. With no module, it is visits.js."""
        module, _, name = name.rpartition(".")
        return self.page.evaluate(_CALL, [module or "visits", name, given])

    def stored(self):
        return self.page.evaluate(_STORED)

    def tap(self, words):
        self.page.locator("main :is(a, button, summary):visible", has_text=words).first.click()

    def sees(self, words):
        expect(self.page.locator("main")).to_contain_text(words)

    def look(self, name):
        self.found += faults(self.page, f"offline-{name}", 360)


@pytest.fixture
def night(transactional_db, browser, queries_beside_browser, tmp_path):
    with time_machine.travel(at("23:30")) as clock:
        made = Night(browser, tmp_path / "profile", clock)
        yield made
        made.network.close()
    assert not made.found, made.found


def confirmed(city, name):
    """A case of the inspector's, at a site with an address and a position."""
    case = assigned(city)
    sites.save_site(case.site, by=city.inspector, name=name, address=f"Rua {name}, 1", **SOURCE._asdict())
    return case
