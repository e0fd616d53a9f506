"""One log gives a point's total and residual sound, marked by mouse, by touch and by typing."""

from datetime import datetime

import pytest
from playwright.sync_api import expect

from noiseapp.cli.demo.recordings import synthetic_log
from tests.support.browsing import play, save
from tests.support.city import SOURCE

pytestmark = pytest.mark.one_engine
START = datetime(2026, 2, 6, 23, 0)


#: An inspection with one point, where the night's limit is 50 dB.
PREPARE = """
from noiseapp.base.accounts.models import User
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections import services
from noiseapp.fieldwork.inspections.evidence import points
by, case = User.objects.get(username="inspector"), Case.objects.get(site__name="Oficina Simulada")
visit = services.record(services.start(case, by=by), by=by, method="simplified")
place = dict(setting="public", description="Rua", height=1.3, wall_distance=3, lat=%f, lon=%f)
print(visit.pk, points.add_point(visit, by=by, **place).pk)
"""


@pytest.fixture(scope="module")
def point(demo):
    visit, point = demo.run("shell", "-c", PREPARE % tuple(SOURCE)).stdout.split()[-2:]
    yield int(point)
    discard = (
        "from noiseapp.fieldwork.inspections import models, services as s; i = models.Inspection.objects.get(pk=%d)"
    )
    assert demo.run("shell", "-c", discard % int(visit) + "; s.discard(i, by=i.inspector)").returncode == 0


@pytest.fixture
def analyse(visitor, point):
    """Sends ten minutes with one loud event, and takes them away afterwards."""
    pages = []

    def begin(**options):
        pages.append(page := visitor("inspector", **options))
        page.goto(f"/staff/points/{point}/")
        page.get_by_role("link", name="Enviar um registro para analisar").click()
        log = synthetic_log(START, 600, 48, seed=1, events=[(120, 12, 25)], stops=(300, 9))
        page.get_by_label("Arquivos").set_input_files({"name": "noite.csv", "mimeType": "text/csv", "buffer": log})
        save(page)
        return page

    yield begin
    for page in pages:
        page.get_by_role("link", name="Remover este registro").click()
        save(page, "Remover")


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
    page.get_by_role("link", name="Portão").click()
    page.get_by_role("link", name="Analisar", exact=True).click()
    page.get_by_label("De", exact=True).fill(page.locator("#marks a").first.inner_text()[:8])
    page.get_by_label("Até").fill(page.locator("#marks a").first.inner_text()[-8:])
    expect(page.locator("[data-part=sound]")).to_contain_text("224 Hz")
    expect(page.locator("[aria-busy]")).to_have_count(0)  # or the player is replaced as it starts
    assert play(page.locator("audio")) == 30
    assert page.get_by_role("button", name="Marcar como total").count() == 0
