"""The measuring screen's cards, on a phone in the dark theme."""

from datetime import timedelta

import pytest
from django.utils import timezone
from playwright.sync_api import expect

from noiseapp.cases import services as cases
from noiseapp.fieldwork.inspections import corrections
from noiseapp.fieldwork.inspections.models import Inspection, Point, Reading
from noiseapp.registers.sites import services as sites
from tests.staff.test_crest_and_key import picture
from tests.support import stop
from tests.support.accessibility import faults
from tests.support.browsing import geolocation, window
from tests.support.city import SOURCE, at, log, run_jobs

HERE = SOURCE.moved(20, 0)
pytestmark = [pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]


@pytest.fixture
def page(live_server, city, browser):
    options, found = {"locale": "pt-BR", "viewport": {"width": 360, "height": 740}, "color_scheme": "dark"}, []
    with window(browser, base_url=live_server.url, permissions=["geolocation"], **options) as context:
        context.set_geolocation(geolocation(HERE))
        cookies = city.client().cookies.items()
        context.add_cookies([{"name": name, "value": each.value, "url": live_server.url} for name, each in cookies])
        page = context.new_page()
        page.on("pageerror", lambda error: found.append(error))
        page.on("console", lambda line: "Content Security Policy" in line.text and found.append(line.text))
        page.on("dialog", lambda dialog: dialog.accept())
        page.look = lambda name: found.extend(faults(page, f"measuring-{name}", 360))
        page.goto("/staff/tonight/")
        yield page
    assert found == []


def known_case(city):
    case = city.complain().filing.case
    sites.save_site(case.site, by=city.inspector, name="Bar do Zé", address="Rua Um, 70", **SOURCE._asdict())
    cases.assign(case, city.inspector, by=city.supervisor)
    return case


def under_way(city, page, *, point=True):
    """Opens a visit that was adjusted half an hour ago."""
    visit = city.visit(adjusted_at=timezone.now() - timedelta(minutes=30), checked_at=None, read_after=None)
    if point:
        city.point(visit)
    page.goto(f"/visit/#inspection={visit.pk}")
    return visit


def saved(page):
    expect(page.locator(".sync.saved")).to_be_visible()


def test_the_kit_is_remembered_and_the_evidence_is_asked_for_anew(city, page):
    city.document()
    page.goto(f"/visit/#case={known_case(city).pk}")
    kit = stop.card(page, "instruments")
    expect(kit.locator("summary").first).to_contain_text("SM-100")
    expect(kit.locator("[name=meter]")).to_be_hidden()
    page.look("kit")
    stop.tap(kit)
    assert [each.get_attribute("id") for each in kit.locator(".wrong").all()] == [
        "field-adjusting",
        "field-precipitation",
    ]
    page.look("kit-slips")
    stop.kit(page)
    stop.source(page, tone_perceived="True")
    expect(stop.card(page, "ground").locator("[name=height]")).to_have_value("1,3")
    saved(page)
    visit = Inspection.objects.first()
    assert (visit.meter, visit.windscreen, visit.method) == (city.instruments["meter"], True, "detailed")
    assert timezone.now() - visit.adjusted_at < timedelta(minutes=2)


@pytest.mark.full
def test_gps_gives_the_point_until_it_is_set_by_hand_but_not_from_afar(city, page):
    page.context.set_geolocation(geolocation(SOURCE.moved(0, 900)))
    under_way(city, page, point=False)
    card = stop.card(page, "ground")
    expect(card.locator("[data-gps]")).to_contain_text("não é usada")
    expect(card.locator("[name=lat]")).to_have_value("")
    for north in (40, 10):
        page.context.set_geolocation(geolocation(SOURCE.moved(0, north)))
        expect(card.locator("[data-gps]")).to_contain_text(f"a {north} m da fonte")
    page.look("point")
    stop.enter(card, lat=f"{HERE.lat:.6f}", lon=f"{HERE.lon:.6f}")
    page.context.set_geolocation(geolocation(SOURCE.moved(0, 60)))
    stop.point(page, lat=f"{HERE.lat:.6f}")
    saved(page)
    assert Point.objects.get().position.distance_to(HERE) < 1


