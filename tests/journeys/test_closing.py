"""An inspector signs and issues on a phone, whatever the signal does."""

import re

import pytest
from playwright.sync_api import expect

from noiseapp.base.jobs import services as jobs
from noiseapp.documents.reports.models import Document
from noiseapp.enforcement.notices.models import Notice
from tests.fieldwork.inspections.test_closing import address, measured, signed
from tests.support import notices
from tests.support.accessibility import faults
from tests.support.browsing import save, window
from tests.support.city import run_jobs

pytestmark = [pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]
SIGN, ISSUE = "Assinar o relatório", "Emitir e dar ciência"


@pytest.fixture
def page(live_server, city, browser, monkeypatch):
    """`page.loads` counts the pages that were loaded."""
    monkeypatch.setattr(jobs, "wake", lambda job: None)
    options = {"locale": "pt-BR", "viewport": {"width": 360, "height": 740}, "service_workers": "block"}
    with window(browser, base_url=live_server.url, **options) as context:
        cookies = city.client().cookies.items()
        context.add_cookies([{"name": name, "value": each.value, "url": live_server.url} for name, each in cookies])
        page, errors = context.new_page(), []
        page.loads = []
        page.on("domcontentloaded", lambda _page: page.loads.append(page.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.set_default_timeout(20_000)
        yield page
        assert errors == []


def cut(page, *, reply_lost):
    """Fail every form that is sent, before or after the server acts on it. Returns what brings the signal back."""

    def fail(route):
        if route.request.method != "POST":
            return route.fallback()
        if reply_lost:
            route.fetch()
        return route.abort()

    page.route("**/staff/**", fail)
    return lambda: page.unroute_all(behavior="wait")


def test_from_the_verdict_to_the_door_with_no_scrolling_to_sign_and_no_typing(city, page):
    notices.schedule(city)
    page.goto(address(measured(city)))
    for part in ("#verdict", "#outlook", "#sign button"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    assert faults(page, "closing-clean", 360) == []
    save(page, SIGN)
    expect(page.locator("[data-waiting]")).to_contain_text("está sendo assinado")
    assert faults(page, "closing-waiting", 360) == []
    run_jobs()
    expect(page.locator("[data-signed]")).to_contain_text(Document.objects.get().number)
    assert (faults(page, "closing-signed", 360), len(page.loads)) == ([], 1)
    with page.expect_download() as draft:
        save(page, "Ver a minuta em PDF")
    assert draft.value.path().read_bytes().startswith(b"%PDF")
    save(page, ISSUE)
    page.wait_for_url("**/door/")
    assert (Notice.objects.get().amount, len(page.loads)) == (1000, 2)


@pytest.mark.full
def test_a_tap_that_was_meant_for_the_screen_before_signs_nothing(city, page):
    page.goto(address(measured(city)))
    expect(page.locator("#sign:not([data-unchecked])")).to_be_visible()
    box = page.locator("#sign button").bounding_box()
    # A slow machine may have outlasted the first second.
    page.evaluate("""() => {
      const closing = document.querySelector(".closing");
      closing.replaceWith(closing.cloneNode(true));
      for (const each of document.getAnimations()) Object.assign(each, { currentTime: 500 }).pause();
    }""")
    page.mouse.click(box["x"] + 20, box["y"] + 20)
    page.wait_for_timeout(500)
    assert (page.locator("[data-sending]").count(), Document.objects.count()) == (0, 0)
    page.evaluate("document.getAnimations().forEach((each) => each.finish())")
    page.mouse.dblclick(box["x"] + 20, box["y"] + 20)
    expect(page.locator("[data-waiting]")).to_be_visible()
    assert Document.objects.count() == 1


@pytest.mark.parametrize("reply_lost", [False, True])
def test_signing_and_issuing_wait_for_the_signal_and_happen_once(city, page, reply_lost):
    notices.schedule(city)
    page.goto(address(measured(city, small=True)))
    page.get_by_label("Estou ciente").check()
    restore = cut(page, reply_lost=reply_lost)
    save(page, SIGN)
    expect(page.locator("[data-no-signal]")).to_contain_text("Sem sinal")
    expect(page.get_by_label("Estou ciente")).to_be_checked()
    assert (faults(page, "closing-no-signal", 360), Document.objects.count()) == ([], reply_lost)
    restore()
    expect(page.locator("[data-waiting]")).to_be_visible()
    assert Document.objects.count() == 1

    run_jobs()
    page.locator("[name=instructions]").fill("Feche as janelas.")
    assert faults(page, "closing-guidance", 360) == []
    restore = cut(page, reply_lost=reply_lost)
    save(page, ISSUE)
    expect(page.locator("[data-no-signal]")).to_contain_text("Sem sinal")
    expect(page.locator("[name=instructions]")).to_have_value("Feche as janelas.")
    restore()
    page.wait_for_url("**/door/")
    assert (Notice.objects.get().kind, Document.objects.count()) == ("guidance", 2)


@pytest.mark.parametrize("how", ["button", "typing", "pocket"])
@pytest.mark.full
def test_nothing_is_issued_after_a_change_of_mind_or_from_a_pocket(city, page, how):
    page.goto(signed(city))
    restore = cut(page, reply_lost=False)
    save(page, ISSUE)
    expect(page.locator("[data-no-signal]")).to_contain_text("Sem sinal")
    if how == "button":
        save(page, "Parar de tentar")
    elif how == "typing":
        page.locator("[name=recipient]").fill("Bar Ltda")
    else:
        page.evaluate("Object.defineProperty(document, 'hidden', {value: true})")
        page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
    expect(page.locator("[data-no-signal]")).to_contain_text("Toque no botão de novo")
    restore()
    page.evaluate("dispatchEvent(new Event('online'))")
    page.wait_for_timeout(3500)
    assert Notice.objects.count() == 0
    save(page, ISSUE)
    page.wait_for_url("**/door/")
    assert Notice.objects.get().recipient == ("Bar Ltda" if how == "typing" else "Bar")


@pytest.mark.full
def test_a_request_that_hangs_is_given_up_and_sent_again(city, page):
    page.add_init_script("const wait = AbortSignal.timeout; AbortSignal.timeout = () => wait.call(AbortSignal, 5000)")
    page.goto(address(measured(city)))
    page.route("**/conclude/", lambda route: None, times=1)
    save(page, SIGN)
    expect(page.locator("[data-no-signal]")).to_contain_text("O sinal está fraco")
    expect(page.locator("[data-waiting]")).to_be_visible(timeout=30_000)
    assert Document.objects.count() == 1


@pytest.mark.full
def test_the_question_of_a_small_business_keeps_what_was_typed_and_a_refusal_shows_in_place(city, page):
    page.goto(signed(city, small=None))
    assert faults(page, "closing-question", 360) == []
    page.locator("[name=recipient]").fill("Bar Ltda")
    page.locator("[name=amount]").fill("700")
    page.get_by_role("button", name="Não", exact=True).click()
    expect(page.locator("#small-business")).to_have_count(0)
    save(page, ISSUE)
    expect(page.locator("#notice [role=alert]")).to_be_focused()
    expect(page.locator("[name=recipient]")).to_have_value("Bar Ltda")
    assert faults(page, "closing-refused", 360) == []
    page.locator("[name=override_reason]").fill("Primeira vez.")
    save(page, ISSUE)
    page.wait_for_url("**/door/")
    assert (Notice.objects.get().amount, len(page.loads)) == (700, 2)


def test_it_does_not_sign_while_the_phone_holds_more_of_the_visit(city, page):
    inspection = measured(city)
    page.goto(address(inspection))
    draft = page.evaluate(
        """async (inspection) => {
          window.visits = await import("/static/js/offline/visits.js");
          const id = await visits.openVisit(new URLSearchParams({ inspection }));
          const entry = (await visits.readVisit(id)).entries.find((each) => each.part === "residual");
          window.louder = { ...entry, values: { ...entry.values, laeq: "50" } };
          await visits.keep(id, louder);
          return id;
        }""",
        inspection.pk,
    )
    expect(page.locator("#sign button")).to_be_disabled()
    expect(page.locator("#unsent a")).to_have_attribute("href", re.compile(f"/visit/#draft={draft}$"))
    expect(page.locator("#verdict")).to_contain_text("58,1")
    assert faults(page, "closing-unsent", 360) == []
    page.evaluate("(id) => visits.confirm(id, louder)", draft)
    expect(page.locator("#verdict")).to_contain_text("57,6")
    save(page, SIGN)
    expect(page.locator("[data-waiting]")).to_be_visible()
