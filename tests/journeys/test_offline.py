"""An inspector on the measuring screen, through lost signals, reloads, updates and logouts."""

import time

import pytest
from django.contrib.sessions.models import Session
from django.urls import reverse
from django.utils import timezone
from playwright.sync_api import expect

from noiseapp.base.accounts import services as accounts
from noiseapp.cases import services as cases
from noiseapp.fieldwork.inspections.models import Inspection, Point, Reading
from noiseapp.fieldwork.offline.models import Receipt
from tests.fieldwork.offline.phone import position
from tests.journeys import night as nights
from tests.journeys.night import PLAIN_HOST, confirmed
from tests.staff.test_crest_and_key import picture
from tests.support import stop
from tests.support.city import SOURCE, at, log, run_jobs
from tests.support.processes import wait_for

pytestmark = pytest.mark.one_engine
night = nights.night


def measure(page):
    page.locator("[data-measure]").first.click()


def up_to_the_total(page, **point):
    measure(page)
    stop.kit(page, adjusted_at="2026-03-02T23:00")
    stop.source(page)
    stop.point(page, **point or {"position": SOURCE.moved(20, 0)})
    return stop.card(page, "total")


def attach(card, field, name, data):
    card.locator(f"[name={field}]").set_input_files({"name": name, "mimeType": "image/jpeg", "buffer": data})
    expect(card).to_contain_text(f"✓ {name}")


def is_kept(night, words):
    wait_for(lambda: words in night.stored(), 15)


def is_sync(page, state):
    expect(page.locator(f".sync.{state}")).to_be_visible()


@pytest.mark.full
def test_a_visit_made_with_no_signal_across_midnight_arrives_once_after_the_session_has_ended(night):
    confirmed(night.city, "Bar Azul")
    with night.phone(lasting=True) as page:
        night.set_out()
        assert page.context.new_cdp_session(page).send("Page.getInstallabilityErrors")["installabilityErrors"] == []
        night.network.off()
        night.wait_until("23:59")
        page.goto("/staff/")
        night.sees("Sem sinal")
        night.look("round")
        card = up_to_the_total(page)
        expect(card).to_contain_text("50 dB")
        attach(card, "photo", "visor.jpg", picture("green", "JPEG"))
        stop.enter(card, started_at="2026-03-02T23:58", minutes="5")
        card.locator("[name=laeq]").press_sequentially("58,3")
        is_kept(night, "58,3")
        night.look("reading")

    night.wait_until("2026-03-03T00:30")
    with night.phone(lasting=True) as page:
        page.goto("/staff/tonight/")
        measure(page)
        stop.confirm(stop.card(page, "total"))
        stop.card(page, "residual").locator("[name=residual-file]").click()
        card = stop.card(page, "residual-file")
        attach(card, "uploads", "residual.csv", log("2026-03-03T00:10", [45] * 120))
        stop.confirm(card)
        stop.final_check(page, checked_at="2026-03-03T00:30")
        night.sees("está neste celular")
        expect(page.locator("main .verdict")).to_have_count(0)
        night.look("waiting")
        address = page.url

    night.wait_until("2026-03-20T09:00")
    assert not Session.objects.filter(expire_date__gt=timezone.now()).exists()
    night.network.on()
    night.network.lose_a_reply()
    with night.phone(lasting=True) as page:
        page.goto(address)
        wait_for(lambda: night.network.signal == "off")
        night.signal_returns()
        wait_for(lambda: Inspection.objects.exclude(checked_at=None).exists(), 30)
        run_jobs()
        is_sync(page, "login")
        night.look("login")
        page.locator("main a[href*=login]").click()
        night.give_password()
        expect(page).to_have_url(address)
        page.locator("[data-verdict]").click()
        expect(page.locator(".verdict.exceeds").first).to_be_visible()
    inspection = Inspection.objects.get()
    total, residual = inspection.points.get().readings.all()
    assert (total.laeq, total.started_at, bool(total.photo)) == (58.3, at("23:58"), True)
    assert (residual.started_at, inspection.checked_at) == (at("2026-03-03T00:10"), at("2026-03-03T00:30"))
    assert (Receipt.objects.count(), inspection.is_open, inspection.points.get().position_error) == (1, True, 5)