def test_the_timer_runs_through_a_reload_and_gives_the_times(city, page):
    under_way(city, page)
    card = stop.card(page, "total")
    expect(card.locator("[data-limit]")).to_contain_text("55 dB")
    began = timezone.now()
    card.locator("[data-start]").dblclick()
    stop.enter(card, laeq="61,5")
    stop.tap(card)
    expect(card.locator("[data-slips]")).to_contain_text("ainda está correndo")
    page.look("timer")
    page.reload()
    expect(card.locator("[role=timer]")).not_to_have_text("0:00")
    card.locator("[data-stop]").click()
    ended = timezone.now()
    expect(card.get_by_text("muito curta")).to_be_visible()
    stop.confirm(card)
    expect(stop.card(page, "residual").locator("h2")).to_contain_text("residual")
    saved(page)
    reading = Reading.objects.get()
    assert reading.laeq == 61.5
    assert abs(reading.started_at - began) < timedelta(seconds=4) > abs(reading.ended_at - ended)
    expect(page.locator("main")).not_to_contain_text("Inconclusivo")


@pytest.mark.full
def test_swapped_sounds_a_drift_and_an_edit(city, page):
    visit = under_way(city, page)
    stop.reading(page, "total", "45")
    residual = stop.card(page, "residual")
    stop.enter(residual, laeq="68")
    stop.tap(residual)
    expect(residual.locator("#field-timer")).to_contain_text("Use o cronômetro")
    residual.locator("[data-start]").click()
    residual.locator("[data-stop]").click()
    stop.tap(residual)
    expect(residual.locator(".doubtful")).to_contain_text("mais alto que o total")
    stop.confirm(residual)
    expect(page.locator("#swapped")).to_be_in_viewport()
    expect(page.locator(".verdict")).to_have_count(0)
    page.look("swapped")
    page.locator("#swapped [data-slot=swap]").click()
    check = stop.card(page, "check")
    stop.confirm(stop.reopen(page, "total"), laeq="68,4")
    stop.enter(stop.card(page, "check"), read_after="95")
    stop.tap(check)
    expect(check.locator(".doubtful")).to_contain_text("0,5")
    page.look("drift")
    assert Inspection.objects.get().checked_at is None
    stop.final_check(page, "94,2")
    expect(page).to_have_url(f"/staff/inspections/{visit.pk}/")
    assert sorted(Reading.objects.values_list("sound", "laeq")) == [("residual", 45), ("total", 68.4)]


def test_a_file_a_photo_and_going_on_without_the_residual(city, page):
    visit = under_way(city, page)
    stop.card(page, "total").locator(".kinds [name=total-file]").click()
    start = timezone.localtime() - timedelta(minutes=10)
    file = {"name": "log.csv", "mimeType": "text/csv", "buffer": log(f"{start:%Y-%m-%dT%H:%M:%S}", [66] * 60)}
    stop.enter(stop.card(page, "total-file"), uploads=file)
    expect(page.locator(".kept")).to_contain_text("log.csv")
    page.look("file")
    stop.confirm(stop.card(page, "total-file"))
    expect(stop.row(page, "total-marked")).to_contain_text("66")
    stop.card(page, "residual").locator("[data-slot=skip]").click()
    stop.card(page, "check")
    photo = stop.add(page, "photo")
    stop.enter(photo, photo={"name": "bar.png", "mimeType": "image/png", "buffer": picture()})
    expect(page.locator(".kept")).to_contain_text("bar.png")
    page.look("photo")
    stop.confirm(photo, caption="A porta aberta")
    stop.card(page, "check")
    saved(page)
    page.look("visit")
    assert visit.photos.get().caption == "A porta aberta"
    stop.reopen(page, "photo").locator("[data-slot=remove]").click()
    stop.final_check(page)
    expect(page).to_have_url(f"/staff/inspections/{visit.pk}/")
    assert not visit.photos.exists()


