"""A real demo, with its server and worker, and Chromium at the size of a phone."""

import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.support.browsing import window
from tests.support.processes import Installation

expect.set_options(timeout=15_000)


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    with Installation(tmp_path_factory.mktemp("demo")) as installation:
        installation.server = installation.demo()
        yield installation
        assert "Traceback" not in installation.server.output()


@pytest.fixture(scope="module")
def browser():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "Chromium is not on PATH. Install it, or name it in CHROMIUM."
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=["--disable-quic"])


@pytest.fixture(scope="module")
def queries_beside_browser():
    """Playwright runs an event loop, beside which Django refuses to query."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(os.environ, "DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        yield


@pytest.fixture
def script(queries_beside_browser, browser):
    """The measuring screen's checks, with no screen."""
    from tests.support.slips import Script

    with browser.new_context() as opened:
        yield Script(opened.new_page())


@pytest.fixture
def visitor(demo, browser):
    """Opens a page for a new person, logged in if a login is given. A script or policy error fails the test."""
    windows, errors = ExitStack(), []

    def arrive(login=None, width=360, **options):
        options = {"locale": "pt-BR", "viewport": {"width": width, "height": 740}, **options}
        page = windows.enter_context(window(browser, base_url=demo.address, **options)).new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
        if login:
            page.goto("/staff/")
            page.fill("[name=username]", login)
            page.fill("[name=password]", "demo")
            page.locator("main button").click()
        return page

    with windows:
        yield arrive
    assert errors == []
