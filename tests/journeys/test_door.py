"""A notice is served at the door on a phone, with and without a signal, and handed over."""

import io
import os
import subprocess
from pathlib import Path

import pytest
import zxingcpp
from django.urls import reverse
from django.utils import timezone
from PIL import Image
from playwright.sync_api import expect

from noiseapp.enforcement.notices import services
from noiseapp.enforcement.notices.models import Proof
from tests.support import door, notices, pdfs
from tests.support.accessibility import faults
from tests.support.browsing import window
from tests.support.notices import fresh

pytestmark = [pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]
SHARE_SHEET = """
navigator.canShare = () => true;
navigator.share = async ({ files = [], ...rest }) => {
  window.shared = { ...rest, files: await Promise.all(files.map(async (f) => [f.name, (await f.text()).slice(0, 4)])) };
};"""


@pytest.fixture
def notice(live_server, city):
    return notices.notice(city, served=False)


@pytest.fixture
def phone(live_server, city, browser, notice):
    """Opens the door's screen in a new tab of one phone."""
    options, errors = {"locale": "pt-BR", "viewport": {"width": 360, "height": 740}, "has_touch": True}, []
    with window(browser, base_url=live_server.url, **options) as context:
        cookies = city.client().cookies
        context.add_cookies([{"name": n, "value": c.value, "url": live_server.url} for n, c in cookies.items()])

        def open_tab(script=""):
            page = context.new_page()
            page.on("pageerror", lambda error: errors.append(error))
            page.on("console", lambda line: "Content Security Policy" in line.text and errors.append(line.text))
            page.add_init_script(script)
            page.goto(reverse("staff:notice", args=[notice.pk]))
            page.locator("main a[href$='/door/']").click()
            page.wait_for_url("**/door/")
            return page

        yield open_tab
    assert errors == []


def scanned(picture):
    return [each.text for each in zxingcpp.read_barcodes(picture)]


def link(notice):
    return f"http://testserver/defesa/{notice.code}/"


def enter(page, values):
    page.locator(f"[name=how][value={values['how']}]").check()
    for name, value in values.items():
        if name == "signature":
            page.locator("[name=signature]").evaluate("(field, value) => field.value = value", value)
        elif name not in ("how", "at", "notice"):
            page.fill(f"[name={name}]", value)


def swipe(page):
    """A quick stroke of a finger, which must neither scroll the page nor swallow the next tap."""
    page.locator(".pad").scroll_into_view_if_needed()
    box, screen = page.locator(".pad").bounding_box(), page.context.new_cdp_session(page)
    for step in range(20):
        point = {"x": box["x"] + 20 + 12 * step, "y": box["y"] + 150 - 6 * step}
        screen.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": [point]})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    assert page.locator(".pad").bounding_box() == box


def test_the_recipient_signs_and_scans_the_code(phone, city, notice):
    page = phone()
    page.emulate_media(color_scheme="dark")
    assert [each.get_attribute("href") for each in page.locator("a:visible").all()] == ["#main", "#main"]
    deadline = page.locator(".headline strong").inner_text()
    door.draw(page, [(0.5, 0.5)])
    page.get_by_role("button", name="Confirmar o recebimento").click()
    expect(page.get_by_label("Nome completo")).to_be_focused()
    expect(page.locator("#field-signature")).to_contain_text("Um ponto não basta")
    page.get_by_role("button", name="Apagar e assinar de novo").click()
    page.get_by_label("Nome completo").fill("Joana Prado")
    door.draw(page, [(0.1, 0.5), (0.5, 0.2), (1.05, 0.5)])
    page.go_back()  # a swipe from the edge
    assert faults(page, "door-signing", 360) == []
    page.get_by_role("button", name="Confirmar o recebimento").dblclick()
    expect(page.locator("[data-sent]")).to_be_visible()
    assert scanned(Image.open(io.BytesIO(page.screenshot(full_page=True)))) == [link(notice)]
    assert faults(page, "door-served", 360) == []

    (stroke,) = Proof.objects.get().facts["strokes"]
    assert (stroke[0], stroke[-1]) == (pytest.approx([60, 180], abs=5), pytest.approx([600, 180], abs=5))
    assert deadline == f"{fresh(notice).defence_due:%d/%m/%Y}"
    page.reload()
    expect(page.locator("#service")).to_have_count(0)
    door.next_stop(page)
    page.wait_for_url("**/tonight/")
    page.goto(reverse("staff:notice", args=[notice.pk]))
    assert faults(page, "door-proof", 360) == []

    services.undo_service(notice, "Wrong door.", by=city.inspector)
    door.sign_at_the_door(phone(), "Joel Prado")  # the phone's memory of the first does not pass for a service
    assert Proof.objects.count() == 2