@pytest.mark.full
def test_a_visit_begun_with_a_signal_goes_on_through_a_reload_back_a_second_tab_and_an_update(night, monkeypatch):
    confirmed(night.city, "Bar Azul")
    with night.phone() as page:
        night.set_out()
        card = up_to_the_total(page, description="Em frente ao bar")
        wait_for(lambda: night.call("store.readDrafts")[0]["entries"] == [])
        night.network.off()
        stop.enter(card, started_at="2026-03-02T23:10", minutes="5", laeq="58,3")
        is_kept(night, "58,3")

        def still_has_it_all(page):
            expect(stop.card(page, "total").locator("[name=laeq]")).to_have_value("58,3")
            expect(stop.row(page, "ground")).to_contain_text("Em frente ao bar")

        page.reload()
        still_has_it_all(page)
        page.go_back()
        expect(page.locator("[data-measure]")).to_have_text("Continuar")
        measure(page)
        still_has_it_all(page)
        page.goto("/staff/cases/")
        night.sees("Sem sinal")
        page.goto(f"/staff/inspections/{Inspection.objects.get().pk}/")
        still_has_it_all(page)

        night.update_the_app(monkeypatch)
        night.network.off()
        still_has_it_all(page)
        other = night.tab()
        other.goto(page.url)
        still_has_it_all(other)
        assert len(other.evaluate("caches.keys()")) == 1
        stop.confirm(stop.card(other, "total"))
        page.bring_to_front()
        stop.confirm(stop.card(page, "total"))
        night.signal_returns()
        is_sync(page, "saved")

        other.goto("/staff/cases/")
        other.get_by_role("button", name="Sair").click()
        night.sees("Entre para continuar")
        assert "Em frente" not in page.content() + night.stored()
        night.look("logged-out")
    assert (Point.objects.count(), Reading.objects.get().laeq) == (1, 58.3)


@pytest.mark.full
def test_a_signal_too_weak_to_answer_holds_up_no_screen(night):
    case = confirmed(night.city, "Bar Azul")
    with night.phone() as page:
        night.set_out()
        night.wait_until("23:45")  # the pack is stale
        night.network.weak()
        began = time.monotonic()
        measure(page)
        stop.kit(page)
        page.reload()
        stop.source(page)
        page.goto(f"/visit/#quiet={case.pk}")
        page.locator(".quiet-visit > button").click()
        night.sees("Bar Azul")
        expect(page.locator("[data-record]")).to_have_count(2)
        assert time.monotonic() - began < 30  # any one request waits that long
        night.signal_returns()
        wait_for(case.quiet_visits.exists)
    assert Inspection.objects.get().source_description


@pytest.mark.full
def test_the_result_appears_once_the_meters_file_is_read(night):
    visit = night.city.visit(checked_at=None, read_after=None)
    night.city.point(visit, residual=45)
    with night.phone() as page:
        night.set_out(1)
        page.goto(f"/visit/#inspection={visit.pk}")
        stop.card(page, "total").locator("[name=total-file]").click()
        card = stop.card(page, "total-file")
        attach(card, "uploads", "total.csv", log("23:00", [68] * 120))
        stop.confirm(card)
        wait_for(lambda: "total.csv" in page.locator(".point-end").inner_text() or Reading.objects.count() == 2)
        run_jobs()
        expect(stop.row(page, "total-marked")).to_contain_text("68,0 dB")


