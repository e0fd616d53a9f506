"""The main job: from a resident's complaint to a signed report that anyone can check."""

import hashlib
import re
import subprocess
from datetime import datetime, timedelta

import pytest
import zxingcpp
from PIL import Image
from playwright.sync_api import expect

from evaluation.nbr10151.character import REQUIRED_BANDS
from noiseapp.cli.demo.registers import CENTRE
from tests.support import pdfs, stop
from tests.support.browsing import assert_verifies, download, geolocation, locate, save
from tests.support.samples import shared

SOURCE, HOME, STREET = CENTRE.moved(1000, 0), CENTRE.moved(1042, 17), CENTRE.moved(985, -12)
PRIVATE = ["Quitéria", "Zebedeu", "98765-4321", "varanda", "7,35", "7.35", f"{HOME.lat:.6f}"[-6:]]


@pytest.fixture(params=["xl2", pytest.param("csv", marks=[pytest.mark.one_engine, pytest.mark.full])])
def total_files(request, tmp_path):
    """The total sound at the home, on Friday 6 February 2026 at 11:19:44: 91.0 dB for 30 s."""
    if request.param == "xl2":
        return [shared("samples/meters/xl2-broadband-log.txt"), shared("samples/meters/xl2-third-octave-log.txt")]
    path = tmp_path / "casa-Zebedeu.csv"
    heading = "Data;Hora;LAeq" + "".join(f";LZeq {band} Hz" for band in REQUIRED_BANDS)
    moments = (datetime(2026, 2, 6, 11, 19, 44) + timedelta(seconds=n) for n in range(30))
    rows = (
        f"{moment:%d/%m/%Y;%H:%M:%S};{'90,8' if moment.second % 2 else '91,2'}" + ";79,2" * 24 for moment in moments
    )
    path.write_text("\n".join([heading, *rows]))
    return [path]


def complain(page, address):
    page.goto("/")
    page.get_by_label("Música de bar").check()
    page.get_by_label("Endereço do barulho").fill(address)
    page.get_by_text("Marcar no mapa").click()
    locate(page, HOME)
    page.get_by_label("De manhã").check()
    page.get_by_label("Quase todo dia").check()
    page.get_by_label("Seu nome").fill("Quitéria Zebedeu")
    page.get_by_label("Telefone").fill("(11) 98765-4321")
    save(page, "Enviar a reclamação")
    expect(page.locator("#protocol")).to_have_text(re.compile(r"\d{4}-\d{6}"))
    expect(page.get_by_text("Reclamação recebida")).to_be_visible()


def prepare(page):
    page.get_by_role("link", name="Iniciar vistoria").click()
    stop.site(page, name="Boate Teste", address="Rua da Jornada, 7")
    stop.kit(page, meter=stop.meter(page, "DEMO-1001"), adjusted_to="93,8", adjusted_at="2026-02-06T11:10")
    stop.source(page, source_description="Som amplificado, ouvido da casa de Quitéria.", tone_perceived="True")
    expect(stop.row(page, "source")).to_contain_text("Método detalhado")


def measure(page, total_files):
    results, typed = page.locator(".point-end"), {"minutes": "5", "lafmax": "60"}
    stop.point(page, HOME, setting="home", description="Na varanda de Quitéria Zebedeu", height="7,35")
    stop.confirm(stop.turn(page, "total-file"), uploads=total_files)
    expect(stop.card(page, "residual").locator("h2")).to_contain_text("residual")
    stop.reading(page, "residual", "58,3", started_at="2026-02-06T11:25", **typed)
    expect(results.first).to_contain_text("91,0 dB, acima do limite de 55 dB")
    stop.add(page, "ground")
    stop.point(page, STREET, description="Calçada", height="1,3")
    stop.reading(page, "total", "52", started_at="2026-02-06T11:35", **typed)
    expect(stop.card(page, "total").locator("h2")).to_contain_text("espectro")
    expect(results.last).to_contain_text("exige o espectro")
    stop.skip(page, "total")
    stop.skip(page, "residual")
    check = stop.card(page, "check")
    stop.enter(check, read_after="94,4", checked_at="2026-02-06T11:45")
    stop.tap(check)
    expect(check).to_contain_text("ajuste o sonômetro e meça de novo")
    stop.final_check(page, "94,3")


def qr_address(pdf):
    subprocess.run(["pdftoppm", "-r", "130", "-l", "1", "-singlefile", "-png", pdf, pdf], check=True)
    return zxingcpp.read_barcode(Image.open(f"{pdf}.png")).text


def test_a_complaint_becomes_a_signed_report_that_anyone_can_check(demo, visitor, total_files, tmp_path):
    address = f"Rua da Jornada, {len(total_files)}00"
    resident = visitor(permissions=["geolocation"], geolocation=geolocation(HOME))
    complain(resident, address)

    inspector = visitor("inspector", permissions=["geolocation"], geolocation=geolocation(SOURCE))
    inspector.get_by_role("link", name=address).click()
    expect(inspector.locator("main")).to_contain_text(resident.locator("#protocol").inner_text())
    prepare(inspector)
    measure(inspector, total_files)
    expect(inspector.locator("#verdict h2")).to_have_text("Acima do limite")
    expect(inspector.locator(".working").first).to_contain_text("9.2.3")

    key = demo.key()
    before = len(demo.reports(key))
    expect(inspector.locator("#check-guidance")).to_contain_text("pequena empresa")
    for warning in inspector.get_by_label("Estou ciente").all():
        warning.check()
    inspector.wait_for_timeout(1100)  # the button is deaf at first
    inspector.get_by_role("button", name="Assinar o relatório").dblclick()
    expect(inspector.locator("[data-signed]")).to_be_visible(timeout=90_000)
    inspector.get_by_role("link", name="Abrir o relatório").click()
    original = download(inspector, "Baixar o original", tmp_path / "original.pdf")
    assert len(demo.reports(key)) == before + 1
    assert_verifies(demo, original)
    assert "Na varanda de Quitéria Zebedeu" in pdfs.text(original.read_bytes())
    hashes = {each["sha256"] for each in pdfs.attachment(original.read_bytes())["files"]}
    assert hashes == {hashlib.sha256(path.read_bytes()).hexdigest() for path in total_files}

    judge = visitor()
    judge.goto(qr_address(original))
    expect(judge.locator("h1")).to_have_text("Este documento foi emitido pelo município")
    expect(judge.get_by_role("link", name="Baixar a cópia")).to_have_count(0)
    judge.get_by_label("O seu PDF").set_input_files(original)
    save(judge, "Comparar")
    expect(judge.get_by_role("status")).to_contain_text("idêntico")

    owner = visitor()
    owner.goto(inspector.get_by_label("Link da cópia pública").input_value())
    public = download(owner, "Baixar a cópia pública", tmp_path / "public.pdf")
    assert_verifies(demo, public)
    assert qr_address(public) == owner.url
    revealed = pdfs.everything(public.read_bytes()) + owner.content()
    assert [each for each in [*PRIVATE, total_files[0].name] if each in revealed] == []

    resident.reload()
    expect(resident.locator(".timeline li").first).to_contain_text("O barulho estava acima do limite legal")
