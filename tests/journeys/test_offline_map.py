"""The map round a visit, on a phone with no signal. The town is fictional."""

import pytest
from playwright.sync_api import expect

from noiseapp.base.core.geometry import Position
from noiseapp.cases import services as cases
from noiseapp.fieldwork.inspections.models import Point
from noiseapp.registers.sites.models import Site
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import FileKind
from tests.fieldwork.offline.phone import assigned
from tests.journeys import night as nights
from tests.journeys.night import confirmed
from tests.support import stop
from tests.support.city import SOURCE
from tests.support.processes import wait_for
from tests.support.street_grid import houses, load_grid

pytestmark = pytest.mark.one_engine
night = nights.night
#: Notes each text that a map writes.
LISTEN = """{
  window.written = new Set();
  for (const kind of [CanvasRenderingContext2D, OffscreenCanvasRenderingContext2D]) {
    const write = kind.prototype.fillText;
    kind.prototype.fillText = function (words, ...rest) { written.add(words); write.call(this, words, ...rest); };
  }
}"""
AREAS = (
    "import('/static/js/offline/store.js').then(async (store) => (await store.readAreas()).map((each) => each.case))"
)
IS_CACHED = (
    "(tile) => fetch(tile, { cache: 'only-if-cached', mode: 'same-origin' }).then((each) => each.ok, () => false)"
)


def shows(page, street):
    wait_for(lambda: any(street in each for each in page.evaluate("[...written]")))


def open_with_no_signal(night, site):
    """Ends on a new point's card, with its map unfolded."""
    page = night.page
    night.network.off()
    page.add_init_script(LISTEN)
    page.goto("about:blank")
    page.goto("/staff/tonight/")
    page.locator("[data-case]", has_text=site).locator("[data-measure]").click()
    expect(page.locator(".open-card")).to_be_visible()
    card = stop.add(page, "ground")
    stop.unfold(card.locator(".map"))
    return card


def tap_the_map(page, right, down):
    box = page.locator(".map").bounding_box()
    page.locator(".map").click(position={"x": box["width"] / 2 + right, "y": box["height"] / 2 + down})
    return Position(*(float(page.input_value(f"[name={name}]")) for name in ("lat", "lon")))


@pytest.mark.parametrize("tile_server", [False, pytest.param(True, marks=pytest.mark.full)])
def test_a_point_is_placed_on_the_kept_streets_and_is_delivered(night, settings, tile_server):
    load_grid()
    confirmed(night.city, "Bar Azul")
    if tile_server:
        settings.TILE_URL = f"http://127.0.0.1:{night.network.port}/tiles/{{z}}/{{x}}/{{y}}.png"
    with night.phone() as page:
        night.log_in()
        night.sees("Com mapa: 1")
        page.context.clear_permissions()
        card = open_with_no_signal(night, "Bar Azul")
        shows(page, "Fictícia")
        expect(page.locator(".map")).to_contain_text("OpenStreetMap")
        expect(page.locator(".map img")).to_have_count(0)
        tapped = tap_the_map(page, 40, -20)
        east, north = SOURCE.offset_to(tapped)
        assert (east, north) == pytest.approx((44, 22), abs=3)  # a pixel is 1.1 m
        wait_for(lambda: f"{tapped.lat:.6f}" in night.stored())
        page.reload()
        stop.unfold(stop.reopen(page, "ground").locator(".map"))
        expect(page.locator(".map-pin")).to_be_visible()
        shows(page, "Fictícia")
        night.look("map-point")
        stop.confirm(card, setting="public", description="Calçada", height="1,3", wall_distance="3")
        night.signal_returns()
        wait_for(Point.objects.exists)
    assert Point.objects.get().position == tapped


@pytest.mark.full
def test_the_area_outlives_a_newer_file_and_an_update_and_goes_with_its_visit_or_the_login(night, monkeypatch):
    load_grid()
    first, second = (confirmed(night.city, name) for name in ("Bar Azul", "Bar Verde"))
    with night.phone() as page:
        night.log_in()
        night.sees("Com mapa: 2")
        page.goto("/visit/#lost")

        # The new pack and the new app arrive, but the signal fails before the new tiles do.
        load_grid("Renomeada")
        server = night.network.django

        def portal(environ, start_response):
            if not environ["PATH_INFO"].startswith("/map/"):
                return server(environ, start_response)
            start_response("200 OK", [("Content-Type", "text/html")])
            return [b"<p>Wi-Fi"]

        night.network.django = portal
        night.update_the_app(monkeypatch)
        refresh = "import('/static/js/offline/fetching.js').then((all) => all.refreshPack().then(all.stockUp))"
        page.evaluate(refresh)
        open_with_no_signal(night, "Bar Azul")
        shows(page, "Fictícia")

        night.network.django = server
        night.network.on()
        cases.assign(second, None, by=night.city.supervisor)
        page.evaluate(refresh)
        assert page.evaluate(AREAS) == [first.pk]
        open_with_no_signal(night, "Bar Azul")
        shows(page, "Renomeada")

        night.network.on()
        tiles = page.evaluate("import('/static/js/offline/store.js').then((store) => store.readPack())")["map"]["tiles"]
        night.log_out()
        assert page.evaluate(AREAS) == []
        # Only the app has fetched the newer streets. The zones were also on the round's own map.
        assert {page.evaluate(IS_CACHED, each) for each in tiles[str(first.pk)] if "streets" in each} == {False}


@pytest.mark.full
def test_a_looked_up_position_opens_the_map_and_counts_only_once_it_is_confirmed(night):
    loading.install(FileKind.CNEFE, houses())
    case = assigned(night.city, address="Rua Fictícia 0, 241")
    with night.phone() as page:
        night.log_in()
        night.sees("Com mapa: 1")
        night.network.off()
        page.goto("/offline/")
        expect(page.get_by_role("link", name="Como chegar")).to_be_visible()
        page.locator("[data-measure]").click()
        card = stop.card(page, "site")
        stop.unfold(card.locator(".map"))
        expect(card.locator(".map")).to_contain_text("IBGE")
        night.look("map-site")
        stop.tap(card)
        expect(card.locator("#field-position_confirmed.wrong")).to_be_visible()
        stop.confirm(card, position_confirmed=True)
        night.signal_returns()
        wait_for(case.inspections.exists)
    assert Site.objects.get(pk=case.site_id).position.distance_to(SOURCE) < 100


@pytest.mark.full
@pytest.mark.parametrize("streets", [False, True], ids=["nothing loaded", "a visit with no position"])
def test_with_no_map_gps_still_gives_the_point(night, streets):
    if streets:
        load_grid()
        assigned(night.city, address="Bar Azul, na estrada")
    else:
        confirmed(night.city, "Bar Azul")
    with night.phone():
        night.set_out()
        card = open_with_no_signal(night, "")
        expect(card.locator("[name=lat]")).to_have_value(f"{SOURCE.moved(20, 0).lat:.6f}")
        night.look("no-map")