def test_with_no_signal_every_slip_is_caught_and_the_refusal_arrives_later(phone, notice):
    page, other = phone(), phone()
    page.context.set_offline(True)
    for changes, field, _ in door.SLIPS:
        enter(page, door.values(notice, **changes))
        page.locator("#service .actions button").click()
        assert [each.get_attribute("id") for each in page.locator(".wrong").all()] == [f"field-{field}"], changes
    assert faults(page, "door-refusal", 360) == []
    enter(page, door.REFUSAL)
    page.get_by_role("button", name="Registrar a recusa").click()
    for tab in (page, other):
        expect(tab.locator("[data-kept]")).to_be_visible()
        expect(tab.locator("[name=witness_1]")).to_have_value("")
    left_at = f"{timezone.localtime():%Y-%m-%dT%H:%M:%S}"
    slip = pdfs.text(page.pdf(width="80mm", height="297mm"))
    assert ("Recusa" in slip, "Quaresma" in slip, Proof.objects.count()) == (True, False, 0)

    page.wait_for_timeout(1100)
    page.context.set_offline(False)
    expect(page.locator("[data-sent]")).to_be_visible(timeout=40_000)
    facts = Proof.objects.get().facts
    assert ([each["name"] for each in facts["witnesses"]], facts["at"] <= left_at) == (
        ["Teodoro Quaresma", "Ubirajara Nunes"],
        True,
    )


@pytest.mark.full
def test_an_old_tab_records_nothing_and_a_keyboard_is_enough(phone, city, notice):
    page = phone()
    services.serve(notice, how="post", on=timezone.localdate(), proof="BR123", by=city.inspector)
    page.get_by_label("Nome completo").fill("Joana Prado")
    for key in ("Tab", "Tab", "Tab", "Space", "Enter"):
        page.keyboard.press(key)
    expect(page.locator("[data-problem]")).to_contain_text("já")
    assert (fresh(notice).served_how, Proof.objects.count()) == ("post", 0)
    services.undo_service(notice, "Another notice.", by=city.inspector)
    page.get_by_role("button", name="Confirmar o recebimento").press("Enter")
    expect(page.locator("[data-sent]")).to_be_visible()
    assert Proof.objects.get().facts["strokes"] == []


@pytest.mark.full
def test_a_service_that_is_refused_later_comes_back_with_its_signature(phone, city, notice):
    page = phone()
    page.context.set_offline(True)
    page.get_by_label("Nome completo").fill("Joana Prado")
    swipe(page)
    page.get_by_role("button", name="Confirmar o recebimento").tap()
    expect(page.locator("[data-kept]")).to_be_visible()
    services.serve(notice, how="post", on=timezone.localdate(), proof="BR123", by=city.inspector)
    page.context.set_offline(False)
    expect(page.locator("[data-problem]")).to_be_visible(timeout=40_000)
    services.undo_service(notice, "Another notice.", by=city.inspector)
    page.reload()
    expect(page.get_by_label("Nome completo")).to_have_value("Joana Prado")
    page.get_by_role("button", name="Confirmar o recebimento").click()
    expect(page.locator("[data-sent]")).to_be_visible()
    assert len(Proof.objects.get().facts["strokes"][0]) > 10


@pytest.mark.full
def test_a_refusal_that_comes_back_keeps_its_witnesses_out_of_sight(phone, city, notice):
    page = phone()
    page.context.set_offline(True)
    enter(page, door.REFUSAL)
    page.get_by_role("button", name="Registrar a recusa").click()
    expect(page.locator("[data-kept]")).to_be_visible()
    services.serve(notice, how="post", on=timezone.localdate(), proof="BR123", by=city.inspector)
    page.context.set_offline(False)
    expect(page.locator("[data-problem]")).to_be_visible(timeout=40_000)
    expect(page.locator("[name=witness_1]")).to_be_hidden()
    expect(page.locator("[name=witness_1]")).to_have_value("Teodoro Quaresma")
    page.reload()
    page.get_by_role("button", name="Excluir, com a assinatura").click()
    expect(page.locator("#refused")).to_be_hidden()


def test_the_slips_scan_at_203_dpi_and_the_share_sheet_gets_the_pdf(phone, city, notice):
    door.serve(city, notice)
    page = phone(SHARE_SHEET)
    page.emulate_media(color_scheme="dark")
    for paper, printed in ((58, 48), (80, 72)):
        pdf = page.pdf(width=f"{paper}mm", height="297mm", print_background=True)
        words = pdfs.text(pdf)
        essentials = (notice.number, "1.000,00", "Bar Ltda", "Lei 100/2020", f"{fresh(notice).defence_due:%d/%m/%Y}")
        assert [each for each in essentials if each not in words] == []
        assert notice.code in words.replace(" ", "")
        dots = subprocess.run(["pdftoppm", "-mono", "-r", "203", "-"], input=pdf, capture_output=True, check=True)
        picture = Image.open(io.BytesIO(dots.stdout)).convert("L")
        if folder := os.environ.get("SCREENSHOTS"):
            picture.save(Path(folder, f"door-slip-{paper}.png"))
        assert scanned(picture) == [link(notice)]
        left, _, right, _ = picture.point(lambda shade: 255 - shade).getbbox()
        assert right - left <= printed * 8 + 2

    page.get_by_role("button", name="Enviar por aplicativo").click()
    page.wait_for_function("() => window.shared")
    assert page.evaluate("shared.files") == [[f"{notice.number}.pdf", "%PDF"]]
    assert link(notice) in page.evaluate("shared.text")
    expect(phone("delete Navigator.prototype.share").get_by_label("Sua página", exact=True)).to_have_value(link(notice))
