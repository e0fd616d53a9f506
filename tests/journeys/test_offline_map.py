"""The map round a visit, on a phone with no signal. The town is fictional."""

import pytest
from playwright.sync_api import expect

from noiseapp.base.core.geometry import Position
from noiseapp.cases import services as cases
from noiseapp.fieldwork.inspections.models import Point
from noiseapp.registers.streets import loading
from noiseapp.registers.streets.records import FileKind
from noiseapp.staff.offline import shell
from tests.fieldwork.offline.phone import assigned
from tests.journeys import test_offline
from tests.journeys.test_offline import UPDATED, confirmed
from tests.support.city import SOURCE
from tests.support.processes import wait_for
from tests.support.street_grid import houses, load_grid

pytestmark = pytest.mark.one_engine
night, _database_beside_playwright = test_offline.night, test_offline._database_beside_playwright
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
    night.network.off()
    night.page.add_init_script(LISTEN)
    night.page.goto("/offline/")
    night.tap("Medir", site)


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
        open_with_no_signal(night, "Bar Azul")
        shows(page, "Fictícia")
        expect(page.locator(".map")).to_contain_text("OpenStreetMap")
        expect(page.locator(".map img")).to_have_count(0)
        night.look("map-visit")
        night.tap("Externo", "Externo")
        tapped = tap_the_map(page, 40, -20)
        east, north = SOURCE.offset_to(tapped)
        assert (east, north) == pytest.approx((44, 22), abs=3)  # a pixel is 1.1 m
        night.sees("Salvo neste celular")
        page.reload()
        expect(page.locator(".map-pin")).to_be_visible()
        shows(page, "Fictícia")
        night.fill(description="Calçada", height="1,3", wall_distance="3")
        night.choose(setting="public")
        night.look("map-point")
        night.tap("Bar Azul", "Bar Azul")
        night.network.on()
        night.tap("Terminar e enviar")
        night.sees("Enviado")
    assert Point.objects.get().position == tapped


def test_the_area_outlives_a_newer_file_and_an_update_and_goes_with_its_visit_or_the_login(night, monkeypatch):
    load_grid()
    first, second = (confirmed(night.city, name) for name in ("Bar Azul", "Bar Verde"))
    with night.phone() as page:
        night.log_in()
        night.sees("Com mapa: 2")
        page.goto("/offline/")

        # The new pack and the new app arrive, but the signal fails before the new tiles do.
        load_grid("Renomeada")
        server, release = night.network.django, shell._worker("pt-br")

        def portal(environ, start_response):
            if not environ["PATH_INFO"].startswith("/map/"):
                return server(environ, start_response)
            start_response("200 OK", [("Content-Type", "text/html")])
            return [b"<p>Wi-Fi"]

        night.network.django = portal
        monkeypatch.setattr(shell, "_worker", lambda language: release.replace('"version": "', '"version": "new'))
        page.evaluate("() => { navigator.serviceWorker.oncontrollerchange = () => (window.updated = true) }")
        wait_for(lambda: page.evaluate(UPDATED))
        refresh = "import('/static/js/offline/sync.js').then((sync) => sync.refreshPack().then(sync.refreshAreas))"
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
        page.goto("/staff/cases/")  # it has no map of its own
        page.get_by_role("button", name="Sair").click()
        page.wait_for_url("**/login/")
        assert page.evaluate(AREAS) == []
        # Only the app has fetched the newer streets. The zones were also on the round's own map.
        assert {page.evaluate(IS_CACHED, each) for each in tiles[str(first.pk)] if "streets" in each} == {False}


def test_a_looked_up_position_opens_the_map_and_never_enters_the_draft(night):
    loading.install(FileKind.CNEFE, houses())
    assigned(night.city, address="Rua Fictícia 0, 241")
    with night.phone() as page:
        night.log_in()
        night.sees("Com mapa: 1")
        night.network.off()
        page.goto("/offline/")
        expect(page.get_by_role("link", name="Como chegar")).to_be_visible()
        night.look("map-list")
        night.tap("Nada ouvido", "Nada ouvido")
        night.tap("Posição")
        expect(page.locator(".map")).to_contain_text("IBGE")
        page.goto("/offline/")
        night.tap("Medir", "Rua Fictícia")
        night.tap("Local", "Local")
        expect(page.locator(".map")).to_contain_text("Posição aproximada")
        expect(page.locator("[name=lat]")).to_have_value("")
        expect(page.locator("[name=position_confirmed]")).to_have_count(0)
        expect(page.get_by_role("combobox", name="Endereço")).to_have_count(0)
        night.look("map-site")
        assert tap_the_map(page, 0, 0).distance_to(SOURCE) < 100


@pytest.mark.full
@pytest.mark.parametrize("streets", [False, True], ids=["nothing loaded", "a visit with no position"])
def test_with_no_map_the_form_has_gps_and_coordinates(night, streets):
    if streets:
        load_grid()
        assigned(night.city, address="Bar Azul, na estrada")
    else:
        confirmed(night.city, "Bar Azul")
    with night.phone() as page:
        night.begin_with_no_signal("Bar Azul")
        night.tap("Bar Azul", "Bar Azul")
        expect(page.locator(".map")).to_have_count(0)
        night.tap("Externo", "Externo")
        expect(page.locator(".map")).to_have_count(0)
        expect(page.get_by_role("button", name="Usar")).to_be_visible()
        night.network.on()
