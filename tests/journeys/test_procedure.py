"""A report is checked, returned, approved, corrected and annulled."""

from datetime import date

import pytest
from playwright.sync_api import expect

from noiseapp.base.accounts.city import save_city
from noiseapp.base.accounts.models import User
from noiseapp.base.jobs import services as jobs
from noiseapp.documents.reports.models import Document
from noiseapp.fieldwork.inspections import approval, guidance
from noiseapp.fieldwork.inspections.models import Inspection
from tests.fieldwork.inspections.test_annulment import visit
from tests.support.accessibility import faults
from tests.support.browsing import save, window
from tests.support.city import run_jobs

pytestmark = [pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]


def follow(page, words):
    page.get_by_role("main").get_by_role("link", name=words).first.click()


def give_reason(page, reason, button):
    page.locator("[name=reason]").fill(reason)
    save(page, button)


def log_in(context, city, login, address):
    cookies = city.client(login).cookies.items()
    context.add_cookies([{"name": name, "value": each.value, "url": address} for name, each in cookies])


def test_the_procedures_pages_are_accessible(live_server, city, browser, monkeypatch):
    monkeypatch.setattr(jobs, "wake", lambda job: None)
    number, inspection = city.document().number, visit(city, small=True)
    approval.submit(inspection, by=city.inspector, **city.read(inspection))
    given = guidance.record(inspection.case.site, visited_on=date.today(), given_by=city.inspector, by=city.inspector)
    pages = f"""
        reviews inspections/{inspection.pk} inspections/{inspection.pk}/return reports/{number}/correct
        reports/{number}/annul sites/{given.site_id}/guidance guidance/{given.pk}/remove"""
    with window(browser, base_url=live_server.url, viewport={"width": 360, "height": 740}) as context:
        log_in(context, city, "supervisor", live_server.url)
        page = context.new_page()
        for address in pages.split():
            assert page.goto(f"/staff/{address}/").ok
            assert faults(page, address.replace("/", "-"), 360) == []


@pytest.mark.full
@pytest.mark.parametrize("width", [360, 1280])
def test_from_the_checklist_to_a_correction(live_server, city, browser, monkeypatch, width):
    monkeypatch.setattr(jobs, "wake", lambda job: None)
    save_city(by=None, review_rule="excesses")
    inspection, found = visit(city, small=True), []
    quiet = city.point(inspection, east=60)
    city.type(quiet, "total", 49, "23:35")
    city.type(quiet, "residual", 44, "21:40")
    options = {"locale": "pt-BR", "viewport": {"width": width, "height": 740}}
    with window(browser, base_url=live_server.url, **options) as context:
        page = context.new_page()

        def enter(login, address):
            log_in(context, city, login, live_server.url)
            page.goto(address)

        def look(name):
            found.extend(faults(page, f"procedure-{name}", width))

        def acknowledge_and(button):
            page.get_by_label("Estou ciente").check()
            save(page, button)
            expect(page.get_by_role("button", name=button)).to_have_count(0)

        enter("inspector", f"/staff/inspections/{inspection.pk}/")
        look("checklist")
        page.locator("#check-guidance").get_by_role("link", name="registrar orientação").click()
        page.get_by_label("Dia da visita").fill("2026-02-10")
        save(page, "Registrar a visita")
        expect(page.locator("#check-guidance")).to_contain_text("Feita em 10/02/2026")
        acknowledge_and("Enviar para revisão")
        expect(page.get_by_role("status")).to_contain_text("Ainda não tem número")
        page.goto(f"/staff/sites/{inspection.case.site_id}/guidance/")
        look("guidance")
        follow(page, "Remover")
        look("remove-guidance")

        enter("supervisor", "/staff/reports/")
        follow(page, "aguardam a sua revisão: 1")
        look("queue")
        follow(page, "Bar")
        look("review")
        follow(page, "Devolver ao fiscal")
        look("return")
        give_reason(page, "Descreva melhor a fonte.", "Devolver")

        enter("inspector", "/staff/reviews/")
        follow(page, "Bar")
        expect(page.get_by_role("main")).to_contain_text("Descreva melhor a fonte.")
        page.goto(f"/staff/inspections/{inspection.pk}/")
        acknowledge_and("Enviar para revisão")
        enter("supervisor", page.url)
        acknowledge_and("Aprovar e emitir")
        page.wait_for_url("**/reports/*/")
        run_jobs()
        page.reload()
        follow(page, "Retificar este relatório")
        look("correct")
        give_reason(page, "O endereço do ponto P1 está errado.", "Abrir a retificação")
        enter("inspector", f"/staff/inspections/{Inspection.objects.latest('pk').pk}/")
        look("correction")
        acknowledge_and("Enviar para revisão")
        enter("supervisor", page.url)
        acknowledge_and("Aprovar e emitir")
        page.wait_for_url("**/reports/*/")
        run_jobs()

        old, new = Document.objects.order_by("pk")
        page.goto(f"/staff/reports/{new.number}/")
        follow(page, "Anular este relatório")
        look("annul")
        give_reason(page, "O som vinha de outro local.", "Anular")
        look("annulled")
        page.goto(f"/track/{city.token}/")
        look("timeline")
        page.goto(f"/check/{old.public_copy.code}/")
        expect(page.locator("h1")).to_have_text("Este documento foi substituído")
        look("superseded")
        follow(page, f"Abrir o {new.number}")
        expect(page.locator("h1")).to_have_text("Este documento foi anulado")
    assert found == []


@pytest.mark.full
@pytest.mark.parametrize("width", [360, 1280])
def test_a_visit_is_handed_over(live_server, city, browser, width):
    visit(city, total=44, residual=62)
    found = []
    options = {"locale": "pt-BR", "viewport": {"width": width, "height": 740}}
    with window(browser, base_url=live_server.url, **options) as context:
        page = context.new_page()

        def look(name):
            found.extend(faults(page, f"mending-{name}", width))

        User.objects.create(username="heir", name="Fiscal Fictícia", roles=["inspector"], registration="7")
        User.objects.filter(pk=city.inspector.pk).update(is_active=False)
        log_in(context, city, "supervisor", live_server.url)
        page.goto("/staff/reports/")
        follow(page, "ex-fiscais: 1")
        look("left")
        follow(page, "Bar")
        look("stranded")
        follow(page, "Transferir")
        page.get_by_label("Fiscal").select_option(label="Fiscal Fictícia")
        look("hand-over")
        save(page, "Transferir")
        expect(page.get_by_role("main")).to_contain_text("Vistoria iniciada por")
    assert found == []
