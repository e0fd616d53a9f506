"""The map in a real browser."""

import math
import re
from itertools import combinations

import pytest
import shapely
from django.urls import reverse
from playwright.sync_api import expect
from shapely import affinity

from noiseapp.base.accounts import services as accounts
from noiseapp.registers.sites import services as sites
from noiseapp.registers.streets.models import StreetFile
from noiseapp.registers.streets.records import FeatureKind as Kind
from noiseapp.registers.zoning.models import ZoningMap
from tests.support.accessibility import faults
from tests.support.browsing import window
from tests.support.city import SOURCE
from tests.support.street_maps import area, load_streets, load_zones, street

pytestmark = [pytest.mark.full, pytest.mark.one_engine, pytest.mark.usefixtures("queries_beside_browser")]
#: Notes the words that the last drawing wrote: their middle, angle, width and height.
SPY = """{
  const pen = CanvasRenderingContext2D.prototype, { fillText, clearRect } = pen;
  window.written = [];
  pen.clearRect = function (...all) { written = []; clearRect.apply(this, all); };
  pen.fillText = function (words, ...all) {
    const { a, b, e, f } = this.getTransform(), size = parseFloat(this.font.match(/\\d+px/));
    written.push([words, e, f, Math.atan2(b, a), this.measureText(words).width, size]);
    fillText.call(this, words, ...all);
  };
}"""
MIDDLE = """() => {
  const canvas = document.querySelector(".map canvas");
  return [...canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data].join();
}"""
MARKUP = "Rua <b>Torta</b>"


@pytest.fixture
def page(live_server, city, browser):
    """A supervisor's page, in a town of eleven streets by eleven with a building at the source."""
    lines = list(enumerate(range(-550, 500, 100)))
    load_streets(
        street(MARKUP, (600, 50), (-600, 50), kind=Kind.MAIN_ROAD),
        *(street(f"Rua Leste {n}", (600, at), (-600, at)) for n, at in lines if at != 50),
        *(street(f"Rua Norte {n}", (at, -600), (at + 40, 600)) for n, at in lines),
        area(Kind.BUILDING, -20, -20, 20, 20),
    )
    errors = []
    with window(browser, base_url=live_server.url, locale="en", viewport={"width": 700, "height": 900}) as context:
        cookies = city.client("supervisor").cookies.items()
        context.add_cookies([{"name": name, "value": each.value, "url": live_server.url} for name, each in cookies])
        page = context.new_page()
        page.on("pageerror", lambda error: errors.append(error))
        page.add_init_script(SPY)
        yield page
    assert errors == []


def until(page, condition):
    page.wait_for_function(f"() => {condition}")


def open_picker(page, position=None):
    page.goto("/")
    for name, degrees in position._asdict().items() if position else ():
        page.locator(f"[name={name}]").evaluate("(field, degrees) => (field.value = degrees)", degrees)
    page.get_by_text("Put a pin on the map").click()


def test_names_are_upright_whole_and_apart_and_the_source_is_credited(page):
    open_picker(page, SOURCE)
    until(page, f"written.some(([words]) => words === '{MARKUP}')")
    expect(page.locator(".map")).to_have_attribute("aria-busy", "false")
    written, canvas, frame = (
        page.evaluate("written"),
        *(page.locator(each).bounding_box() for each in (".map canvas", ".map")),
    )
    left, top = frame["x"] - canvas["x"], frame["y"] - canvas["y"]
    outlines = [
        affinity.rotate(shapely.box(x - width / 2, y - size / 3, x + width / 2, y + size / 3), angle, use_radians=True)
        for _, x, y, angle, width, size in written
    ]
    assert len(written) > 5
    assert all(abs(angle) <= math.pi / 2 + 0.01 for _, _, _, angle, *_ in written)
    assert shapely.box(left, top, left + frame["width"], top + frame["height"]).contains(outlines).all()
    assert not any(one.intersects(other) for one, other in combinations(outlines, 2))
    expect(page.locator(".leaflet-control-attribution")).to_have_text("© OpenStreetMap")
    assert faults(page, "street-map", 700) == []


def test_a_map_with_no_zoning_opens_on_the_town(page):
    ZoningMap.objects.all().delete()
    open_picker(page)
    until(page, "written.some(([words]) => words.startsWith('Rua Norte'))")


def test_a_map_with_nothing_to_show_says_so_and_still_takes_a_pin(page):
    ZoningMap.objects.all().delete()
    StreetFile.objects.all().delete()
    open_picker(page)
    page.locator(".map.is-blank").click()
    expect(page.get_by_label("Latitude")).not_to_be_empty()
    assert "No streets" in page.locator(".map").evaluate("map => getComputedStyle(map, '::before').content")


def test_the_map_follows_the_phones_theme_and_the_switch(page):
    open_picker(page, SOURCE)
    light, dark = "'211,208,203,255'", "'47,54,62,255'"
    until(page, f"written.length && ({MIDDLE})() === {light}")
    page.emulate_media(color_scheme="dark")
    until(page, f"({MIDDLE})() === {dark}")
    page.get_by_role("button", name="Dark theme").click()
    until(page, f"({MIDDLE})() === {light}")


