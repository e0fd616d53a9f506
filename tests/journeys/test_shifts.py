"""An inspector's night on a phone, in the dark theme."""

from datetime import date, time

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from noiseapp.cases import services as cases
from noiseapp.cases.models import Case
from noiseapp.fieldwork.inspections.models import Inspection
from noiseapp.fieldwork.shifts.models import QuietVisit
from noiseapp.fieldwork.shifts.services import nothing_heard
from noiseapp.registers.sites.models import Site
from tests.staff.test_access import addresses  # noqa: F401
from tests.support import laws, notices
from tests.support.accessibility import faults
from tests.support.browsing import geolocation, save, window
from tests.support.city import SOURCE, at

DARK, LIGHT = "rgb(13, 19, 24)", "rgb(243, 245, 247)"
#: Downloads for which the fixture has no file.
NOTHING_TO_OPEN = {"countersigned_original", "countersigned_public", "listen", "notice_pdf", "reading_file"}
pytestmark = [pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]


@pytest.fixture(params=[(360, "dark"), pytest.param((1280, "light"), marks=pytest.mark.full)], ids=str)
def page(request, live_server, city, browser):
    (width, scheme), found = request.param, []
    options = {"locale": "pt-BR", "viewport": {"width": width, "height": 740}, "color_scheme": scheme}
    with window(browser, base_url=live_server.url, permissions=["geolocation"], **options) as context:
        context.set_geolocation(geolocation(SOURCE))
        context.add_cookies(
            [{"name": n, "value": c.value, "url": live_server.url} for n, c in city.client().cookies.items()]
        )
        page = context.new_page()
        page.on("pageerror", lambda error: found.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and found.append(line.text))
        page.look = lambda name: found.extend(faults(page, f"night-{name}", width))
        yield page
    assert found == []


def follow(page, words):
    page.get_by_role("link", name=words).first.click()


def assigned(city, name, east=0, **answers):
    case = city.complain(
        place_name=name, **{"times": ["morning"]} | SOURCE.moved(east, 0)._asdict() | answers
    ).filing.case
    cases.assign(case, city.inspector, by=city.supervisor)
    return case


def card(page, case):
    return page.locator(f'[data-case="{case.pk}"]')


def lose_the_signal(page):
    """Ends on the round, as the phone draws it."""
    page.goto("/staff/tonight/")
    expect(page.locator("[data-offline-status]")).to_contain_text("sem sinal", timeout=30_000)
    page.context.set_offline(True)
    page.goto("/visit/")
    expect(page.get_by_text("Sem sinal. Continue")).to_be_visible()


def test_the_first_stop_is_on_the_first_screen_whatever_else_waits(city, page):
    case = assigned(city, "Bar")
    notices.notice(city, city.document(case=case), kind="closure")
    notices.issue(city, notices.after_hours(case), instructions="Keep the doors shut after 22:00.")
    laws.permit(case.site, "margin_db", 5, valid_until=date(2026, 3, 9), starts=time(9))
    Site.objects.filter(pk=case.site_id).update(name="Bar e Petiscaria do Zé", small_business=True)
    Inspection.objects.filter(pk=city.visit().pk).update(reopened_at=timezone.now())
    cases.requeue(Case.objects.get(pk=case.pk))
    Case.objects.filter(pk=case.pk).update(priority=1, assignee=city.inspector)
    nothing_heard(assigned(city, "Oficina", 300), by=city.inspector, at=timezone.now())
    page.goto("/staff/tonight/")
    save(page, "Desfazer")
    for words in ("Demonstração", "foi retirado", "Instrumentos", "Pendências"):
        expect(page.get_by_text(words).first).to_be_in_viewport()
    first = page.locator("#stop-1")
    expect(first.locator("summary .badge")).to_have_count(5)
    expect(first.locator(".button")).to_have_text(["Medir", "Repetir a última vistoria", "Como chegar", "Nada ouvido"])
    box = first.bounding_box()
    assert page.evaluate("scrollY") == 0
    assert box["y"] + box["height"] <= 740
    page.look("crowded")
    expect(page.get_by_text("Keep the doors shut")).to_be_visible()
    expect(page.get_by_text("Relatórios para você corrigir")).to_be_visible()
    page.evaluate("document.documentElement.style.fontSize = '200%'")
    page.look("crowded-large")


