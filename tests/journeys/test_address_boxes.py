"""Address boxes in a real browser."""

import pytest
from playwright.sync_api import expect

from complaints.models import Complaint
from tests.support import stop
from tests.support.accessibility import faults
from tests.support.address_register import house, load_register
from tests.support.browsing import save, window

pytestmark = [pytest.mark.full, pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]
PHONE = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True}


@pytest.fixture
def opened(live_server, city, browser):
    """Opens a page on a phone, logged in if a login is given. A script's error fails the test."""
    load_register()
    errors = []
    options = {"base_url": live_server.url, "locale": "en", "permissions": ["geolocation"], **PHONE}
    with window(browser, **options) as context:

        def open_page(address, login=None):
            cookies = city.client(login).cookies.items() if login else ()
            context.add_cookies([{"name": n, "value": c.value, "url": live_server.url} for n, c in cookies])
            page = context.new_page()
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(address)
            return page

        yield open_page
    assert errors == []


def box_of(page):
    return page.locator("input[role=combobox]")


def options_of(page):
    return page.get_by_role("listbox").get_by_role("option")


def choose(page, typed, offered):
    """Takes one tap on the box, and one on the suggestion."""
    box_of(page).tap()
    box_of(page).fill(typed)
    options_of(page).filter(has_text=offered).first.tap()


def expect_pin(page, position):
    expect(page.get_by_label("Longitude")).to_have_value(f"{position.lon:.6f}" if position else "")


def answer_the_rest(page):
    for name in ("kind", "times", "frequency"):
        page.locator(f"[name={name}]").first.check()


def test_a_resident_gives_an_address_in_two_taps_and_keeps_the_flat(opened):
    page = opened("/")
    box_of(page).tap()
    page.keyboard.type("acacias 130 apto 32")
    expect(options_of(page).first).to_contain_text("130, apto 32 Centro · Estimated position")
    expect(page.get_by_text("Addresses: IBGE")).to_be_visible()
    assert faults(page, "address-list", 360) == []
    options_of(page).first.tap()
    expect(box_of(page)).to_have_value("Rua das Acácias, 130, apto 32")
    expect(page.get_by_label("Neighbourhood")).to_have_value("Centro")
    expect(page.get_by_text("Position estimated from the nearby numbers.")).to_be_visible()
    answer_the_rest(page)
    page.locator("main form button:not([type=button])").last.click()
    page.wait_for_url("**/track/**")
    assert Complaint.objects.values_list("address", "lat").get() == ("Rua das Acácias, 130, apto 32", None)


def test_a_residents_pin_only_offers_its_address_and_only_to_an_empty_box(opened):
    page = opened("/")
    page.get_by_text("Put a pin on the map").tap()
    page.context.set_geolocation({"latitude": house(61).lat, "longitude": house(61).lon})
    page.get_by_role("button", name="Use where I am").tap()
    expect(page.get_by_text("Nearest address to the pin: Rua das Acácias, 60")).to_be_visible()
    expect(box_of(page)).to_have_value("")
    assert faults(page, "address-nearest", 360) == []
    box_of(page).fill("Beco sem nome")
    expect(page.get_by_role("button", name="Use this address")).to_be_hidden()
    box_of(page).fill("")
    answer_the_rest(page)
    save(page, "Send")
    expect(page.get_by_text("If the place has none, say how to find it.").first).to_be_visible()
    page.get_by_role("button", name="Use this address").tap()
    expect(box_of(page)).to_have_value("Rua das Acácias, 60")
    expect_pin(page, house(61))


def test_a_call_is_taken_down_by_keyboard_and_enter_sends_nothing(opened):
    page = opened("/staff/complaints/telephone/", "supervisor")
    answer_the_rest(page)
    box_of(page).fill("xv de nov")
    expect(box_of(page)).to_have_attribute("aria-expanded", "true")
    for key in ("Escape", "Enter", "ArrowDown"):
        page.keyboard.press(key)
    expect(box_of(page)).to_have_attribute("aria-activedescendant", "id_address_list_0")
    page.keyboard.press("Enter")
    expect(page.get_by_text("Add the number")).to_be_visible()
    page.keyboard.type("40")
    expect(box_of(page)).to_have_value("Rua Quinze de Novembro, 40")
    expect_pin(page, None)
    expect(options_of(page).first).to_contain_text("Novembro, 40")
    page.keyboard.type(" sala 2")
    page.keyboard.press("ArrowDown")  # before the list has caught up
    expect(options_of(page).first).to_contain_text("sala 2")
    for key in ("Enter", "Enter"):
        page.keyboard.press(key)
    expect_pin(page, house(40, 100))
    assert not Complaint.objects.exists()
    save(page, "Record the complaint")
    page.wait_for_url("**/receipt/")
    assert Complaint.objects.values_list("address", "neighbourhood").get() == (
        "Rua Quinze de Novembro, 40, sala 2",
        "Centro",
    )