@pytest.mark.full
def test_a_room_with_spectra_and_a_photo_is_sent_after_its_case_was_given_to_another(night):
    case = confirmed(night.city, "Bar Roxo")
    with night.phone() as page:
        night.set_out()
        night.network.off()
        measure(page)
        stop.kit(page, adjusted_at="2026-03-02T22:50")
        stop.source(page)
        stop.card(page, "ground").locator(".kinds [name=room]").click()
        room = {"transmission": "structure", "furnished": "True", "equipment_reason": "É música.", "area_m2": "20"}
        room |= {"positions": "Junto à cama.", "positions_kept": "True"}
        stop.confirm(stop.card(page, "room"), description="<b>Quarto</b>", **room)
        for minute in ("00", "15"):
            stop.confirm(
                stop.card(page, "total"), started_at=f"2026-03-02T23:{minute}", seconds="60", bands="40,5 " * 8
            )
        card = stop.add(page, "photo")
        attach(card, "photo", "bar.jpg", picture("green", "JPEG"))
        stop.confirm(card)
        expect(stop.row(page, "room")).to_contain_text("Abra para ver onde fica")  # a home stays off the rows

        accounts.save_user(night.city.staff["clerk"], by=None, roles=["inspector"])
        cases.assign(case, night.city.staff["clerk"], by=night.city.supervisor)
        night.signal_returns()
        night.sees("não está mais na sua lista")
        night.call("fetching.refreshPack")
        page.reload()
        expect(page.locator("h1")).to_have_text("Bar Roxo")
        night.look("reassigned")
        night.tap("Enviar mesmo assim")
        is_sync(page, "saved")
        page.goto("/staff/sites/import/")
        with page.expect_download() as started:  # through the service worker
            page.locator(f"a[href='{reverse('staff:sites_template')}']").click()
        assert started.value.path().stat().st_size > 0
    inspection = Inspection.objects.get()
    assert [(each.position, len(each.bands)) for each in inspection.points.get().readings.all()] == [(1, 8), (2, 8)]
    assert inspection.photos.count() == 1


@pytest.mark.full
def test_a_visit_is_recorded_over_plain_http(night, settings):
    settings.ALLOWED_HOSTS = [PLAIN_HOST]
    confirmed(night.city, "Bar Azul")
    with night.phone(lasting=True, host=PLAIN_HOST) as page:
        night.log_in()
        night.sees("HTTPS")
        assert page.evaluate("[navigator.serviceWorker, navigator.locks, crypto.randomUUID]") == [None] * 3
        up_to_the_total(page, **position(20))
        stop.reading(page, "total", "68", started_at="2026-03-02T23:05", minutes="5")
        page.reload()
        stop.reading(page, "residual", "45", started_at="2026-03-02T23:15", minutes="5")
        stop.final_check(page)
        expect(page.locator("#sign button")).to_be_enabled()
    assert Reading.objects.count() == 2


@pytest.mark.full
def test_a_visit_that_cannot_be_opened_says_why_and_opens_once_it_can(night):
    case = confirmed(night.city, "Bar Azul")
    other = night.city.complain().filing.case
    with night.phone() as page:
        page.goto(f"/visit/#case={case.pk}")
        night.tap("Entrar")
        night.give_password()
        stop.card(page, "instruments")
        page.evaluate("navigator.serviceWorker.ready.then(() => {})")

        night.network.off()
        page.goto(f"/visit/#case={other.pk}")
        night.sees("não está neste celular")
        night.look("not-on-phone")
        night.signal_returns()
        stop.card(page, "site")

        night.log_in("clerk")
        page.goto(f"/visit/#case={case.pk}")
        night.sees("não pode registrar")

        night.log_in()
        page.add_init_script("IDBFactory.prototype.open = () => { throw new DOMException('No.', 'SecurityError') }")
        page.reload()
        night.sees("não consegue guardar")
        measure(page)
        night.sees("não deixa o site guardar dados")
        night.look("no-storage")
    assert not Inspection.objects.exists()


@pytest.mark.full
def test_the_kept_screen_follows_a_change_of_language(night):
    confirmed(night.city, "Alfa")
    kept = "async () => (await caches.match('/visit/', { ignoreVary: true })).text()"
    with night.phone() as page:
        night.set_out()
        page.get_by_role("link", name="English").click()
        page.wait_for_selector("html[lang=en]")
        wait_for(lambda: '<html lang="en">' in page.evaluate(kept), 60)
        measure(page)
        night.sees("Adjust the meter with the calibrator")


@pytest.mark.full
def test_a_supervisor_who_follows_an_inspectors_link_is_led_to_what_it_names(night):
    visit = night.city.visit()
    with night.phone() as page:
        night.log_in("supervisor")
        page.goto(f"/visit/#case={visit.case_id}")
        expect(page.get_by_role("link", name="Abrir o caso")).to_have_attribute(
            "href", f"/staff/cases/{visit.case_id}/"
        )
        page.goto(f"/visit/#inspection={visit.pk}")
        night.tap("Abrir a vistoria")
        page.wait_for_url(f"**/staff/inspections/{visit.pk}/")