@pytest.mark.full
def test_inspect_here_takes_a_known_site_with_one_tap(city, page):
    site = sites.save_site(sites.Site(), by=city.inspector, name="Oficina", address="Rua Dois, 9", **SOURCE._asdict())
    page.get_by_role("link", name="Fiscalizar aqui").click()
    card = stop.card(page, "site")
    offer = card.get_by_role("button", name="É Oficina, a 20 m")
    expect(offer).to_be_visible()
    page.look("patrol")
    offer.click()
    stop.confirm(card)
    stop.kit(page)
    saved(page)
    visit = Inspection.objects.get()
    assert (visit.case.site, visit.case.assignee) == (site, city.inspector)
    assert visit.case.site.position.distance_to(SOURCE) < 1


@pytest.mark.full
def test_repeating_the_last_visit_brings_back_its_point_and_source(city, page):
    before = city.document().inspection
    run_jobs()
    page.goto(f"/visit/#case={before.case_id}&repeat")
    stop.kit(page)
    expect(stop.row(page, "ground")).to_contain_text("58,1 dB")
    page.look("repeat")
    stop.source(page, source_description="A band.")
    page.context.set_geolocation(geolocation(SOURCE.moved(0, 50)))
    stop.confirm(stop.card(page, "ground"))
    stop.reading(page, "total", "66")
    stop.reading(page, "residual", "45")
    stop.final_check(page)
    expect(page.locator("#verdict")).to_be_visible()
    page.look("before-and-after")
    now = Inspection.objects.first()
    assert now.source_description == "A band."
    assert now.points.get().position == pytest.approx(before.points.get().position)


@pytest.mark.full
def test_a_visit_from_notes_asks_for_its_times_and_shows_their_dates(city, page):
    visit = city.visit(checked_at=None, read_after=None)
    city.point(visit)
    page.goto(f"/visit/#inspection={visit.pk}")
    total = stop.card(page, "total")
    expect(stop.row(page, "instruments")).to_contain_text("02/03 21:30")
    expect(total.locator("[name=started_at]")).to_be_visible()
    expect(total.locator("[name=started_at]")).to_have_value("")
    expect(total.locator("[data-limit]")).to_be_hidden()  # the limit at this hour is not that night's
    page.look("from-notes")
    total.get_by_role("button", name="Partir de 02/03 21:30").click()
    expect(total.locator("[name=started_at]")).to_have_value("2026-03-02T21:30")
    stop.enter(total, laeq="58", minutes=5, started_at="2026-03-02T23:00")
    page.wait_for_timeout(stop.DEAF_MS)
    total.locator("[name=started_at]").press("Enter")
    expect(stop.row(page, "total")).to_contain_text("58 dB · 02/03 23:00")
    saved(page)
    assert Reading.objects.get().started_at == at("23:00")
    expect(page.locator(f"a[href='/staff/cases/{visit.case_id}/']")).to_be_visible()


def test_a_correction_has_no_timer_and_keeps_the_keyboard_at_what_was_changed(city, page):
    report = city.document()
    run_jobs()
    correction = corrections.begin(Inspection.objects.get(document=report), "A wrong level.", by=city.inspector)
    page.goto(f"/visit/#inspection={correction.pk}")
    total = stop.reopen(page, "total")
    expect(total.locator("[name=started_at]")).to_be_visible()
    expect(total.locator("[data-timer]")).to_have_count(0)
    stop.confirm(total, laeq="59,30")
    expect(page.locator("[data-verdict]")).to_be_visible()
    expect(stop.row(page, "total")).to_be_focused()
    assert Reading.objects.get(point__inspection=correction, sound="total").laeq == 59.3


