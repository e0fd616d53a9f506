"""One log gives a point's total and residual sound, marked by mouse, by touch and by typing."""

from contextlib import ExitStack
from datetime import datetime

import pytest
from playwright.sync_api import expect

from noiseapp.cli.demo.recordings import synthetic_log
from noiseapp.fieldwork.inspections import measuring_screen
from tests.support.accessibility import faults
from tests.support.browsing import play, save, window

pytestmark = pytest.mark.one_engine
START = datetime(2026, 3, 2, 23, 0)


@pytest.fixture
def analyse(queries_beside_browser, live_server, city, browser):
    """Opens ten minutes with one loud event, at a point where the night's limit is 50 dB."""
    windows, errors = ExitStack(), []

    def begin(width=360, **options):
        point = city.point(city.visit())
        city.upload(point, "", synthetic_log(START, 600, 48, seed=1, events=[(120, 12, 25)], stops=(300, 9)))
        options |= {"locale": "pt-BR", "viewport": {"width": width, "height": 740}, "service_workers": "block"}
        context = windows.enter_context(window(browser, base_url=live_server.url, **options))
        cookies = city.client().cookies.items()
        context.add_cookies([{"name": name, "value": each.value, "url": live_server.url} for name, each in cookies])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.goto(f"/staff/tracks/{point.tracks.get().pk}/")
        expect(page.locator(".back a")).to_have_attribute("href", measuring_screen.of_point(point))
        return page

    with windows:
        yield begin
    assert errors == []


def spot(page, share, part=".plot"):
    page.locator(part).scroll_into_view_if_needed()
    box = page.locator(part).bounding_box()
    return {"x": box["x"] + share * box["width"], "y": box["y"] + box["height"] / 2}


def drag(page, first, last, part=".plot"):
    page.mouse.move(**spot(page, first, part))
    page.mouse.down()
    page.mouse.move(**spot(page, last, part), steps=4)
    page.mouse.up()
    expect(page.locator("[aria-busy]")).to_have_count(0)


def touch(page, *fingers):
    """Each finger goes from one share of the chart's width to another."""
    device = page.context.new_cdp_session(page)
    for step in range(6):
        points = [spot(page, a + (b - a) * step / 5) | {"id": n} for n, (a, b) in enumerate(fingers)]
        device.send("Input.dispatchTouchEvent", {"type": "touchMove" if step else "touchStart", "touchPoints": points})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def leave_out_the_event(page):
    expect(page.locator("#verdict h2")).to_contain_text("Inconclusivo")
    page.locator("#hints a").click()
    page.get_by_text("É um som intrusivo").click()
    page.get_by_label("O que foi?").select_option("vehicle")
    save(page, "Excluir da medição")
    expect(page.locator("#marks .intrusive")).to_contain_text("Passagem de veículo")
    expect(page.locator("#marks .total")).to_contain_text("Som total · 47,5 dB")
    expect(page.locator("#verdict h2")).to_contain_text("Dentro do limite")


def test_by_mouse(analyse):
    page = analyse(width=1280)
    drag(page, 0.01, 0.4)
    drag(page, 0.4, 0.5)  # by its edge
    expect(page.get_by_label("De", exact=True)).to_have_value("23:00:06")
    expect(page.locator(".readout")).to_contain_text("4 min 54 s")
    save(page, "Marcar como total")
    expect(page.locator("#marks .total")).to_contain_text("Som total · 5")
    leave_out_the_event(page)
    drag(page, 0.2, 0.99, ".strip")
    expect(page.locator(".explorer")).to_have_attribute("data-right", "600")
    page.get_by_role("link", name="Tudo").click()
    expect(page.locator(".explorer")).to_have_attribute("data-left", "0")


def test_by_touch(analyse):
    page = analyse(has_touch=True, is_mobile=True)
    touch(page, (0.9, 0.6))
    expect(page.locator(".readout")).to_contain_text("3 min")
    touch(page, (0.4, 0.3), (0.6, 0.7))
    expect(page.locator(".explorer")).to_have_attribute("data-left", "150")
    expect(page.get_by_label("Até")).to_have_value("23:09:00")
    page.get_by_role("button", name="Marcar como residual").tap()
    expect(page.locator("#marks .residual")).to_contain_text("23:06:00 – 23:09:00")


def test_marks_keep_the_zoom_and_the_place_on_the_page_even_through_a_lost_signal(analyse):
    page = analyse()
    page.evaluate("window.sameLoad = true")
    page.get_by_role("link", name="Aproximar").click()
    expect(page.locator(".explorer")).to_have_attribute("data-left", "150")

    def press(words, form, marks):
        button = page.get_by_role("button", name=words).first
        button.scroll_into_view_if_needed()
        top = page.locator(form).bounding_box()["y"]
        button.click()
        expect(page.locator("#marks .mark")).to_have_count(marks)
        assert page.locator(form).bounding_box()["y"] == pytest.approx(top, abs=1)
        expect(page.locator(".explorer")).to_have_attribute("data-left", "150")

    drag(page, 0.1, 0.4)
    page.evaluate("scrollTo(0, 250)")
    press("Marcar como total", "#analysis", 1)
    expect(page.get_by_role("button", name="Marcar como total")).to_be_focused()
    drag(page, 0.2, 0.25)
    page.get_by_text("É um som intrusivo").click()
    page.get_by_label("O que foi?").select_option("vehicle")
    press("Excluir da medição", "#analysis", 2)
    press("Remover", "#marks", 1)

    drag(page, 0.6, 0.9)
    page.context.set_offline(True)
    save(page, "Marcar como residual")
    expect(page.locator("[data-no-signal]")).to_contain_text("Sem sinal")
    page.context.set_offline(False)
    expect(page.locator("#marks .residual")).to_contain_text("23:05:30 – 23:07:00")
    assert (faults(page, "analysis-marked", 360), page.evaluate("window.sameLoad")) == ([], True)


def test_by_typing_with_no_javascript(analyse):
    page = analyse(java_script_enabled=False)
    page.get_by_label("De", exact=True).fill("230000")
    page.get_by_label("Até").fill("23:05")
    page.get_by_label("Até").press("Enter")
    expect(page.locator(".readout")).to_contain_text("5 min")
    page.get_by_role("link", name="Aproximar").click()
    save(page, "Marcar como total")
    leave_out_the_event(page)


def test_the_demos_audio_plays_and_shows_its_tone(visitor):
    page = visitor("supervisor")
    page.goto("/staff/inspections/7/")
    page.locator("#points").get_by_role("link", name="Portão").click()
    page.get_by_role("link", name="Analisar", exact=True).click()
    page.get_by_label("De", exact=True).fill(page.locator("#marks a").first.inner_text()[:8])
    page.get_by_label("Até").fill(page.locator("#marks a").first.inner_text()[-8:])
    expect(page.locator("[data-part=sound]")).to_contain_text("224 Hz")
    expect(page.locator("[aria-busy]")).to_have_count(0)  # or the player is replaced as it starts
    assert play(page.locator("audio")) == 30
    assert page.get_by_role("button", name="Marcar como total").count() == 0