def test_nothing_heard_with_no_signal_is_the_same_two_taps(city, page):
    first, second = assigned(city, "Casa da Maria"), assigned(city, "Oficina", 300)
    lose_the_signal(page)
    expect(page.locator(".stops > li")).to_have_count(2)
    assert "Maria" not in page.content()
    for case in (first, second):
        card(page, case).get_by_role("link", name="Nada ouvido").click()
        save(page, "Registrar e tentar")
        expect(page.locator("[data-outcome]")).to_contain_text("Está guardado neste celular")
        expect(page.locator("#own > li").last).to_have_attribute("data-case", str(case.pk))
    page.look("no-signal")
    page.locator("[data-outcome]").get_by_role("button", name="Desfazer").click()
    expect(page.locator("[data-outcome]")).to_contain_text("foi retirado")
    expect(card(page, first)).to_contain_text("Aguardando sinal")

    page.context.set_offline(False)
    expect(card(page, first)).to_contain_text("Enviado · O caso continua aberto.")
    expect(card(page, second).locator("[data-record]")).to_have_count(0)
    assert [each.case for each in QuietVisit.objects.filter(undone_at=None)] == [first]
    assert set(Case.objects.values_list("status", flat=True)) == {"waiting"}
    follow(page, "O sinal voltou")
    page.wait_for_url("**/staff/tonight/")
    page.goto("/visit/")
    page.wait_for_url("**/staff/tonight/")


@pytest.mark.full
def test_a_refused_record_stays_on_its_stop_until_it_is_mended(city, page):
    case = assigned(city, "Bar", times=["night"])
    page.goto(f"/staff/cases/{case.pk}/")
    follow(page, "Nada ouvido")
    expect(page.get_by_text("horário habitual")).to_be_visible()
    page.get_by_text("A visita foi mais cedo").click()
    for typed, words in (("2026-03-09T23:00", "no futuro"), ("2026-03-01T23:00", "abertura do caso")):
        page.get_by_label("Quando você esteve").fill(typed)
        save(page, "Registrar e tentar")
        expect(page.get_by_role("alert")).to_contain_text(words)
    page.look("nothing-heard-refused")
    page.goto("/staff/tonight/")
    expect(card(page, case)).to_contain_text("Não enviado")
    page.look("refused")
    card(page, case).locator("[data-record] a").click()
    expect(page.get_by_label("Quando você esteve")).to_have_value("2026-03-01T23:00")
    page.get_by_label("Quando você esteve").fill("2026-03-03T09:55")
    expect(page.get_by_role("button", name="Registrar e tentar")).to_be_enabled()
    page.keyboard.press("Enter")
    expect(page.locator("[data-outcome]")).to_contain_text("O caso continua aberto.")
    expect(page.locator("[data-record]")).to_have_count(0)
    assert QuietVisit.objects.values_list("at", "lat", "closed_at").get() == (at("2026-03-03T09:55"), None, None)


@pytest.mark.full
def test_a_visit_with_no_signal_shows_on_its_stop_and_then_gives_way(city, page):
    first, second = assigned(city, "Bar"), assigned(city, "Oficina", 300)
    lose_the_signal(page)
    confirm = """async ([id, part]) => {
      const visits = await import("/static/js/offline/visits.js");
      await visits.confirm(await visits.openVisit(new URLSearchParams({ case: id })), { key: part, part, values: {} });
    }"""
    page.evaluate(confirm, [second.pk, "weather"])
    expect(page.locator("#own > li").first.locator("[data-measure]")).to_have_text("Continuar")
    expect(page.locator("#own > li").first).to_have_attribute("data-case", str(second.pk))
    page.evaluate(confirm, [second.pk, "check"])
    expect(page.locator("#measured li")).to_contain_text("Medido: Aguardando sinal")
    expect(page.locator("#own > li")).to_have_attribute("data-case", str(first.pk))
    page.look("measured-with-no-signal")