@pytest.mark.full
def test_a_facade_does_not_inherit_the_tripod_s_height(city, page):
    under_way(city, page, point=False)
    stop.enter(stop.card(page, "ground"), description="Rua Um, 90", height="1,3", wall_distance="3")
    facade = stop.turn(page, "facade")
    typed = [facade.locator(f"[name={name}]").input_value() for name in ("description", "height", "wall_distance")]
    assert typed == ["Rua Um, 90", "", ""]


@pytest.mark.full
def test_the_residual_s_card_offers_another_place_and_then_names_it(city, page):
    visit = under_way(city, page)
    stop.reading(page, "total", "78")
    stop.card(page, "residual").locator("[data-slot=elsewhere]").click()
    elsewhere = stop.card(page, "elsewhere")
    page.context.set_geolocation(geolocation(SOURCE.moved(200, 0)))
    elsewhere.locator("[data-locate]").click()
    expect(elsewhere.locator("[name=lat]")).not_to_have_value("")
    page.look("elsewhere")
    stop.confirm(elsewhere, residual_place="Praça Dois", residual_height="1,3", residual_reason="A mesma avenida.")
    residual = stop.card(page, "residual")
    expect(residual.locator("[data-slot=intro]")).to_contain_text("Praça Dois")
    expect(residual.locator("[data-slot=elsewhere], [data-needless]")).to_have_count(0)
    saved(page)
    assert visit.points.get().residual_place == "Praça Dois"


@pytest.mark.full
def test_the_residual_s_card_says_when_the_total_is_enough(city, page):
    under_way(city, page)
    stop.reading(page, "total", "35")
    expect(stop.card(page, "residual").locator("[data-needless]")).to_be_in_viewport(timeout=15_000)
    page.look("needless")
    page.locator("[data-needless] button").click()
    stop.card(page, "check")


@pytest.mark.full
def test_a_file_s_question_is_shown_on_the_open_card(city, page):
    under_way(city, page)
    stop.card(page, "total")
    rows = "".join(f"2026-03-03 22:00:{second:02},60,70\n" for second in range(30))
    file = {"name": "two.csv", "mimeType": "text/csv", "buffer": f"Time,One,Two\n{rows}".encode()}
    stop.confirm(stop.turn(page, "total-file"), uploads=file)
    saved(page)
    run_jobs()
    expect(page.locator(".open-card [data-stuck] a")).to_be_in_viewport(timeout=15_000)


@pytest.mark.full
def test_large_text_keeps_the_timer_the_level_and_the_limit_on_one_screen(city, page):
    under_way(city, page)
    stop.card(page, "total")
    page.evaluate("document.documentElement.style.fontSize = '24px'")
    total = stop.add(page, "total")
    for each in ("[data-start]", "[name=laeq]", "[data-limit]"):
        box = total.locator(each).bounding_box()
        assert 0 < box["y"] < total.locator(".confirming").bounding_box()["y"] - box["height"], each


@pytest.mark.full
def test_the_way_to_sign_stays_in_sight_when_the_signal_returns(city, page):
    under_way(city, page)
    stop.card(page, "total")
    page.context.set_offline(True)
    stop.reading(page, "total", "68")
    stop.reading(page, "residual", "45")
    stop.final_check(page)
    expect(page.locator("[data-slot=nextStop]")).to_be_in_viewport()
    page.evaluate("document.documentElement.style.fontSize = '24px'; scrollTo(0, 1e5)")
    page.context.set_offline(False)
    expect(page.locator(".point-end .verdict")).to_be_attached(timeout=30_000)
    expect(page.locator("[data-verdict]")).to_be_in_viewport()


@pytest.mark.full
def test_a_card_that_opens_again_says_why_at_its_field(city, page):
    under_way(city, page)
    stop.confirm(stop.reopen(page, "source"), tone_perceived="True")
    stop.reading(page, "total", "68", lafmax="70")
    expect(stop.card(page, "total").locator("#field-bands .notice")).to_be_in_viewport()