@pytest.mark.parametrize("lost", [re.compile("/map/sources"), re.compile("/map/streets")], ids=["sources", "tiles"])
def test_what_failed_is_fetched_again_when_the_network_returns(page, lost):
    page.route(lost, lambda route: route.abort())
    with page.expect_event("requestfailed"):
        open_picker(page, SOURCE)
    page.unroute(lost)
    page.evaluate("dispatchEvent(new Event('online'))")
    until(page, f"written.some(([words]) => words === '{MARKUP}')")


def test_a_dragged_pin_moves_the_position_and_is_announced(page):
    open_picker(page, SOURCE)
    page.evaluate("addEventListener('pin', ({ detail }) => (window.told = detail))")
    page.locator(".map-pin").drag_to(page.locator(".map"), target_position={"x": 120, "y": 90}, steps=5)
    told = page.evaluate("told")
    assert (told["by"], told["lat"] > SOURCE.lat, told["lon"] < SOURCE.lon) == ("tap", True, True)
    expect(page.get_by_label("Latitude")).to_have_value(f"{told['lat']:.6f}")


def test_coordinates_copied_from_a_page_show_their_pin(page):
    open_picker(page)
    for name, degrees in SOURCE._asdict().items():
        page.fill(f"[name={name}]", f"{degrees:.5f}".replace("-", "−").replace(".", ","))
    page.keyboard.press("Tab")
    expect(page.locator(".map-pin")).to_be_visible()


def test_a_tap_from_afar_closes_in_on_its_place(page):
    open_picker(page)
    until(page, "written.length")
    scale = page.locator(".leaflet-control-scale-line")
    expect(scale).to_have_text("300 m")
    page.locator(".map").click()
    expect(scale).to_have_text("100 m")


def test_a_tile_server_takes_the_place_of_the_streets(page, settings):
    settings.TILE_URL, settings.TILE_CREDIT = "/static/icons/192.png?{z}/{x}/{y}", "<i>Tiles</i>"
    asked = []
    page.on("request", lambda request: asked.append(request.url))
    open_picker(page, SOURCE)
    expect(page.locator(".leaflet-tile-loaded").first).to_be_visible()
    expect(page.locator(".leaflet-control-attribution")).to_have_text("<i>Tiles</i>")
    expect(page.locator(".map")).to_have_attribute("aria-busy", "false")
    assert [any(f"/map/{each}.json" in url for url in asked) for each in ("streets", "zones")] == [False, True]


def test_a_tap_on_a_zone_goes_to_its_menu_whose_choice_tints_it(page):
    zoning = load_zones([("NORTH", shapely.box(2000, 300, 3000, 900)), ("SOUTH", shapely.box(2000, -900, 3000, 300))])
    page.goto(reverse("staff:classify", args=[zoning.pk]))
    until(page, "written.some(([words]) => words === 'SOUTH')")
    page.locator(".map").click()
    menu = page.locator("select[data-zone=SOUTH]")
    expect(menu).to_be_focused()
    before = page.evaluate(MIDDLE)
    menu.select_option("industrial")
    until(page, f"({MIDDLE})() !== '{before}'")


@pytest.mark.parametrize("path", ["/staff/tonight/", "/staff/dashboard/"])
def test_a_site_far_from_the_town_does_not_zoom_the_streets_out_of_sight(page, city, path):
    accounts.save_user(city.supervisor, by=None, roles=["supervisor", "inspector"])
    for number, north in enumerate((300_000, 0, 300)):
        city.complain(address=f"Rua Distante {number}, 1", **SOURCE.moved(0, north)._asdict())
    page.goto(path)
    expect(page.locator(".map .leaflet-marker-icon")).to_have_count(3)
    until(page, "written.some(([words]) => words.startsWith('Rua'))")


def test_no_hot_spot_covers_the_number_of_another(page, city):
    for number, count in enumerate((4, 2, 1)):
        for _ in range(count):
            case = city.complain(address=f"Rua Vizinha, {number + 1}").filing.case
        sites.save_site(case.site, by=city.supervisor, name=f"Bar {number}", **SOURCE.moved(number, 0)._asdict())
    page.goto("/staff/dashboard/")
    circles = page.locator(".map .hot-spot")
    expect(circles).to_have_count(3)
    boxes = [each.bounding_box() for each in circles.all()]
    for one, other in combinations(boxes, 2):
        middles = [(each["x"] + each["width"] / 2, each["y"] + each["height"] / 2) for each in (one, other)]
        assert math.dist(*middles) > max(one["width"], other["width"]) / 2 + 7


def test_a_level_stays_with_its_unit_on_a_page(page, city):
    page.goto(f"/staff/reports/{city.document().number}/")
    assert "limit of 50\N{NO-BREAK SPACE}dB" in page.locator("main").text_content()
