"""An inspector measures outside a façade and in two rooms, and issues one report."""

import pytest
from playwright.sync_api import expect

from noiseapp.cli.demo.registers import CENTRE
from tests.support import pdfs, stop
from tests.support.browsing import assert_verifies, download, save

SOURCE, FLAT = CENTRE.moved(1300, -200), CENTRE.moved(1312, -194)


def place(position):
    return {name: f"{each:.6f}" for name, each in position._asdict().items()}


def begin(page):
    page.goto("/staff/sites/new/")
    page.get_by_label("Rua e número").fill("Rua dos Interiores, 3")
    stop.enter(page, **place(SOURCE))
    for button in ("Salvar", "Abrir um caso"):
        save(page, button)
    page.get_by_role("link", name="Iniciar vistoria").click()
    stop.kit(page, adjusted_to="94", adjusted_at="2026-03-02T23:00")
    stop.source(page, source_kind="machine", source_description="Compressor")


def read(page, sound, minute, **level):
    stop.confirm(stop.card(page, sound), started_at=f"2026-03-02T23:{minute:02}", minutes="1", **level)


def read_room(page, first_minute, **levels):
    """The screen asks for each position in turn."""
    for minute, sound in ((first_minute, "total"), (first_minute + 10, "residual")):
        for n in range(3):
            expect(page.locator("#card-title")).to_contain_text(f"{n + 1} de 3")
            read(page, sound, minute + n, **levels[sound])


def add_room(page, transmission, name):
    stop.add(page, "ground")
    room = {"equipment_reason": "Vem da oficina ao lado.", "area_m2": "17,25", "furnished": "True"}
    room |= {"positions": "Três posições a 1,2 m do piso e a 1 m das paredes e da janela.", "positions_kept": "True"}
    stop.confirm(stop.turn(page, "room"), description=name, transmission=transmission, **room, **place(FLAT))


@pytest.mark.full
def test_a_facade_and_both_indoor_methods_reach_a_signed_report(demo, visitor, tmp_path):
    page = visitor("inspector")
    begin(page)
    result = page.locator(".point-end").last
    facade = {"description": "Janela do 31", "floor": "3", "height": "10", "wall_distance": "1"}
    stop.confirm(stop.turn(page, "facade"), **facade, **place(FLAT))
    read(page, "total", 2, laeq="56")
    elsewhere = {"residual_place": "Rua de trás", "residual_height": "1,5", **place(FLAT.moved(0, 90))}
    stop.confirm(stop.add(page, "elsewhere"), residual_reason="A oficina estava trancada.", **elsewhere)
    read(page, "residual", 8, laeq="44")
    expect(result).to_contain_text("altura que difere em mais de 3 m")

    add_room(page, "air", "Sala do 31")
    expect(stop.card(page, "total")).to_contain_text("Abra as janelas")
    read_room(page, 10, total={"laeq": "45"}, residual={"laeq": "35"})
    expect(result).to_contain_text("54,5 dB, acima do limite de 50 dB")

    add_room(page, "structure", "Quarto do 31")
    expect(stop.card(page, "total")).to_contain_text("Feche as janelas")
    read_room(page, 30, total={"bands": "57 48 41 35 32 29 28 27"}, residual={"bands": "20 20 20 10 10 10 10 10"})
    expect(result).to_contain_text("curva NC 30, e o som residual, a NC 15")

    stop.final_check(page, "94", checked_at="2026-03-02T23:50")
    stop.sign(page)
    page.get_by_role("link", name="Abrir o relatório").click()
    original = download(page, "Baixar o original", tmp_path / "original.pdf")
    public = download(page, "Baixar a cópia pública", tmp_path / "public.pdf")
    private = ["do 31", "17,25", "17.25", "Andar 3", "Rua de trás", "trancada", "mobiliado", "furnished"]
    for pdf, expected in ((original, private), (public, [])):
        assert_verifies(demo, pdf)
        assert [each for each in private if each in pdfs.everything(pdf.read_bytes())] == expected