def test_a_late_answer_or_none_costs_nothing_that_was_typed(opened):
    page = opened("/")
    held = []
    page.route("**/addresses/", lambda route: held.append(route), times=1)
    with page.expect_request("**/addresses/"):
        box_of(page).fill("araucarias")
    box_of(page).fill("acacias 120")
    expect(options_of(page).first).to_contain_text("Acácias, 120")
    with page.expect_response("**/addresses/"):
        held[0].continue_()
    page.keyboard.insert_text(" fundos")
    options_of(page).first.dispatch_event("click")  # before the list has caught up
    expect(box_of(page)).to_have_value("Rua das Acácias, 120, fundos")

    page.route("**/addresses/", lambda route: route.abort())
    with page.expect_event("requestfailed"):
        box_of(page).fill("Beco sem nome")
    expect(page.get_by_text("its pin was removed")).to_be_visible()
    expect(page.get_by_label("Neighbourhood")).to_have_value("")
    expect(options_of(page)).to_have_count(0)
    expect(box_of(page)).to_have_value("Beco sem nome")


def test_a_point_needs_a_tick_after_an_error_back_and_a_reload(opened, city):
    visit = city.visit()
    page = opened(f"/visit/#inspection={visit.pk}&open=points", "inspector")
    card = stop.card(page, "ground")
    tick = page.get_by_label("The pin is where I measured")
    expect(tick).to_be_hidden()
    page.locator("[name=setting]").first.check()
    page.fill("[name=height]", "1.3")
    page.fill("[name=wall_distance]", "3")
    choose(page, "acacias 40", "Acácias, 40")
    page.keyboard.type(", portão")
    expect_pin(page, house(40))
    page.wait_for_timeout(1000)  # the phone stores each keystroke in turn
    for leave in (page.reload, lambda: (page.goto("/staff/menu/"), page.go_back())):
        leave()
        expect(box_of(page)).to_have_value("Rua das Acácias, 40, portão")
        expect(tick).to_be_visible()
    stop.tap(card)
    expect(card).to_contain_text("Tick this if it is right")
    assert faults(page, "address-point", 360) == []
    tick.check()
    choose(page, "acacias 60", "Acácias, 60")
    expect(tick).not_to_be_checked()
    page.locator(".map").tap(position={"x": 200, "y": 90})
    expect(tick).to_be_hidden()
    tapped = page.get_by_label("Longitude").input_value()

    choose(page, "acacias 80", "Acácias, 80")
    expect(page.get_by_label("Longitude")).to_have_value(tapped)
    page.get_by_role("button", name="Move the pin to this address").tap()
    tick.check()
    stop.confirm(card)
    expect(page.locator(".sync.saved")).to_be_visible()
    expect(page.locator(".point-end")).to_be_visible()
    assert visit.points.get().position.distance_to(house(80)) < 1


def test_the_limit_is_three_taps_away_and_back_keeps_the_lookup(opened):
    page = opened("/staff/limit/", "inspector")
    choose(page, "araucarias 100", "Araucárias, 100")
    save(page, "Find the limit")
    expect(page.get_by_text("looked up from “Avenida das Araucárias, 100”")).to_be_visible()
    assert faults(page, "address-limit", 360) == []
    page.go_back()
    expect(box_of(page)).to_have_value("Avenida das Araucárias, 100")
    save(page, "Find the limit")
    expect(page.get_by_text("looked up from “Avenida das Araucárias, 100”")).to_be_visible()
    choose(page, "{:.6f}, {:.6f}".format(*house(55, 6)), "The position that you pasted")
    expect_pin(page, house(55, 6))
    save(page, "Find the limit")
    expect(page.get_by_text("This answer")).to_have_count(0)
