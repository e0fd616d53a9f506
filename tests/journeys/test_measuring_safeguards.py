"""The measuring screen assumes no evidence, and shows no home to whoever looks on."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from noiseapp.registers.instruments.models import Instrument
from tests.journeys import test_measuring_screen as cards
from tests.journeys.test_measuring_screen import known_case, under_way
from tests.support import placing, stop
from tests.support.browsing import geolocation
from tests.support.city import SOURCE, run_jobs

page, pytestmark = cards.page, cards.pytestmark


def fetch(page, name, *arguments):
    """Has the phone fetch something now, as the screen waits only briefly for a slow server."""
    script = "async ([name, all]) => (await import('/static/js/offline/fetching.js'))[name](...all)"
    assert page.evaluate(script, [name, arguments]) == "ok"


def test_what_was_remembered_of_one_calibrator_is_not_taken_for_another(city, page):
    city.document()
    other = Instrument.objects.create(kind="calibrator", maker="Outro", model="C2", serial="77", grade=1)
    fetch(page, "refreshPack")
    page.goto(f"/visit/#case={known_case(city).pk}")
    kit = stop.card(page, "instruments")
    expect(kit.locator("[name=adjusted_to]")).to_have_value("94")
    stop.enter(kit, calibrator=other.pk)
    expect(kit.locator("[name=adjusted_to]")).to_have_value("")
    expect(kit.locator("#field-adjusted_to .help")).to_be_visible()
    page.look("other-calibrator")


@pytest.mark.full
def test_another_night_s_rain_is_asked_for_again(city, page):
    visit = city.visit(adjusted_at=timezone.now() - timedelta(hours=20), checked_at=None, read_after=None)
    page.goto(f"/visit/#inspection={visit.pk}&open=instruments")
    kit = stop.card(page, "instruments")
    expect(kit.locator("[name=precipitation]:checked")).to_have_count(1)
    stop.enter(kit, adjusted_at=f"{timezone.localtime():%Y-%m-%dT%H:%M}")
    expect(kit.locator("[name=precipitation]:checked")).to_have_count(0)


@pytest.mark.parametrize("seconds", [300, -300])
@pytest.mark.full
def test_a_clock_that_changes_under_the_timer_gives_no_duration(city, page, seconds):
    under_way(city, page)
    card = stop.card(page, "total")
    card.locator("[data-start]").click()
    page.evaluate("by => { const now = Date.now; Date.now = () => now() + 1000 * by; }", seconds)
    card.locator("[data-stop]").click()
    expect(card).to_contain_text("O relógio do celular mudou")
    expect(card.locator("[name=minutes]")).to_be_visible()
    expect(card.locator("[name=minutes]")).to_have_value("")


def test_a_home_that_was_brought_back_is_off_the_rows_and_goes_with_the_login(city, page):
    before = city.visit()
    city.point(before, 58.3, 45, setting="home", description="Quintal da vizinha")
    city.conclude(before)
    run_jobs()
    fetch(page, "refreshPack")
    fetch(page, "refreshStop", before.case_id, True)
    page.goto(f"/visit/#case={before.case_id}&repeat")
    stop.card(page, "instruments")
    expect(stop.row(page, "ground")).to_be_visible()
    expect(page.locator("main")).not_to_contain_text("vizinha")
    card = stop.reopen(page, "ground")
    expect(card.locator("[name=description]")).to_have_value("Quintal da vizinha")
    expect(card.locator("[data-elsewhere]")).to_be_hidden()
    page.context.set_geolocation(geolocation(SOURCE.moved(20, 90)))
    expect(card.locator("[data-elsewhere]")).to_contain_text("a 90 m deste ponto")
    page.look("elsewhere")
    page.goto("/staff/cases/")
    page.get_by_role("button", name="Sair").click()
    page.wait_for_url("**/login/")
    store = "/static/js/offline/store.js"
    assert "vizinha" not in page.evaluate("async at => JSON.stringify(await (await import(at)).readAll())", store)


@pytest.mark.full
def test_the_nearest_address_comes_with_its_warning_and_the_resident_s_words_stay_folded(city, page):
    placing.load()
    case = city.complain(address="a casa amarela do lado da minha").filing.case
    page.context.set_geolocation(geolocation(placing.THERE))
    page.goto(f"/visit/#case={case.pk}")
    card = stop.card(page, "site")
    expect(card.locator("[data-quote]")).to_be_hidden()
    card.locator("[data-locate]").click()
    expect(card.locator(".nearest .help")).to_be_visible()
    page.look("nearest")


@pytest.mark.full
def test_the_usual_height_of_the_source_is_not_confirmed_unseen(city, page):
    page.goto(f"/visit/#case={known_case(city).pk}&open=source")
    expect(stop.card(page, "source").locator("summary", has_text="Altura da fonte (m): 1")).to_be_visible()