def test_the_round_and_nothing_heard_in_two_taps(city, page):
    assigned(city, "Bar Longe", 900)
    near = assigned(city, "Bar Perto", 100)
    free = city.complain(place_name="Oficina", times=["morning"], **SOURCE.moved(-400, -200)._asdict()).filing.case
    city.document(case=assigned(city, "Medido"))
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    page.goto("/staff/")
    expect(page.locator(".map .stop-number")).to_have_count(3)
    save(page, "Mais perto de mim")
    expect(page.locator("#stop-1")).to_contain_text("A 100 m de você")
    page.look("tonight")

    card(page, free).get_by_role("link", name="Nada ouvido").dblclick(delay=50)
    expect(page.get_by_text("Posição encontrada")).to_be_visible()
    expect(page.get_by_role("button", name="Registrar e encerrar")).to_be_hidden()
    page.get_by_role("button", name="Registrar e tentar").dblclick()
    expect(page.locator("[data-outcome]")).to_contain_text("Nada ouvido em Oficina. O caso continua aberto.")
    assert QuietVisit.objects.values_list("position_error", "closed_at").get() == (5, None)

    card(page, near).get_by_role("link", name="Nada ouvido").click()
    page.get_by_text("Prefiro encerrar o caso").click()
    page.look("nothing-heard")
    page.get_by_role("button", name="Registrar e encerrar").dblclick()
    expect(page.locator("[data-outcome]")).to_contain_text("O caso está encerrado.")
    expect(card(page, near)).to_have_count(0)
    assert [each for each in asked if f"{SOURCE.lat:.3f}"[:-1] in each] == []
    page.locator("[data-outcome]").get_by_role("button", name="Desfazer").click()
    follow(page, "Bar Perto")
    page.look("case")

    body, was_dark = page.locator("body"), page.evaluate("matchMedia('(prefers-color-scheme: dark)').matches")
    expect(body).to_have_css("background-color", DARK if was_dark else LIGHT)
    save(page, "Tema escuro")
    page.reload()
    expect(body).to_have_css("background-color", LIGHT if was_dark else DARK)


def test_a_pack_that_arrives_after_a_logout_is_not_kept(page):
    page.goto("/")
    kept = page.evaluate("""async () => {
      const store = await import("/static/js/offline/store.js");
      const { refreshPack } = await import("/static/js/offline/fetching.js");
      await refreshPack();
      const before = await store.readPack();
      const fetched = fetch;
      window.fetch = (...request) => fetched(...request).then((reply) => store.wipe().then(() => reply));
      await refreshPack();
      return [before, await store.readPack()].map(Boolean);
    }""")
    assert kept == [True, False]


@pytest.mark.full
@pytest.mark.parametrize("page", [(360, "dark")], indirect=True)
def test_every_page_has_contrast_in_the_dark(city, addresses, page):  # noqa: F811
    city.inspector.roles = ["inspector", "supervisor", "administrator"]
    city.inspector.save()
    client, every = city.client(), addresses | {"complain": "/", "track": f"/track/{city.token}/"}
    replies = {name: client.get(address) for name, address in every.items()}
    # A redirect leads to another of these pages, and 405 is a button's address.
    assert {name for name, reply in replies.items() if reply.status_code not in (200, 302, 405)} == NOTHING_TO_OPEN
    pages = [name for name, reply in replies.items() if reply.status_code == 200 and "html" in reply["Content-Type"]]
    assert len(pages) > 190
    for name in pages:
        assert page.goto(every[name]).status == 200, name
        assert page.url.endswith(every[name]), name
        expect(page.locator("body")).to_have_css("background-color", DARK)
        page.look(f"dark-{name}")
