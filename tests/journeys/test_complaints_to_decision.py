"""Three neighbours complain, the city measures and fines, and the recipient's defence is decided."""

import io
import json
import re
import zipfile
from datetime import date, timedelta

import pytest
from playwright.sync_api import expect

from noiseapp.cli.demo.registers import CENTRE
from tests.support import pdfs, stop
from tests.support.browsing import download, geolocation, locate, save
from tests.support.city import log
from tests.support.residents import photo

#: In the rural zone, whose limit at night is 35 dB.
SOURCE = CENTRE.moved(1200, 700)
DAY = date.today() - timedelta(days=3)
NEIGHBOURS = {
    "Berenice Quaresma": "Avenida Doutor Tibúrcio, 41",
    "Ubaldo Xavante": "av. dr. tiburcio 41",
    "Zuleica Wanderlei": "Av. Dr. Tibúrcio, ao lado da farmácia",
}


def follow(page, words):
    page.get_by_role("main").get_by_role("link", name=words).first.click()


def complain(page, name, address):
    page.goto("/")
    page.get_by_label("Música de bar").check()
    page.get_by_label("Endereço do barulho").fill(address)
    page.get_by_text("Marcar no mapa").click()
    locate(page, SOURCE.moved(len(name), 0))
    page.get_by_label("depois das 22h").check()
    page.get_by_label("Quase todo dia").check()
    page.get_by_label("Seu nome").fill(name)
    page.set_input_files("[name=files]", {"name": f"{name}.jpg", "mimeType": "image/jpeg", "buffer": photo()})
    save(page, "Enviar a reclamação")
    return page.locator("#protocol").inner_text()


def search(page, words):
    page.get_by_role("search").get_by_role("searchbox").first.fill(words)
    page.keyboard.press("Enter")


def measure(page):
    follow(page, "Iniciar vistoria")
    stop.site(page, name="Casa de Shows Teste", address="Avenida Doutor Tibúrcio, 41")
    stop.kit(page, meter=stop.meter(page, "DEMO-1001"), adjusted_to="94", adjusted_at=f"{DAY}T22:50")
    stop.source(page, source_description="Banda, ouvida da casa de Berenice.")
    stop.point(page, SOURCE.moved(30, 10), setting="home", description="Quintal de Berenice Quaresma", height="1,3")
    sent = {"name": "Quaresma.csv", "mimeType": "text/csv", "buffer": log(f"{DAY}T23:00", [63] * 120)}
    stop.confirm(stop.turn(page, "total-file"), uploads=sent)
    stop.reading(page, "residual", "40", started_at=f"{DAY}T23:10", minutes="5")
    stop.final_check(page, checked_at=f"{DAY}T23:20")
    stop.sign(page)
    follow(page, "Abrir o relatório")


def once_there(page, words, path):
    """Downloads what a worker has to make first."""
    for _ in range(120):
        if page.get_by_role("link", name=words).count():
            break
        page.wait_for_timeout(500)
        page.reload()
    return download(page, words, path)


@pytest.mark.one_engine
def test_three_complaints_end_in_a_decided_defence(demo, visitor, tmp_path):
    where = {"permissions": ["geolocation"], "geolocation": geolocation(SOURCE)}
    residents = [visitor(**where) for _ in NEIGHBOURS]
    protocols = [complain(page, *each) for page, each in zip(residents, NEIGHBOURS.items(), strict=True)]
    save(residents[0], "Está acontecendo de novo")

    clerk = visitor("clerk")
    search(clerk, protocols[0])
    save(clerk, "Mesmo local: juntar")
    for protocol in protocols:
        expect(clerk.locator("main")).to_contain_text(protocol)

    inspector = visitor("inspector", **where)
    search(inspector, protocols[2])
    measure(inspector)
    inspector.get_by_role("link", name="Emitir um auto").click(timeout=60_000)
    save(inspector, "Emitir e assinar")
    notice = pdfs.text(once_there(inspector, "Baixar a via do autuado", tmp_path / "notice.pdf").read_bytes())
    assert [each for each in ("63,0 dB", "35 dB", "Gravíssima", "Lei fictícia 3/2020") if each not in notice] == []
    follow(inspector, "Registrar a entrega")
    inspector.locator("[value=in_person]").check()
    save(inspector)

    recipient = visitor()
    recipient.goto("/")
    recipient.get_by_role("link", name="Recebeu um auto").click()
    code = re.search(r"\w{4}(-\w{4}){4}", notice)[0]
    recipient.fill("[name=code]", code)
    save(recipient, "Abrir o auto")
    save(recipient, "Pedir o dossiê")
    dossier = once_there(recipient, "Baixar o dossiê", tmp_path / "dossier.zip")
    checked = json.loads(demo.run("verify", dossier, "--json").stdout)
    assert (checked["intact"], checked["trusted"], checked["recomputed"]) == (True, True, True)
    follow(recipient, "Apresentar defesa")
    recipient.fill("[name=name]", "Advogada de Teste")
    recipient.fill("[name=text]", "O isolamento já foi contratado.")
    save(recipient, "Protocolar")
    plea = re.search(r"DEF-\d{4}-\d{5}", recipient.locator("main").inner_text())[0]

    supervisor = visitor("supervisor")
    search(supervisor, plea)
    follow(supervisor, "Julgar")
    supervisor.get_by_label("Reduzir a multa").check()
    supervisor.fill("[name=amount]", "600")
    supervisor.fill("[name=reasons]", "Berenice Quaresma confirmou a melhora.")
    save(supervisor, "Registrar a decisão")
    expect(supervisor.locator("[name=reasons]")).to_have_attribute("aria-invalid", "true")
    supervisor.fill("[name=reasons]", "O isolamento foi instalado.")
    save(supervisor, "Registrar a decisão")

    recipient.goto(f"/defesa/{code}/")
    save(recipient, "Ler a decisão")
    expect(recipient.locator("main")).to_contain_text("O isolamento foi instalado.")
    expect(recipient.locator("main")).to_contain_text("600,00")

    with zipfile.ZipFile(io.BytesIO(dossier.read_bytes())) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    read = (
        pdfs.everything(data) if name.startswith(("dossier", "REL")) else str(data) for name, data in members.items()
    )
    revealed = " ".join([*members, *read, notice, recipient.content()])
    assert [word for word in " ".join([*NEIGHBOURS, *protocols]).split() if word in revealed] == []
    for page in residents:
        page.reload()
        expect(page.locator(".timeline")).to_contain_text("O barulho estava acima do limite legal")
        expect(page.locator("main")).not_to_contain_text("600,00")
